// One policy along a block of paths: its value and, in one backward sweep, every delta and rho.

import { ROW, VECTOR } from "../inner/layout";
import { sweepBackward } from "./backward";
import { sweepForward } from "./forward";
import { add, field, mul } from "./lanes";
import {
  BANK,
  BANKS,
  BASKET_SLOPES,
  BASKETS,
  FUND,
  FUNDS,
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
  // Two stops at a time keep four sums in flight. The one past the plan's end is harmless.
  for (let stop = slot + STOPS, basket = BASKETS; stop < last; stop += 2 * STOP, basket += 2 * ROW) {
    const row = load<usize>(stop, STOP_ROW);
    const next = load<usize>(stop, STOP + STOP_ROW);
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = LEVELS_AT; at < end; at += ROW) {
      const levels = load<usize>(at);
      const amount = v128.load(at, VECTOR);
      a = add(a, mul(v128.load(levels + row), amount));
      b = add(b, mul(v128.load(levels + row, VECTOR), amount));
      c = add(c, mul(v128.load(levels + next), amount));
      d = add(d, mul(v128.load(levels + next, VECTOR), amount));
    }
    v128.store(basket, mul(a, field(stop + STOP_KEPT)));
    v128.store(basket, mul(b, field(stop + STOP_KEPT)), VECTOR);
    v128.store(basket, mul(c, field(stop + STOP + STOP_KEPT)), ROW);
    v128.store(basket, mul(d, field(stop + STOP + STOP_KEPT)), ROW + VECTOR);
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
    a = mul(add(a, c), field(holding + 4));
    b = mul(add(b, d), field(holding + 4));
    let weight = FUNDS + <usize>(load<i32>(holding) * FUND);
    for (let at = deltas; at < deltas + <usize>indices * ROW; at += ROW, weight += 4) {
      v128.store(at, add(v128.load(at), mul(a, field(weight))));
      v128.store(at, add(v128.load(at, VECTOR), mul(b, field(weight))), VECTOR);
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
