// What the tail's losses are made of, and how far noise in the hedge lifts their trading costs.
import { rankDescending, tailSize } from "../risk/tail.js";
import type { LossSample } from "./sample.js";

/**
 * Noise lifts a trade's size as one over the paths where the trade is large beside it, which the jackknife assumes, and
 * as one over their root where it is small. The bias is then this many times the jackknife's.
 */
export const MOST_COST_BIAS = 2.2;

/** The mean of the parts over the largest losses, so that they add up to the plain CVaR. Null where there are none. */
export function tailParts(
  { losses, parts }: Pick<LossSample, "losses" | "parts">,
  level: number,
  total: number,
): Float64Array | null {
  if (!parts) return null;
  const [size, width] = [tailSize(level, total), parts.length / losses.length];
  const means = new Float64Array(width);
  for (const [rank, row] of rankDescending(losses).subarray(0, Math.ceil(size)).entries())
    for (let at = 0; at < width; at++) means[at] += (Math.min(1, size - rank) * parts[row * width + at]) / size;
  return means;
}

/** How much more than the jackknife shows the costs may lift CVaR. */
export function hiddenCostBias(sample: LossSample, level: number, total: number): number {
  return (MOST_COST_BIAS - 1) * Math.max(0, tailParts(sample, level, total)?.at(-1) || 0);
}
