// The forward sweep in reverse. Each variable here is the derivative of the value by its namesake there.
//
// Rho needs no sweep of its own. Scaling one month's discount and basket alike changes nothing but that month's cash
// flows, so the derivative by the log of the discount is those cash flows less the derivative by the log of the basket.
import { ROW } from "../inner/layout";
import { add, has, mul, sub, unless, where } from "./lanes";
import {
  ALIVE,
  BASE_FEE,
  BASKET_SLOPES,
  CHARGE,
  DEATH_GROWTH,
  DEATH_ON_BALANCE,
  DEATH_RATCHET,
  LAPSE_ON_LIVING,
  LAPSE_RATE,
  LATE_DYING,
  LIVING_GROWTH,
  LIVING_RATCHET,
  PAYS,
  PAYS_BALANCE,
  PLAN_END,
  RECORD,
  RENEWS,
  RESULTS,
  RIDER_CHARGE,
  STOP,
  STOP_EVENT,
  STOP_FEE,
  STOP_KEPT,
  STOP_LOADING,
  STOPS,
  TAPE,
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

/** After a refill, the lanes that were empty owe nothing more to the funds that the policy started with. */
function forgetLater(slot: usize, from: usize, half: usize, wasEmpty: v128): void {
  for (let stop = from + STOP; stop < load<usize>(slot, PLAN_END); stop += STOP) {
    const at = BASKET_SLOPES + half + (stop - slot - STOPS);
    v128.store(at, unless(wasEmpty, v128.load(at)));
  }
}

/** Fills in the events' slopes, and the rest of rho. The first stop's slope gains that of the account itself. */
export function sweepBackward(slot: usize, half: usize, tapeEnd: usize): void {
  const zero = f32x4.splat(0);
  const slopes = BASKET_SLOPES + half - slot - STOPS;
  const isOnBalance = load<i32>(slot, DEATH_ON_BALANCE) !== 0;
  let account = zero;
  let deathBase = zero;
  let livingBase = zero;
  let balance = zero;
  let staying = zero;
  let openingBasket = zero;
  let rho = v128.load(half + 2 * ROW, RESULTS);
  for (let record = tapeEnd - RECORD; record >= TAPE; record -= RECORD) {
    const open = load<usize>(record, STOP_AT);
    const stop = load<usize>(record, STOP_AT + 4);
    const event = load<usize>(stop, STOP_EVENT);
    const share = v128.load(record, STAYING);
    const discount = v128.load(record, DISCOUNT);
    const weight = mul(mul(share, discount), v128.load32_splat(event, ALIVE));

    if (has(event + LAPSE_RATE)) {
      const stay = mul(staying, share);
      const byBase = mul(stay, v128.load(record, STAY_BY_BASE));
      if (load<i32>(slot, LAPSE_ON_LIVING) !== 0) livingBase = add(livingBase, byBase);
      else deathBase = add(deathBase, byBase);
      account = add(account, mul(stay, v128.load(record, STAY_BY_ACCOUNT)));
      staying = mul(staying, v128.load(record, STAY));
    }
    staying = add(staying, v128.load(record, NET));
    if (has(event + PAYS)) {
      const pays = load<f32>(event, PAYS);
      const isShort = v128.load(record, MATURITY_IS_SHORT);
      if (has(event + RENEWS)) {
        const both = add(account, livingBase);
        livingBase = where(isShort, both);
        account = unless(isShort, both);
        const wasEmpty = v128.load(record, WAS_EMPTY);
        openingBasket = unless(wasEmpty, openingBasket);
        if (v128.any_true(wasEmpty)) forgetLater(slot, stop, half, wasEmpty);
      }
      const target = where(isShort, weight);
      account = sub(account, target);
      if (pays === PAYS_BALANCE) balance = add(balance, target);
      else livingBase = add(livingBase, mul(target, v128.load(record, ANNUITY_RATIO)));
    }
    if (has(event + WITHDRAWAL_RATE)) {
      account = v128.bitselect(f32x4.neg(weight), account, v128.load(record, WITHDRAWAL_IS_SHORT));
      deathBase = where(v128.load(record, DEATH_BASE_IS_LEFT), deathBase);
      const withdrawal = f32x4.neg(add(add(account, deathBase), balance));
      const isByRate = v128.load(record, WITHDRAWS_RATE);
      livingBase = add(livingBase, where(isByRate, mul(withdrawal, v128.load32_splat(event, WITHDRAWAL_RATE))));
      balance = add(balance, unless(isByRate, withdrawal));
    }
    if (has(event + LATE_DYING)) {
      const strike = where(
        v128.load(record, DEATH_IS_SHORT),
        mul(mul(share, discount), v128.load32_splat(event, LATE_DYING)),
      );
      account = sub(account, strike);
      if (isOnBalance) balance = add(balance, strike);
      else deathBase = add(deathBase, strike);
    }
    if (has(event + LIVING_RATCHET)) {
      account = add(account, where(v128.load(record, LIVING_RATCHETS), livingBase));
      livingBase = unless(v128.load(record, LIVING_RATCHETS), livingBase);
    }
    livingBase = mul(livingBase, v128.load32_splat(event, LIVING_GROWTH));
    if (has(event + DEATH_RATCHET)) {
      account = add(account, where(v128.load(record, DEATH_RATCHETS), deathBase));
      deathBase = unless(v128.load(record, DEATH_RATCHETS), deathBase);
    }
    deathBase = mul(deathBase, v128.load32_splat(event, DEATH_GROWTH));
    if (has(event + BASE_FEE)) {
      const isOnBase = v128.load(record, FEE_IS_ON_BASE);
      livingBase = sub(livingBase, where(isOnBase, mul(add(account, weight), v128.load32_splat(event, BASE_FEE))));
      account = v128.bitselect(account, f32x4.neg(weight), isOnBase);
    }
    if (has(event + CHARGE)) {
      account = sub(
        sub(account, mul(account, v128.load32_splat(event, CHARGE))),
        mul(weight, v128.load32_splat(event, RIDER_CHARGE)),
      );
    }

    const units = v128.load(record, UNITS);
    const byClosing = mul(account, v128.load(record, GROWN));
    v128.store(
      slopes + stop,
      mul(add(openingBasket, f32x4.div(mul(account, units), discount)), v128.load32_splat(stop, STOP_KEPT)),
    );
    rho = add(rho, mul(mul(byClosing, units), v128.load32_splat(stop, STOP_LOADING)));
    const strike = mul(share, v128.load(record, BY_STRIKE));
    if (isOnBalance) balance = add(balance, strike);
    else deathBase = add(deathBase, strike);
    // An empty account has no units, and nothing before it can move it.
    const byHeld = where(
      f32x4.gt(units, zero),
      mul(sub(byClosing, mul(share, v128.load(record, BY_UNITS))), v128.load(record, PER_BASKET)),
    );
    openingBasket = f32x4.neg(mul(byHeld, units));
    account = mul(sub(byHeld, mul(share, v128.load32_splat(open, STOP_FEE))), v128.load(record, OPEN_DISCOUNT));
    rho = sub(rho, mul(mul(account, v128.load(record, OPEN_ACCOUNT)), v128.load32_splat(open, STOP_LOADING)));
  }
  v128.store(half, add(mul(openingBasket, v128.load32_splat(slot, STOPS + STOP_KEPT)), account), BASKET_SLOPES);
  v128.store(half + 2 * ROW, rho, RESULTS);
}
