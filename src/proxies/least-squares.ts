// What MLR and QPR share: a polynomial in each month's standardised inputs, with no cross terms.
import { setImmediate } from "node:timers/promises";
import { z } from "zod";
import type { ScenarioSource } from "../markets/scenarios.js";
import { factorBanded, solveFactored } from "../math/banded.js";
import { meanSquaredError, range } from "../math/moments.js";
import { chunksOf, selectRows } from "../math/rows.js";
import { type ProxyKind, readState } from "./proxy.js";
import { fitScaling, inputsIn, type Scaling, scaledFeatures, scalingSchema } from "./scaling.js";

const stateSchema = z.object({ scaling: scalingSchema, intercept: z.number(), coefficients: z.array(z.number()) });

/** Rows whose products are summed together, while they are in cache. */
const BLOCK_ROWS = 256;

/** Solving costs the cube of the terms. Several series stay near this many, as neighbouring months share a term. */
const MOST_TERMS = 1000;

/** The term that each power of each feature adds to. */
function termMap(degree: number, series: number, months: number): Int32Array {
  const span = series === 1 ? 1 : Math.ceil((degree * series * months) / MOST_TERMS);
  const spans = Math.ceil(months / span);
  return range(0, degree * series * months).map(
    (at) => Math.floor(at / months) * spans + Math.floor((at % months) / span),
  );
}

/** The terms of the given rows, one term after another. */
function termsOf(scaling: Scaling, scenarios: ScenarioSource, rows: Int32Array, map: Int32Array): Float64Array {
  const width = scaling.featureMean.length;
  const features = scaledFeatures(scaling, scenarios, rows);
  const terms = new Float64Array((map[map.length - 1] + 1) * rows.length);
  for (let row = 0; row < rows.length; row++) {
    for (let column = 0; column < width; column++) {
      const feature = features[row * width + column];
      for (let at = column, term = feature; at < map.length; at += width, term *= feature) {
        terms[map[at] * rows.length + row] += term;
      }
    }
  }
  return terms;
}

function dot(a: Float64Array, startA: number, b: Float64Array, startB: number, length: number): number {
  let [even, odd, at] = [0, 0, 0];
  for (; at + 1 < length; at += 2) {
    even += a[startA + at] * b[startB + at];
    odd += a[startA + at + 1] * b[startB + at + 1];
  }
  return even + odd + (at < length ? a[startA + at] * b[startB + at] : 0);
}

/** Penalties on the squared coefficients, per term. The first only keeps a singular system solvable. */
const RIDGES = [1e-9, 0.01, 0.1, 0.3, 1, 3, 10, 100];

type State = z.output<typeof stateSchema>;

/** Solves the centred normal equations, whose upper triangle `products` holds row by row from the diagonal. */
function solve(products: Float64Array, moments: Float64Array, ridge: number): number[] {
  const size = moments.length;
  const band = products.slice();
  for (let term = 0; term < size; term++) band[term * size] += ridge * size;
  return Array.from(solveFactored(factorBanded(band, size), size, moments.slice()));
}

async function lossesOf(
  { scaling, intercept, coefficients }: State,
  scenarios: ScenarioSource,
  rows: Int32Array,
): Promise<Float64Array> {
  const outputs = new Float64Array(rows.length).fill(intercept);
  for (const [chunk, first] of chunksOf(rows)) {
    const terms = termsOf(scaling, scenarios, chunk, range(0, coefficients.length));
    coefficients.forEach((coefficient, term) => {
      for (let row = 0; row < chunk.length; row++)
        outputs[first + row] += coefficient * terms[term * chunk.length + row];
    });
    await setImmediate();
  }
  return outputs.map((output) => scaling.labelMean + scaling.labelSd * output);
}

export function polynomialProxy(degree: number): ProxyKind<object> {
  return {
    keys: {},
    async fit(_, data, { onProgress }) {
      const { scenarios, labels, split } = data;
      const scaling = fitScaling(data);
      const map = termMap(degree, inputsIn(scaling).length, scenarios.months);
      const size = map[map.length - 1] + 1;
      const count = split.train.length;
      const products = new Float64Array(size * size);
      const [sums, moments] = [new Float64Array(size), new Float64Array(size)];
      for (let first = 0; first < count; first += BLOCK_ROWS) {
        const rows = split.train.subarray(first, first + BLOCK_ROWS);
        const { length } = rows;
        const terms = termsOf(scaling, scenarios, rows, map);
        const targets = Float64Array.from(rows, (row) => (labels[row] - scaling.labelMean) / scaling.labelSd);
        const ones = new Float64Array(length).fill(1);
        for (let i = 0; i < size; i++) {
          sums[i] += dot(terms, i * length, ones, 0, length);
          moments[i] += dot(terms, i * length, targets, 0, length);
          for (let j = i; j < size; j++)
            products[i * size + j - i] += dot(terms, i * length, terms, j * length, length);
        }
        onProgress((first + length) / count);
        await setImmediate();
      }
      // Centring the terms keeps the intercept out of the penalty.
      for (let i = 0; i < size; i++) {
        for (let j = i; j < size; j++) products[i * size + j - i] -= (sums[i] * sums[j]) / count;
      }
      // With under two rows a term, the exact fit chases the noise or is not unique. The validation rows pick a ridge.
      const validationLabels = selectRows(labels, 1, split.validation);
      const fits = [];
      for (const ridge of count < 2 * size ? RIDGES : RIDGES.slice(0, 1)) {
        const coefficients = solve(products, moments, ridge);
        const intercept = -coefficients.reduce((sum, coefficient, at) => sum + coefficient * sums[at], 0) / count;
        const state = { scaling, intercept, coefficients: Array.from(map, (term) => coefficients[term]) };
        fits.push({
          state,
          error: meanSquaredError(await lossesOf(state, scenarios, split.validation), validationLabels),
        });
      }
      const [{ state }] = fits.sort((a, b) => a.error - b.error);
      return { state, files: {}, parameters: size + 1, history: [] };
    },
    predict: (proxy, scenarios) => lossesOf(readState(stateSchema, proxy), scenarios, range(0, scenarios.count)),
  };
}
