// How far VaR and CVaR may lie from the population's, for having finitely many scenarios. All are at 95%.
import { mean } from "../math/moments.js";
import { NORMAL_975 } from "./estimate.js";
import { rankDescending, tailSize } from "./tail.js";

export type Interval = readonly [low: number, high: number];

/** A tail is skewed, so a sample that lacks its largest losses has both a low CVaR and a low standard error. */
const SKEW_REACH = 2.5;

/** How far CVaR's interval reaches down and up. */
export function cvarReach(standardError: number, level: number, total: number): Interval {
  return [NORMAL_975 * standardError, (NORMAL_975 + SKEW_REACH / Math.sqrt(tailSize(level, total))) * standardError];
}

/**
 * The ranks, from 1 for the largest loss, between which the population's VaR lies. The number of losses beyond it is
 * binomial, and these are its quantiles by the Cornish-Fisher expansion.
 */
export function rankBounds(level: number, total: number): Interval {
  const tail = tailSize(level, total);
  const centre = tail + 0.5 + ((NORMAL_975 ** 2 - 1) * (2 * level - 1)) / 6;
  const reach = NORMAL_975 * Math.sqrt(tail * level);
  return [centre - reach, centre + reach];
}

/** The lowest rank that is extrapolated to, and the number of the largest losses that set the slope. */
const BEYOND = { rank: 0.025, losses: 10 };

/**
 * The loss at any rank, between neighbours by a straight line, and beyond the largest by an exponential tail. A loss
 * stands for `weights[i]` scenarios, or for one.
 */
export function valueAtRank(losses: Float64Array, weights?: Float64Array): (rank: number) => number {
  const order = rankDescending(losses);
  const top = Array.from(order.subarray(0, BEYOND.losses), (row) => losses[row]);
  return (rank) => {
    if (rank <= 1) return top[0] - (mean(top) - top[top.length - 1]) * Math.log(Math.max(rank, BEYOND.rank));
    let [counted, last, lastRank] = [0, top[0], 1];
    for (const row of order) {
      const weight = weights?.[row] ?? 1;
      const middle = counted + (weight + 1) / 2;
      if (middle >= rank) return last + ((losses[row] - last) * (rank - lastRank)) / (middle - lastRank);
      [counted, last, lastRank] = [counted + weight, losses[row], middle];
    }
    return last;
  };
}
