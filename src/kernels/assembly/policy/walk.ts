// One policy along a block of paths: its value and, in one backward sweep, every delta and rho.

import { ROW, VECTOR } from "../inner/layout";
import { sweepBackward } from "./backward";
import { sweepForward } from "./forward";
import { add, mul } from "./lanes";
import {
  BANK,
  BANKS,
  BASKET_SLOPES,
  BASKETS,
  FUND,
  FUNDS,
  GREEKS,
  HOLDING_COUNT,
  HOLDINGS,
  MAX_FUNDS,
  PLAN_END,
  RESULTS,
  SERIES,
  STOP,
  STOP_KEPT,
  STOP_ROW,
  STOPS,
} from "./layout";

/** The address of each holding's levels, and a vector of its amount. */
const LEVELS_AT: usize = memory.data(MAX_FUNDS * 32, 16);

function storeBasket(basket: usize, stop: usize, low: v128, high: v128): void {
  const kept = v128.load32_splat(stop, STOP_KEPT);
  v128.store(basket, mul(low, kept));
  v128.store(basket, mul(high, kept), VECTOR);
}

/** Fills the baskets, and gives the account at the date. */
function fillBaskets(slot: usize, bank: usize): f32 {
  let account: f32 = 0;
  let end = LEVELS_AT;
  for (let holding = slot + HOLDINGS, left = load<i32>(slot, HOLDING_COUNT); left > 0; left--, holding += 8) {
    const amount = load<f32>(holding, 4);
    if (amount === 0) continue;
    store<usize>(end, bank + <usize>(load<i32>(holding) * SERIES));
    v128.store(end, f32x4.splat(amount), VECTOR);
    account += amount;
    end += ROW;
  }
  const last = load<usize>(slot, PLAN_END);
  // Three stops at a time keep six sums in flight, and a fourth would not fit in the registers. Those past the plan's end are harmless.
  for (let stop = slot + STOPS, basket = BASKETS; stop < last; stop += 3 * STOP, basket += 3 * ROW) {
    const first = load<usize>(stop, STOP_ROW);
    const second = load<usize>(stop, STOP + STOP_ROW);
    const third = load<usize>(stop, 2 * STOP + STOP_ROW);
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let e = a;
    let f = a;
    for (let at = LEVELS_AT; at < end; at += ROW) {
      const levels = load<usize>(at);
      const amount = v128.load(at, VECTOR);
      a = add(a, mul(v128.load(levels + first), amount));
      b = add(b, mul(v128.load(levels + first, VECTOR), amount));
      c = add(c, mul(v128.load(levels + second), amount));
      d = add(d, mul(v128.load(levels + second, VECTOR), amount));
      e = add(e, mul(v128.load(levels + third), amount));
      f = add(f, mul(v128.load(levels + third, VECTOR), amount));
    }
    inline.always(storeBasket(basket, stop, a, b));
    inline.always(storeBasket(basket + ROW, stop + STOP, c, d));
    inline.always(storeBasket(basket + 2 * ROW, stop + 2 * STOP, e, f));
  }
  return account;
}

/** Each fund's amount times the derivative by it, shared out among its indices. */
function gatherDeltas(slot: usize, bank: usize, indices: i32): void {
  const deltas = RESULTS + 3 * ROW;
  const last = load<usize>(slot, PLAN_END);
  const past = BASKET_SLOPES + (last - slot - STOPS);
  v128.store(past, f32x4.splat(0));
  v128.store(past, f32x4.splat(0), VECTOR);
  for (let at = deltas; at < deltas + <usize>indices * ROW; at += VECTOR) v128.store(at, f32x4.splat(0));
  for (let holding = slot + HOLDINGS, left = load<i32>(slot, HOLDING_COUNT); left > 0; left--, holding += 8) {
    if (load<f32>(holding, 4) === 0) continue;
    const levels = bank + <usize>(load<i32>(holding) * SERIES);
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let stop = slot + STOPS, slope = BASKET_SLOPES; stop < last; stop += 2 * STOP, slope += 2 * ROW) {
      const row = levels + load<usize>(stop, STOP_ROW);
      const next = levels + load<usize>(stop, STOP + STOP_ROW);
      a = add(a, mul(v128.load(row), v128.load(slope)));
      b = add(b, mul(v128.load(row, VECTOR), v128.load(slope, VECTOR)));
      c = add(c, mul(v128.load(next), v128.load(slope, ROW)));
      d = add(d, mul(v128.load(next, VECTOR), v128.load(slope, ROW + VECTOR)));
    }
    a = mul(add(a, c), v128.load32_splat(holding, 4));
    b = mul(add(b, d), v128.load32_splat(holding, 4));
    let weight = FUNDS + <usize>(load<i32>(holding) * FUND);
    for (let at = deltas; at < deltas + <usize>indices * ROW; at += ROW, weight += 4) {
      v128.store(at, add(v128.load(at), mul(a, v128.load32_splat(weight))));
      v128.store(at, add(v128.load(at, VECTOR), mul(b, v128.load32_splat(weight))), VECTOR);
    }
  }
}

/** Follows the slot's plan through a bank, and fills the results. With 0 for `indices`, it gives the value alone. */
export function walk(slot: usize, bankNumber: i32, indices: i32): void {
  const bank = BANKS + <usize>(bankNumber * BANK);
  const account = fillBaskets(slot, bank);
  if (indices === 0) {
    for (let half: usize = 0; half < ROW; half += VECTOR) inline.always(sweepForward(slot, bank, half, account, false));
    return;
  }
  for (let half: usize = 0; half < ROW; half += VECTOR) {
    sweepBackward(slot, half, inline.always(sweepForward(slot, bank, half, account, true)));
  }
  gatherDeltas(slot, bank, indices);
}

/** Adds `weight` times each pair's Greeks in the last walk to those of a date. */
export function addGreeks(date: i32, indices: i32, weight: f64): void {
  let sums = GREEKS + <usize>(date * (indices + 1)) * ROW;
  for (let greek = 0; greek <= indices; greek++) {
    const row = RESULTS + <usize>(greek < indices ? 3 + greek : 2) * ROW;
    for (let at = row; at < row + VECTOR; at += 8, sums += VECTOR) {
      const pairs = f64x2.add(
        f64x2.promote_low_f32x4(v128.load64_zero(at)),
        f64x2.promote_low_f32x4(v128.load64_zero(at, VECTOR)),
      );
      v128.store(sums, f64x2.add(v128.load(sums), f64x2.mul(f64x2.splat(weight), pairs)));
    }
  }
}
