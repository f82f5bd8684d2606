import type { Values } from "./problem.js";

export const METHODS = ["standard", "taylor", "green", "self-normalized"] as const;

export type LongevityMethod = (typeof METHODS)[number];

/** What a method makes of its paths. */
export interface MethodValues {
  /** From all paths, or from all but one group's. They are NaN in a scenario that this leaves without a path. */
  values(leftOutGroup?: number): Values;
  /** (Σ w)² / Σ w² by scenario: how many paths of its own its weighted paths are worth. Null for an approximation. */
  readonly effectiveSampleSizes: Float64Array | null;
}
