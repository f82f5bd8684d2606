import type { Values } from "./problem.js";

export const METHODS = ["standard", "taylor", "green", "self-normalized"] as const;

export type LongevityMethod = (typeof METHODS)[number];

/** What a method makes of its paths. */
export interface MethodValues {
  /** From all paths, or the jackknife's replicate without one group. That is NaN in a scenario left with no path. */
  values(leftOutGroup?: number): Values;
  /** (Σ w)² / Σ w² by scenario: how many paths of its own its weighted paths are worth. Null for an approximation. */
  readonly effectiveSampleSizes: Float64Array | null;
}
