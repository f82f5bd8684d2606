// One path of a book's market, month by month: an outer scenario, or a risk-neutral path.
import type { BookMarket } from "./book-market.js";
import { placeAmong } from "./curve.js";
import { CURVE_MONTHS, convexity } from "./hull-white.js";
import type { Curves, Scenario } from "./scenarios.js";

/** ln P(t, t + s): the log price at `date` of the zero-coupon bond that matures so many months later. */
export type LogBond = (date: number, months: number) => number;

export interface MarketPath {
  readonly months: number;
  /** Each index's factor from month t to t + 1, by index and then month. */
  readonly growth: Float64Array;
  /** Dₜ, for months 0 to T. */
  readonly discounts: Float64Array;
  readonly logBond: LogBond;
}

/** The model's bonds along a path of x₁ onwards. It starts from `curve`, which is ln P(0, s). */
export function modelBonds(
  { rates }: Pick<BookMarket, "rates">,
  curve: Float64Array,
  factors: ArrayLike<number>,
): LogBond {
  return (date, months) =>
    curve[date + months] -
    curve[date] -
    (date > 0 ? rates.loadings[months] * factors[date - 1] : 0) -
    convexity(rates, date, months);
}

/** Where each month lies among the latest tenors, as every scenario of a set has the same. */
let latest: { readonly tenors: readonly number[]; readonly places: [number, number][] } | undefined;

function yieldBonds({ tenors, rates }: Curves<Float32Array>): LogBond {
  if (latest?.tenors !== tenors)
    latest = {
      tenors,
      places: Array.from({ length: CURVE_MONTHS + 1 }, (_, months) => placeAmong(tenors, months / 12)),
    };
  const { places } = latest;
  const dates = rates.length / tenors.length;
  return (date, months) => {
    const at = places[months][0] * dates + date;
    const share = places[months][1];
    return (-months / 12) * (share === 0 ? rates[at] : rates[at] + share * (rates[at + dates] - rates[at]));
  };
}

export function pathFrom(growth: Float64Array, months: number, logBond: LogBond): MarketPath {
  const discounts = new Float64Array(months + 1).fill(1);
  for (let month = 0; month < months; month++) discounts[month + 1] = discounts[month] * Math.exp(logBond(month, 1));
  return { months, growth, discounts, logBond };
}

/** A scenario with neither yields nor a rate factor follows the forward rates of today's curve. */
export function scenarioPath(market: BookMarket, { returns, rateFactors, curves }: Scenario): MarketPath {
  const { curve } = market;
  const forwards: LogBond = (date, months) => curve[date + months] - curve[date];
  const logBond = curves ? yieldBonds(curves) : rateFactors ? modelBonds(market, curve, rateFactors) : forwards;
  const growth = new Float64Array(returns.length);
  for (let at = 0; at < growth.length; at++) growth[at] = Math.exp(returns[at]);
  return pathFrom(growth, returns.length / market.indices.length, logBond);
}
