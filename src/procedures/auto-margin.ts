// DIANS: widen the chosen set until the proxy's ranking near its edge is good enough (Dang, 2021, algorithm 3).

import { concomitantRank, spearman } from "../risk/concomitant.js";
import { NORMAL_95 } from "../risk/estimate.js";
import { chosenCount } from "../risk/tail.js";
import type { Simulator } from "./sample.js";

export interface AutoSettings {
  readonly bound: "normal" | "cantelli";
  readonly initialMargin: number;
  readonly maxMargin: number;
}

export interface AutoVerdict {
  /** False when the search needed more than `maxMargin`, or the rankings barely agree. */
  readonly adequate: boolean;
  /** The rank correlation of proxy and simulated losses among the chosen scenarios. */
  readonly spearman: number;
  /** The size of the chosen set in each round. */
  readonly rounds: readonly number[];
}

/** Standard deviations above the mean for a one-sided 95% bound. */
const BOUND_WIDTH = { normal: NORMAL_95, cantelli: Math.sqrt(19) };
export const LEAST_SPEARMAN = 0.5;

export function largestAutoCount(level: number, { maxMargin }: AutoSettings, total: number): number {
  return Math.min(total, chosenCount(level, maxMargin, total));
}

/** The chosen set is the top of `ranking`, as long as the last of the `rounds`. */
export async function searchMargin(
  ranking: Int32Array,
  level: number,
  settings: AutoSettings,
  pilotPaths: number,
  simulate: Simulator,
): Promise<AutoVerdict> {
  const total = ranking.length;
  const tail = chosenCount(level, 0, total);
  const largest = largestAutoCount(level, settings, total);
  const rounds = [Math.min(largest, Math.max(tail + 3, chosenCount(level, settings.initialMargin, total)))];
  const probe = Math.max(1, rounds[0] - tail);
  const losses = new Float64Array(largest);
  for (let done = 0; ; ) {
    const count = rounds[rounds.length - 1];
    losses.set((await simulate(ranking.subarray(done, count), pilotPaths)).losses, done);
    done = count;
    const chosen = losses.subarray(0, count);
    const { mean, sd } = concomitantRank(chosen, probe);
    const needed = tail + Math.ceil(mean + BOUND_WIDTH[settings.bound] * sd);
    if (needed <= count || count === largest) {
      const correlation = spearman(chosen);
      return { adequate: needed <= count && correlation >= LEAST_SPEARMAN, spearman: correlation, rounds };
    }
    // The bound creeps up on its limit, so a least step saves many rounds of a scenario or two.
    rounds.push(Math.min(Math.max(needed, count + Math.ceil(probe / 5)), largest));
  }
}
