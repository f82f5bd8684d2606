// One policy along four paths, as in contracts/book/step.ts. Money leaves and enters the funds pro rata, so between
// events the discounted account is a fixed number of units of the basket, and no month waits for the last.
import { exp } from "../inner/functions";
import { ROW } from "../inner/layout";
import { add, excess, has, mul, positive, sub, where } from "./lanes";
import {
  ALIVE,
  BALANCE,
  BASE_FEE,
  BASKET_SLOPES,
  BASKETS,
  CHARGE,
  DEATH_BASE,
  DEATH_GROWTH,
  DEATH_ON_BALANCE,
  DEATH_RATCHET,
  DISCOUNTS,
  HAS_DEATHS,
  HOLDINGS,
  LAPSE_FLOOR,
  LAPSE_ON_LIVING,
  LAPSE_RATE,
  LAPSE_SLOPE,
  LAPSE_THRESHOLD,
  LATE_DYING,
  LIVING_BASE,
  LIVING_GROWTH,
  LIVING_RATCHET,
  PAYS,
  PAYS_ANNUITY,
  PAYS_BALANCE,
  PLAN_END,
  RATE_FACTORS,
  RECORD,
  RENEWS,
  RESULTS,
  RIDER_CHARGE,
  SERIES,
  STOP,
  STOP_BOND,
  STOP_DYING,
  STOP_EVENT,
  STOP_FEE,
  STOP_KEPT,
  STOP_LOADING,
  STOP_ROW,
  STOPS,
  TAPE,
  TERM_COUNT,
  TERM_LIST,
  TERMS,
  WITHDRAWAL_RATE,
} from "./layout";
import {
  ANNUITY_RATIO,
  BY_STRIKE,
  BY_UNITS,
  DEATH_BASE_IS_LEFT,
  DEATH_IS_SHORT,
  DEATH_RATCHETS,
  DISCOUNT,
  FEE_IS_ON_BASE,
  GROWN,
  LIVING_RATCHETS,
  MATURITY_IS_SHORT,
  NET,
  OPEN_ACCOUNT,
  OPEN_DISCOUNT,
  PER_BASKET,
  STAY,
  STAY_BY_ACCOUNT,
  STAY_BY_BASE,
  STAYING,
  STOP_AT,
  UNITS,
  WAS_EMPTY,
  WITHDRAWAL_IS_SHORT,
  WITHDRAWS_RATE,
} from "./tape";

/** A renewal refills an empty account in the first fund, so those lanes' baskets follow that fund from then on. */
function refill(slot: usize, bank: usize, from: usize, half: usize, isEmpty: v128): void {
  const levels = bank + <usize>(load<i32>(slot, HOLDINGS) * SERIES) + half;
  for (let stop = from; stop < load<usize>(slot, PLAN_END); stop += STOP) {
    const at = BASKETS + half + (stop - slot - STOPS);
    const level = mul(v128.load(levels + load<usize>(stop, STOP_ROW)), v128.load32_splat(stop, STOP_KEPT));
    v128.store(at, v128.bitselect(level, v128.load(at), isEmpty));
  }
}

/** The annuity's derivative under rho's move, as `annuityRatio` leaves it. */
const ANNUITY_SLOPE: usize = memory.data(16, 16);

function annuityRatio(slot: usize, factor: v128): v128 {
  const isStill = !v128.any_true(f32x4.ne(factor, f32x4.splat(0)));
  let ratio = f32x4.splat(0);
  let slope = f32x4.splat(0);
  const end = slot + TERMS + load<usize>(slot, TERM_COUNT) * 4;
  for (let term = slot + TERMS; term < end; term += 4) {
    const value = isStill
      ? v128.load32_splat(term)
      : mul(v128.load32_splat(term), inline.always(exp(f32x4.neg(mul(v128.load32_splat(term, TERM_LIST), factor)))));
    ratio = add(ratio, value);
    slope = sub(slope, mul(value, v128.load32_splat(term, 2 * TERM_LIST)));
  }
  v128.store(ANNUITY_SLOPE, slope);
  return ratio;
}

/**
 * Writes the claims and the fees. With `records`, it also fills the tape, the probes' slopes and the part of rho that
 * needs no backward sweep, and gives the tape's end. `half` picks a vector of each row.
 */
export function sweepForward(slot: usize, bank: usize, half: usize, start: f32, records: bool): usize {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const baskets = BASKETS + half - slot - STOPS;
  const slopes = BASKET_SLOPES + half - slot - STOPS;
  const isOnBalance = load<i32>(slot, DEATH_ON_BALANCE) !== 0;
  const hasDeaths = load<i32>(slot, HAS_DEATHS) !== 0;
  let account = f32x4.splat(start);
  let deathBase = v128.load32_splat(slot, DEATH_BASE);
  let livingBase = v128.load32_splat(slot, LIVING_BASE);
  let balance = v128.load32_splat(slot, BALANCE);
  let staying = one;
  let discount = one;
  let claims = zero;
  let fees = zero;
  let rho = zero;
  let record = TAPE;
  for (let stop = slot + STOPS, last = load<usize>(slot, PLAN_END) - STOP; stop < last; record += RECORD) {
    const held = mul(account, discount);
    const perBasket = f32x4.div(one, positive(v128.load(baskets + stop)));
    const units = mul(held, perBasket);
    const strike = isOnBalance ? balance : deathBase;
    let earned = mul(held, v128.load32_splat(stop, STOP_FEE));
    if (records) {
      store<usize>(record, stop, STOP_AT);
      v128.store(record, units, UNITS);
      v128.store(record, perBasket, PER_BASKET);
      v128.store(record, discount, OPEN_DISCOUNT);
      v128.store(record, account, OPEN_ACCOUNT);
      v128.store(record, staying, STAYING);
    }

    // Deaths and monthly fees are linear in the strike and the units, once it is known where the account is short.
    const perSlope = f32x4.neg(mul(staying, units));
    let byStrike = zero;
    let loaded = zero;
    let shortBaskets = zero;
    let feeBaskets = zero;
    stop += STOP;
    // With no death benefit this first loop takes every probe, as fees are all that they bring.
    if (!hasDeaths) {
      for (; load<usize>(stop, STOP_EVENT) === 0; stop += STOP) {
        const fee = v128.load32_splat(stop, STOP_FEE);
        feeBaskets = add(feeBaskets, mul(fee, v128.load(baskets + stop)));
        if (records) v128.store(slopes + stop, mul(mul(perSlope, v128.load32_splat(stop, STOP_KEPT)), fee));
      }
    }
    for (; load<usize>(stop, STOP_EVENT) === 0; stop += STOP) {
      const basket = v128.load(baskets + stop);
      const then = mul(v128.load(half + load<usize>(stop, STOP_ROW), DISCOUNTS), v128.load32_splat(stop, STOP_BOND));
      const dying = where(f32x4.gt(mul(strike, then), mul(units, basket)), v128.load32_splat(stop, STOP_DYING));
      const fee = v128.load32_splat(stop, STOP_FEE);
      const weight = mul(dying, then);
      byStrike = add(byStrike, weight);
      shortBaskets = add(shortBaskets, mul(dying, basket));
      feeBaskets = add(feeBaskets, mul(fee, basket));
      if (records) {
        loaded = add(loaded, mul(weight, v128.load32_splat(stop, STOP_LOADING)));
        v128.store(slopes + stop, mul(mul(perSlope, v128.load32_splat(stop, STOP_KEPT)), add(dying, fee)));
      }
    }
    const deaths = sub(mul(strike, byStrike), mul(units, shortBaskets));
    earned = add(earned, mul(units, feeBaskets));

    const event = load<usize>(stop, STOP_EVENT);
    const row = half + load<usize>(stop, STOP_ROW);
    discount = mul(v128.load(row, DISCOUNTS), v128.load32_splat(stop, STOP_BOND));
    const grown = f32x4.div(v128.load(baskets + stop), discount);
    account = mul(units, grown);
    let charged = zero;
    if (has(event + CHARGE)) {
      charged = mul(account, v128.load32_splat(event, RIDER_CHARGE));
      account = sub(account, mul(account, v128.load32_splat(event, CHARGE)));
    }
    if (has(event + BASE_FEE)) {
      const due = mul(livingBase, v128.load32_splat(event, BASE_FEE));
      if (records) v128.store(record, f32x4.lt(due, account), FEE_IS_ON_BASE);
      charged = add(charged, f32x4.pmin(due, account));
      account = excess(account, due);
    }
    deathBase = mul(deathBase, v128.load32_splat(event, DEATH_GROWTH));
    if (has(event + DEATH_RATCHET)) {
      if (records) v128.store(record, f32x4.gt(account, deathBase), DEATH_RATCHETS);
      deathBase = f32x4.pmax(deathBase, account);
    }
    livingBase = mul(livingBase, v128.load32_splat(event, LIVING_GROWTH));
    if (has(event + LIVING_RATCHET)) {
      if (records) v128.store(record, f32x4.gt(account, livingBase), LIVING_RATCHETS);
      livingBase = f32x4.pmax(livingBase, account);
    }
    let lateDeaths = zero;
    if (has(event + LATE_DYING)) {
      const shortfall = excess(isOnBalance ? balance : deathBase, account);
      if (records) v128.store(record, f32x4.gt(shortfall, zero), DEATH_IS_SHORT);
      lateDeaths = mul(shortfall, v128.load32_splat(event, LATE_DYING));
    }
    let paid = zero;
    if (has(event + WITHDRAWAL_RATE)) {
      const wanted = mul(livingBase, v128.load32_splat(event, WITHDRAWAL_RATE));
      const withdrawal = f32x4.pmin(wanted, balance);
      if (records) {
        v128.store(record, f32x4.lt(wanted, balance), WITHDRAWS_RATE);
        v128.store(record, f32x4.gt(withdrawal, account), WITHDRAWAL_IS_SHORT);
        v128.store(record, f32x4.gt(deathBase, withdrawal), DEATH_BASE_IS_LEFT);
      }
      paid = excess(withdrawal, account);
      account = excess(account, withdrawal);
      deathBase = excess(deathBase, withdrawal);
      balance = sub(balance, withdrawal);
    }
    const alive = v128.load32_splat(event, ALIVE);
    if (has(event + PAYS)) {
      const pays = load<f32>(event, PAYS);
      const ratio = pays === PAYS_ANNUITY ? annuityRatio(slot, v128.load(row, RATE_FACTORS)) : one;
      const shortfall = excess(pays === PAYS_BALANCE ? balance : mul(livingBase, ratio), account);
      const isShort = f32x4.gt(shortfall, zero);
      const isEmpty = f32x4.eq(account, zero);
      paid = add(paid, shortfall);
      if (records) {
        v128.store(record, isShort, MATURITY_IS_SHORT);
        v128.store(record, isEmpty, WAS_EMPTY);
        v128.store(record, ratio, ANNUITY_RATIO);
        const weight = where(isShort, mul(mul(staying, livingBase), mul(alive, discount)));
        if (pays === PAYS_ANNUITY) rho = add(rho, mul(weight, v128.load(ANNUITY_SLOPE)));
      }
      if (has(event + RENEWS)) {
        if (v128.any_true(isEmpty)) refill(slot, bank, stop, half, isEmpty);
        account = f32x4.pmax(account, livingBase);
        livingBase = account;
      }
    }
    const eventClaims = mul(discount, add(mul(paid, alive), lateDeaths));
    const eventFees = mul(discount, mul(charged, alive));
    claims = add(claims, mul(staying, add(deaths, eventClaims)));
    fees = add(fees, mul(staying, add(earned, eventFees)));
    if (records) {
      const eventNet = sub(eventClaims, eventFees);
      rho = sub(rho, mul(staying, add(mul(strike, loaded), mul(eventNet, v128.load32_splat(stop, STOP_LOADING)))));
      store<usize>(record, stop, STOP_AT + 4);
      v128.store(record, byStrike, BY_STRIKE);
      v128.store(record, add(shortBaskets, feeBaskets), BY_UNITS);
      v128.store(record, add(sub(deaths, earned), eventNet), NET);
      v128.store(record, discount, DISCOUNT);
      v128.store(record, grown, GROWN);
    }

    if (has(event + LAPSE_RATE)) {
      const perAccount = f32x4.div(one, f32x4.pmax(account, f32x4.splat(1e-12)));
      const ratio = mul(load<i32>(slot, LAPSE_ON_LIVING) !== 0 ? livingBase : deathBase, perAccount);
      const raw = sub(
        one,
        mul(v128.load32_splat(slot, LAPSE_SLOPE), sub(ratio, v128.load32_splat(slot, LAPSE_THRESHOLD))),
      );
      const factor = f32x4.pmin(f32x4.pmax(raw, v128.load32_splat(slot, LAPSE_FLOOR)), one);
      const stay = sub(one, mul(v128.load32_splat(event, LAPSE_RATE), factor));
      staying = mul(staying, stay);
      if (records) {
        const byBase = where(
          f32x4.eq(raw, factor),
          mul(mul(v128.load32_splat(event, LAPSE_RATE), v128.load32_splat(slot, LAPSE_SLOPE)), perAccount),
        );
        v128.store(record, stay, STAY);
        v128.store(record, byBase, STAY_BY_BASE);
        v128.store(record, f32x4.neg(mul(byBase, ratio)), STAY_BY_ACCOUNT);
      }
    }
  }
  v128.store(half, claims, RESULTS);
  v128.store(half + ROW, fees, RESULTS);
  v128.store(half + 2 * ROW, rho, RESULTS);
  return record;
}
