// A block of antithetic risk-neutral paths. The shocks come first, and serve any start of the market.
import { fillBits, makeNormals, uniform } from "../inner/draws";
import { exp } from "../inner/functions";
import { ROW, VECTOR } from "../inner/layout";
import {
  BANK,
  BANKS,
  DISCOUNTS,
  DRAWS,
  FUND,
  FUNDS,
  GROWTH,
  HALF_VARIANCES,
  MAX_INDICES,
  RATE_FACTORS,
  REGIMES,
  ROOT,
  SERIES,
  VOLATILITIES,
} from "./layout";

/** It keeps a level's inverse finite. */
const LEAST_LEVEL = memory.data<f32>([1e-20]);

/** The bytes of one month's draws. */
let stride: usize = 0;

/** Draws correlated normals for `series` series: the indices and, if it moves, the rate. */
export function drawShocks(months: i32, series: i32): void {
  const normals = <usize>series * VECTOR;
  stride = normals + VECTOR;
  const end = DRAWS + <usize>((months + 2) & ~1) * stride;
  fillBits(DRAWS, end, VECTOR);
  for (let month = DRAWS; month < end; month += 2 * stride) {
    for (let at = month; at < month + normals; at += VECTOR) inline.always(makeNormals(at, at + stride));
  }
  for (let month = DRAWS; month < end; month += stride) {
    v128.store(month + normals, uniform(v128.load(month + normals)));
    // From the last series to the first, so that each is still independent when a later one reads it.
    for (let own = <usize>series - 1; own > 0; own--) {
      let weight = ROOT + own * (own + 1) * 2;
      let sum = f32x4.splat(0);
      for (let other = month; other <= month + own * VECTOR; other += VECTOR, weight += 4) {
        sum = f32x4.add(sum, f32x4.mul(v128.load(other), v128.load32_splat(weight)));
      }
      v128.store(month + own * VECTOR, sum);
    }
  }
}

/** Writes a row of growth factors: one for each normal, and one for its opposite. */
function grow(row: usize, volatility: v128, normal: v128): void {
  const drift = f32x4.mul(f32x4.mul(volatility, volatility), f32x4.splat(-0.5));
  const move = f32x4.mul(volatility, normal);
  v128.store(row, inline.always(exp(f32x4.add(drift, move))));
  v128.store(row, inline.always(exp(f32x4.sub(drift, move))), VECTOR);
}

/**
 * `start`, `afterCalm` and `afterVolatile` are chances of being in the volatile regime. With `isRestart`, the growth is
 * there already from another start, and holds from the first month in which every path is in the same regime under both.
 */
export function growByRegime(
  wanted: i32,
  indices: i32,
  start: f32,
  afterCalm: f32,
  afterVolatile: f32,
  isRestart: bool,
): void {
  let switching = DRAWS + stride - VECTOR;
  let isVolatile = f32x4.lt(v128.load(switching), f32x4.splat(start));
  let months: usize = 0;
  while (months < <usize>wanted) {
    const regime = REGIMES + (months + 1) * VECTOR;
    if (isRestart && !v128.any_true(v128.xor(isVolatile, v128.load(regime)))) break;
    v128.store(regime, isVolatile);
    months++;
    switching += stride;
    const chance = v128.bitselect(f32x4.splat(afterVolatile), f32x4.splat(afterCalm), isVolatile);
    isVolatile = f32x4.lt(v128.load(switching), chance);
  }
  for (let index: usize = 0; index < <usize>indices; index++) {
    const calm = v128.load32_splat(index * 8, VOLATILITIES);
    const volatile = v128.load32_splat(index * 8 + 4, VOLATILITIES);
    let normal = DRAWS + index * VECTOR;
    let row = GROWTH + index * SERIES;
    for (let month: usize = 1; month <= months; month++) {
      normal += stride;
      row += ROW;
      inline.always(grow(row, v128.bitselect(volatile, calm, v128.load(month * VECTOR, REGIMES)), v128.load(normal)));
    }
  }
}

/** For one index, whose first month has the variance `start`. */
export function growByGarch(months: i32, start: f32, omega: f32, alpha: f32, beta: f32): void {
  let variance = f32x4.splat(start);
  for (let month: usize = 1; month <= <usize>months; month++) {
    const normal = v128.load(DRAWS + month * stride);
    inline.always(grow(GROWTH + month * ROW, f32x4.sqrt(variance), normal));
    const carried = f32x4.add(f32x4.mul(f32x4.mul(normal, normal), f32x4.splat(alpha)), f32x4.splat(beta));
    variance = f32x4.add(f32x4.mul(variance, carried), f32x4.splat(omega));
  }
}

/** Hull and White's factor, whose shock follows the indices', and the discounts along it. */
export function moveRates(months: i32, indices: i32, memory: f32, shock: f32): void {
  let factor = f32x4.splat(0);
  let interest = f32x4.splat(0);
  for (let month: usize = 1; month <= <usize>months; month++) {
    const normal = v128.load(DRAWS + month * stride + <usize>indices * VECTOR);
    interest = f32x4.add(interest, f32x4.mul(factor, f32x4.splat(1.0 / 12)));
    factor = f32x4.add(f32x4.mul(factor, f32x4.splat(memory)), f32x4.mul(normal, f32x4.splat(shock)));
    const halfVariance = v128.load32_splat(month * 4, HALF_VARIANCES);
    const row = month * ROW;
    v128.store(row, factor, RATE_FACTORS);
    v128.store(row + VECTOR, f32x4.neg(factor), RATE_FACTORS);
    v128.store(row, inline.always(exp(f32x4.sub(f32x4.neg(interest), halfVariance))), DISCOUNTS);
    v128.store(row + VECTOR, inline.always(exp(f32x4.sub(interest, halfVariance))), DISCOUNTS);
  }
}

/** A vector of a fund's growth: an index's share of it, which lies `gap` bytes on, and that of the earlier indices. */
function mixed(at: usize, gap: usize, weight: v128, hasEarlier: bool): v128 {
  const part = f32x4.mul(v128.load(at + gap), weight);
  return hasEarlier ? f32x4.add(v128.load(at), part) : part;
}

/** Writes a fund's levels into a bank, from the indices' growth. */
export function compoundFund(bank: i32, fund: i32, months: i32, indices: i32): void {
  const terms = FUNDS + <usize>(fund * FUND);
  const first = BANKS + <usize>(bank * BANK + fund * SERIES);
  const last = first + <usize>months * ROW;
  let final = <usize>indices - 1;
  while (final > 0 && load<f32>(terms + final * 4) === 0) final--;
  let hasEarlier = false;
  for (let index: usize = 0; index < final; index++) {
    if (load<f32>(terms + index * 4) === 0) continue;
    const weight = v128.load32_splat(terms + index * 4);
    const gap = GROWTH + index * SERIES - first;
    for (let row = first + ROW; row <= last; row += ROW) {
      v128.store(row, inline.always(mixed(row, gap, weight, hasEarlier)));
      v128.store(row, inline.always(mixed(row + VECTOR, gap, weight, hasEarlier)), VECTOR);
    }
    hasEarlier = true;
  }
  // The final index is mixed in as the levels compound, so a fund of one index takes one pass.
  const weight = v128.load32_splat(terms + final * 4);
  const gap = GROWTH + final * SERIES - first;
  const kept = v128.load32_splat(terms + <usize>MAX_INDICES * 4);
  const floor = v128.load32_splat(LEAST_LEVEL);
  let level = f32x4.splat(1);
  let opposite = level;
  v128.store(first, level);
  v128.store(first, level, VECTOR);
  for (let row = first + ROW; row <= last; row += ROW) {
    level = f32x4.mul(level, f32x4.mul(inline.always(mixed(row, gap, weight, hasEarlier)), kept));
    opposite = f32x4.mul(opposite, f32x4.mul(inline.always(mixed(row + VECTOR, gap, weight, hasEarlier)), kept));
    v128.store(row, f32x4.pmax(level, floor));
    v128.store(row, f32x4.pmax(opposite, floor), VECTOR);
  }
}

/** Turns `count` logs, rounded up to a multiple of four, into their values. */
export function exponentiate(start: usize, count: i32): void {
  for (let at = start; at < start + <usize>count * 4; at += VECTOR) v128.store(at, inline.always(exp(v128.load(at))));
}
