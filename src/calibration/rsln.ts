import { doubt } from "../input/remarks.js";
import { filterRegimes, type RslnParameters } from "../markets/rsln.js";
import { type Likelihood, logistic, logit, type Sample } from "./model.js";

/** A regime that shrinks onto one return has an endless likelihood, so volatilities stay above this share of the sample's. */
export const VOLATILITY_FLOOR = 0.05;
/** A probability this near 0 or 1 is at the end of its range. */
const EDGE = 1e-4;

/** Means and volatilities in the sample's standard deviations, then the chances of leaving each regime. */
export const STARTS = [
  [0.1, -0.5, 0.75, 1.6, 0.04, 0.2],
  [0.1, -0.1, 0.7, 1.3, 0.02, 0.02],
  [0.05, -1, 0.85, 2.5, 0.02, 0.4],
  [0, 0, 0.5, 1.2, 0.2, 0.1],
  [0.4, -0.8, 0.8, 1, 0.15, 0.3],
  [-0.1, 0.5, 0.8, 1.5, 0.05, 0.2],
  [0.1, -2, 0.9, 1.2, 0.03, 0.7],
  [0, 0, 0.7, 2, 0.005, 0.05],
];

export function probabilityScale(chance: number): number {
  const room = Math.min(chance, 1 - chance);
  return room < EDGE ? 0 : room;
}

function named(values: readonly number[]): RslnParameters {
  const pair = (at: number): [number, number] => [values[at], values[at + 1]];
  return { mean: pair(0), volatility: pair(2), switchProbability: pair(4) };
}

/** Two lognormal regimes, the first drawn from the stationary distribution. */
export function rslnLikelihood({ returns, mean, sd }: Sample): Likelihood {
  const chances = new Float64Array(returns.length);
  const isAtFloor = (volatility: number): boolean => volatility < 1.01 * VOLATILITY_FLOOR * sd;
  return {
    names: ["mean", "volatility", "switchProbability"].flatMap((name) => [`${name}[0]`, `${name}[1]`]),
    starts: STARTS.map((start) =>
      start.map((x, at) => (at < 2 ? x : at < 4 ? Math.log(x - VOLATILITY_FLOOR) : logit(x))),
    ),
    parameters(point) {
      const values = point.map((x, at) =>
        at < 2 ? mean + sd * x : at < 4 ? sd * (VOLATILITY_FLOOR + Math.exp(x)) : logistic(x),
      );
      // The likelihood is the same with the regimes swapped, and the calm one comes first.
      return values[2] <= values[3] ? values : values.map((_, at) => values[at ^ 1]);
    },
    logLikelihood: (values) => filterRegimes(named(values), returns, chances),
    scales: (values) =>
      values.map((value, at) => {
        if (at < 4) return at < 2 ? values[at + 2] : isAtFloor(value) ? 0 : value;
        return probabilityScale(value);
      }),
    isSpurious: (values) => isAtFloor(values[2]),
    market: (values) => ({ type: "rsln", ...named(values) }),
    notes: (values) =>
      isAtFloor(values[2])
        ? [doubt("The calm regime has shrunk onto a few equal returns, so the fit may be unsound.")]
        : [],
  };
}
