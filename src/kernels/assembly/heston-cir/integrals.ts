// From the levels at each step to what each year's return depends on. markets/heston-cir-plain.ts is the twin.

import { add, all, div, mul, sub } from "../common/lanes";
import { VECTOR } from "../inner/layout";
import { INTEGRAL_SLOPES, INTEGRALS, LEVELS, RATE, SLOPES, VARIANCE } from "./layout";

let varianceDecay: f32 = 0;
let varianceShape: f32 = 0;
let varianceHalfStep: f32 = 0;
let varianceLoading: f32 = 0;
let rateDecay: f32 = 0;
let rateShape: f32 = 0;
let rateHalfStep: f32 = 0;
let rateLoading: f32 = 0;

export function setVariance(decay: f32, shape: f32, halfStep: f32, loading: f32): void {
  varianceDecay = decay;
  varianceShape = shape;
  varianceHalfStep = halfStep;
  varianceLoading = loading;
}

export function setRate(decay: f32, shape: f32, halfStep: f32, loading: f32): void {
  rateDecay = decay;
  rateShape = shape;
  rateHalfStep = halfStep;
  rateLoading = loading;
}

/** The trapezium over the step that starts at `at`. */
function area(at: usize, halfStep: f32): v128 {
  return mul(add(v128.load(at), v128.load(at, VECTOR)), all(halfStep));
}

/** How far the step that starts at `at` ends from its mean. */
function surprise(at: usize, decay: f32, shape: f32): v128 {
  return sub(v128.load(at, VECTOR), add(mul(v128.load(at), all(decay)), all(shape)));
}

function accumulate(at: usize, term: v128): void {
  v128.store(at, add(v128.load(at), term));
}

function addStep(step: usize, sums: usize, slopeSums: usize, slopes: bool): void {
  const variance = VARIANCE + LEVELS + step;
  const rate = RATE + LEVELS + step;
  const varianceArea = area(variance, varianceHalfStep);
  const deviation = f32x4.sqrt(varianceArea);
  const precision = div(all(1), f32x4.sqrt(add(mul(v128.load(rate), all(2 * rateDecay)), all(rateShape))));
  const rateShock = mul(surprise(rate, rateDecay, rateShape), precision);
  const fromVariance = mul(surprise(variance, varianceDecay, varianceShape), all(varianceLoading));
  accumulate(sums, varianceArea);
  accumulate(sums + VECTOR, area(rate, rateHalfStep));
  accumulate(sums + 2 * VECTOR, add(fromVariance, mul(mul(deviation, rateShock), all(rateLoading))));
  if (!slopes) return;

  const varianceSlope = VARIANCE + SLOPES + step;
  const rateSlope = RATE + SLOPES + step;
  const areaSlope = area(varianceSlope, varianceHalfStep);
  const direct = mul(surprise(varianceSlope, varianceDecay, 0), all(varianceLoading));
  const throughDeviation = mul(div(areaSlope, deviation), mul(rateShock, all(rateLoading / 2)));
  const widening = mul(mul(rateShock, precision), mul(v128.load(rateSlope), all(rateDecay)));
  const shockSlope = mul(sub(surprise(rateSlope, rateDecay, 0), widening), precision);
  accumulate(slopeSums, areaSlope);
  accumulate(slopeSums + VECTOR, area(rateSlope, rateHalfStep));
  accumulate(slopeSums + 2 * VECTOR, add(direct, throughDeviation));
  accumulate(slopeSums + 3 * VECTOR, mul(mul(deviation, shockSlope), all(rateLoading)));
}

export function integrate(years: usize, stepsPerYear: usize, slopes: bool): void {
  memory.fill(INTEGRALS, 0, years * 3 * VECTOR);
  memory.fill(INTEGRAL_SLOPES, 0, years * 4 * VECTOR);
  for (let year: usize = 0; year < years; year++) {
    const sums = INTEGRALS + year * 3 * VECTOR;
    const slopeSums = INTEGRAL_SLOPES + year * 4 * VECTOR;
    const end = (year + 1) * stepsPerYear * VECTOR;
    for (let step = year * stepsPerYear * VECTOR; step < end; step += VECTOR) {
      inline.always(addStep(step, sums, slopeSums, slopes));
    }
  }
}
