// Risk-neutral growth factors from the shocks. `drift` is the risk-free rate plus ln(1 − grossFee).
import { exp } from "./functions";
import { CALM_BANK, DATE_BANK, ROW, SHOCK, SHOCKS, VECTOR, VOLATILE_BANK } from "./layout";

function growth(drift: f32, volatility: v128, normal: v128): v128 {
  const convexity = f32x4.mul(volatility, f32x4.splat(0.5));
  return inline.always(exp(f32x4.add(f32x4.splat(drift), f32x4.mul(volatility, f32x4.sub(normal, convexity)))));
}

export function fillGbm(bank: usize, months: i32, drift: f32, volatility: f32): void {
  let shock = SHOCKS + SHOCK;
  for (let row = bank; row < bank + <usize>months * ROW; row += ROW, shock += SHOCK) {
    v128.store(row, inline.always(growth(drift, f32x4.splat(volatility), v128.load(shock))));
    v128.store(row, inline.always(growth(drift, f32x4.splat(volatility), v128.load(shock, VECTOR))), VECTOR);
  }
}

/** `start`, `afterCalm` and `afterVolatile` are chances of being in the volatile regime. */
export function fillRsln(
  bank: usize,
  months: i32,
  drift: f32,
  start: f32,
  calmVolatility: f32,
  highVolatility: f32,
  afterCalm: f32,
  afterVolatile: f32,
): void {
  for (let half: usize = 0; half < ROW; half += VECTOR) {
    let shock = SHOCKS + half;
    let isVolatile = f32x4.lt(v128.load(shock, ROW), f32x4.splat(start));
    for (let row = bank + half; row < bank + <usize>months * ROW; row += ROW) {
      shock += SHOCK;
      const volatility = v128.bitselect(f32x4.splat(highVolatility), f32x4.splat(calmVolatility), isVolatile);
      v128.store(row, inline.always(growth(drift, volatility, v128.load(shock))));
      const switching = v128.load(shock, ROW);
      const stays = f32x4.lt(switching, f32x4.splat(afterVolatile));
      isVolatile = v128.bitselect(stays, f32x4.lt(switching, f32x4.splat(afterCalm)), isVolatile);
    }
  }
}

/** On the same shocks, paths from the two regimes soon meet in one, and stay together. Gives the months until all have. */
export function monthsApart(months: i32, afterCalm: f32, afterVolatile: f32): i32 {
  const low = f32x4.splat(min(afterCalm, afterVolatile));
  const high = f32x4.splat(max(afterCalm, afterVolatile));
  let areApart = i32x4.splat(-1);
  let month = 0;
  while (month < months && v128.any_true(areApart)) {
    // The two paths of an antithetic pair switch together, so the first half of a row stands for both.
    const switching = v128.load(SHOCKS + <usize>++month * SHOCK, ROW);
    areApart = v128.and(areApart, v128.and(f32x4.ge(switching, low), f32x4.lt(switching, high)));
  }
  return month;
}

/** The bank for a date that is volatile with the given chance: each path takes its lane of one of the two. */
export function blendRegimes(months: i32, chance: f32): usize {
  if (chance <= 0) return CALM_BANK;
  if (chance >= 1) return VOLATILE_BANK;
  for (let half: usize = 0; half < ROW; half += VECTOR) {
    const isVolatile = f32x4.lt(v128.load(SHOCKS + half, ROW), f32x4.splat(chance));
    for (let row = half; row < <usize>months * ROW; row += ROW) {
      v128.store(row, v128.bitselect(v128.load(row, VOLATILE_BANK), v128.load(row, CALM_BANK), isVolatile), DATE_BANK);
    }
  }
  return DATE_BANK;
}

export function fillGarch(bank: usize, months: i32, drift: f32, start: f32, omega: f32, alpha: f32, beta: f32): void {
  for (let half: usize = 0; half < ROW; half += VECTOR) {
    let shock = SHOCKS + half;
    let variance = f32x4.splat(start);
    for (let row = bank + half; row < bank + <usize>months * ROW; row += ROW) {
      shock += SHOCK;
      const normal = v128.load(shock);
      v128.store(row, inline.always(growth(drift, f32x4.sqrt(variance), normal)));
      const carried = f32x4.add(f32x4.mul(f32x4.mul(normal, normal), f32x4.splat(alpha)), f32x4.splat(beta));
      variance = f32x4.add(f32x4.mul(variance, carried), f32x4.splat(omega));
    }
  }
}
