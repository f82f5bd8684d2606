import type { Estimate } from "./estimate.js";

/** Running means of several figures over independent draws. It is plain data, so a job can give one back. */
export interface Tally {
  count: number;
  readonly means: Float64Array;
  /** Squared deviations from the means, summed. */
  readonly squares: Float64Array;
}

export function emptyTally(figures: number): Tally {
  return { count: 0, means: new Float64Array(figures), squares: new Float64Array(figures) };
}

/** Adds one draw of every figure, by Welford's update. */
export function addDraw(tally: Tally, draw: ArrayLike<number>): void {
  const { means, squares } = tally;
  const share = 1 / ++tally.count;
  for (let figure = 0; figure < means.length; figure++) {
    const deviation = draw[figure] - means[figure];
    means[figure] += share * deviation;
    squares[figure] += deviation * (draw[figure] - means[figure]);
  }
}

/** Adds the draws of `part`, by the update of Chan, Golub and LeVeque. */
export function addTally(total: Tally, part: Tally): void {
  if (part.count === 0) return;
  const share = part.count / (total.count + part.count);
  for (let figure = 0; figure < total.means.length; figure++) {
    const gap = part.means[figure] - total.means[figure];
    total.means[figure] += share * gap;
    total.squares[figure] += part.squares[figure] + total.count * share * gap * gap;
  }
  total.count += part.count;
}

function errorOfMean(squares: number, count: number): number {
  return Math.sqrt(Math.max(0, squares) / Math.max(1, count - 1) / count);
}

export function meanOf({ count, means, squares }: Tally, figure: number): Estimate {
  return { value: means[figure], standardError: errorOfMean(squares[figure], count) };
}

/** A ratio of two means, by the delta method. `sum` is a third figure, their sum, which gives their covariance. */
export function ratioOf({ count, means, squares }: Tally, above: number, below: number, sum: number): Estimate {
  const value = means[above] / means[below];
  const products = (squares[sum] - squares[above] - squares[below]) / 2;
  const residuals = squares[above] - 2 * value * products + value * value * squares[below];
  return { value, standardError: errorOfMean(residuals, count) / Math.abs(means[below]) };
}
