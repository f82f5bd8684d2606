// What to ask of any model's inner simulation, and what comes back.
import { BLOCK_PATHS, LANES, type Sampling } from "../kernels/inner.js";
import type { StreamKey } from "../math/random.js";

/** How many of a book's policies stand for it in each scenario. */
export type PolicyCount = number | "all";

export interface InnerPlan {
  /** For a book. Each gets `innerPaths`. */
  readonly policies?: PolicyCount;
  readonly innerPaths: number;
  readonly sampling: Sampling;
  /** The seed and the stage. A scenario's number completes its stream's key. */
  readonly stream: StreamKey;
  /** For a book: whether to leave its hedge out. */
  readonly isUnhedged?: boolean;
}

/** Up to this many rows, a book's unhedged losses are from every policy. */
export const FEW_POLICIES = 1000;

export const MAX_INNER_PATHS = 1_000_000;

/** Inner paths fall into this many independent groups, which the jackknife leaves out in turn. */
export const GROUPS = LANES;

export interface SimulatedLosses {
  readonly losses: Float64Array;
  /** For each scenario, the loss with each group of inner paths left out. */
  readonly leftOutLosses: Float64Array;
  /** From the same policies, where the model samples them. */
  readonly unhedgedLosses?: Float64Array;
  /**
   * For each scenario, the parts that the model's `explain` reads. The last is how far the noise in the hedge lifts its
   * costs, by the jackknife, or NaN where the paths are too few to tell.
   */
  readonly parts?: Float64Array;
}

/** How many of the inner paths each group holds. They are dealt out in pairs. */
export function groupSizes(innerPaths: number): number[] {
  const rest = innerPaths % BLOCK_PATHS;
  const even = (innerPaths - rest) / GROUPS;
  return Array.from({ length: GROUPS }, (_, group) => even + Math.min(2, Math.max(0, rest - 2 * group)));
}

export interface PooledLosses extends SimulatedLosses {
  /**
   * How many inner paths of its own a delta is worth, (Σ w)² / Σ w², averaged over scenarios and dates. Where regimes
   * are only filtered it is a lower bound, as the squares are taken before the regimes are mixed.
   */
  readonly effectiveSampleSize: number;
}
