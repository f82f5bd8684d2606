// Hull and White's rates, month by month. A factor x, with x₀ = 0 and xₜ₊₁ = φ xₜ + η z, moves the whole curve.

/** The months that the tables cover: the longest policy, and then a life annuity. */
export const CURVE_MONTHS = 3100;

export interface RateModel {
  /** φ */
  readonly memory: number;
  /** η. It is 0 where rates stand still. */
  readonly shock: number;
  /** B(s): how far ln P(t, t + s) falls as xₜ rises by 1. */
  readonly loadings: Float64Array;
  /** v(s): the variance of the log of the discount over s months. */
  readonly variances: Float64Array;
}

export function hullWhite(annualVolatility: number, meanReversion: number): RateModel {
  const memory = Math.exp(-meanReversion / 12);
  const monthVariance = meanReversion === 0 ? 1 / 12 : -Math.expm1(-meanReversion / 6) / (2 * meanReversion);
  const shock = annualVolatility * Math.sqrt(monthVariance);
  const [loadings, variances] = [new Float64Array(CURVE_MONTHS + 1), new Float64Array(CURVE_MONTHS + 1)];
  for (let months = 1; months <= CURVE_MONTHS; months++) {
    loadings[months] = 1 / 12 + memory * loadings[months - 1];
    variances[months] = variances[months - 1] + (shock * loadings[months - 1]) ** 2;
  }
  return { memory, shock, loadings, variances };
}

/** What ln P(t, t + s) lacks of its forward value where xₜ is 0. */
export function convexity({ variances }: RateModel, date: number, months: number): number {
  return (variances[date + months] - variances[date] - variances[months]) / 2;
}
