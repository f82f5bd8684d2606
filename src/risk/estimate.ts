import { mean, variance } from "../math/moments.js";

/** A simulated figure. An exact one has a standard error of 0. */
export interface Estimate {
  readonly value: number;
  readonly standardError: number;
}

/** How many standard errors a 95% interval reaches either way. */
export const NORMAL_975 = 1.959964;
/** How many a one-sided 95% bound reaches. */
export const NORMAL_95 = 1.645;

/** The mean of independent draws. */
export function meanEstimate(draws: ArrayLike<number>): Estimate {
  return { value: mean(draws), standardError: Math.sqrt(variance(draws) / draws.length) };
}
