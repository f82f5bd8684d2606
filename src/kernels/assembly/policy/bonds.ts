// A date's bonds, and the annuity that follows from them. The plain twins are in markets/market-path.ts and hull-white.ts.
import {
  ANNUITY,
  CURVE,
  CURVES,
  GIVEN_BONDS,
  MODEL_CURVE,
  MODEL_LOADINGS,
  MODEL_VARIANCES,
  PAYMENT,
  PAYMENT_FROM,
  PAYMENT_POWER,
  PAYMENT_TO,
  PAYMENT_WEIGHT,
  RHO_LOADINGS,
  TERM_COUNT,
  TERM_LIST,
  TERMS,
} from "./layout";
import { exponentiate } from "./paths";

/** For a term of `months` and for one of a month more. */
function convexities(date: usize, months: usize): v128 {
  const later = f64x2.sub(
    v128.load((date + months) * 8, MODEL_VARIANCES),
    v128.load64_splat(date * 8, MODEL_VARIANCES),
  );
  return f64x2.mul(f64x2.sub(later, v128.load(months * 8, MODEL_VARIANCES)), f64x2.splat(0.5));
}

/** ln P(t, t + s) where the rate factor is `factor`, for those two terms. */
function modelBonds(date: usize, months: usize, factor: v128): v128 {
  const forward = f64x2.sub(v128.load((date + months) * 8, MODEL_CURVE), v128.load64_splat(date * 8, MODEL_CURVE));
  const moved = f64x2.sub(forward, f64x2.mul(v128.load(months * 8, MODEL_LOADINGS), factor));
  return f64x2.sub(moved, inline.always(convexities(date, months)));
}

/** Writes the logs of the model's bonds into a date's curve, for the terms from `from` to `to`. */
export function fillCurve(date: usize, from: usize, to: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let months = from, at = CURVES + date * CURVE + from * 4; months <= to; months += 2, at += 8)
    v128.store64_lane(at, f32x4.demote_f64x2_zero(inline.always(modelBonds(date, months, factors))), 0);
}

/** The log of a bond of so many months after the wait, as the model that is fitted at the date has it at x = 0. */
function laterBond(date: usize, wait: usize, months: usize, factor: v128, given: usize): f64 {
  const bond = given ? v128.load64_zero(given) : inline.always(modelBonds(date, wait + months, factor));
  return f64x2.extract_lane(f64x2.sub(bond, inline.always(convexities(wait, months))), 0);
}

/** Fills the terms of a slot's annuity, which starts `wait` months after the date. The bonds are given, or the model's. */
export function fillAnnuity(slot: usize, date: usize, wait: usize, factor: f64, isGiven: bool): void {
  const count = load<usize>(slot, TERM_COUNT);
  const factors = f64x2.splat(factor);
  let opening: usize = -1;
  let atOpening: f64 = 0;
  for (let term: usize = 0; term < count; term++) {
    const payment = slot + ANNUITY + term * PAYMENT;
    const from = load<usize>(payment, PAYMENT_FROM);
    const to = load<usize>(payment, PAYMENT_TO);
    const power = load<f64>(payment, PAYMENT_POWER);
    const given = isGiven ? GIVEN_BONDS + term * 16 : 0;
    if (from !== opening) {
      opening = from;
      atOpening = laterBond(date, wait, from, factors, given ? given + 8 : 0);
    }
    const at = slot + TERMS + term * 4;
    const byRho = load<f64>((wait + to) * 8, RHO_LOADINGS) - load<f64>((wait + from) * 8, RHO_LOADINGS);
    store<f32>(at, <f32>(power * (inline.always(laterBond(date, wait, to, factors, given)) - atOpening)));
    store<f32>(at, <f32>(power * byRho), 2 * TERM_LIST);
  }
  exponentiate(slot + TERMS, <i32>count);
  for (let term: usize = 0; term < count; term++) {
    const at = slot + TERMS + term * 4;
    store<f32>(at, <f32>(<f64>load<f32>(at) * load<f64>(slot + term * PAYMENT, ANNUITY + PAYMENT_WEIGHT)));
  }
}
