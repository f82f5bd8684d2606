// What the general plots share.

import { type Markish, ruleX, ruleY } from "@observablehq/plot";
import type { Interval } from "../../risk/intervals.js";
import type { Key, Pen } from "../palette.js";

/** A straight line across a plot, such as a VaR or the true value. */
export interface Reference extends Key {
  readonly value: number;
}

export function strokeOf(
  { color, dash }: Pen,
  width = 2,
): { stroke: string; strokeWidth: number; strokeDasharray?: string } {
  return { stroke: color, strokeWidth: width, strokeDasharray: dash };
}

/** Lines at the given values of one axis. */
export function referenceMarks(axis: "x" | "y", references: readonly Reference[]): Markish[] {
  return references.map((reference) => (axis === "x" ? ruleX : ruleY)([reference.value], strokeOf(reference, 1.5)));
}

/**
 * The range of the finite values, widened at each end by the share `padding`. Values that agree to four figures get a
 * wide range, since no axis could tell them apart.
 */
export function extent(values: ArrayLike<number>, padding = 0): Interval {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (low > high) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const room = high - low > 1e-4 * size ? padding * (high - low) : size / 20 || 1;
  return [low - room, high + room];
}

/** The value that the given share of an ascending sample lies below, by linear interpolation. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const place = share * (sorted.length - 1);
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}
