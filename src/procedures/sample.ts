// Accurate losses of some scenarios, and what their independent groups of inner paths say of their noise.
import { GROUPS } from "../hedging/plan.js";

export interface LossSample {
  readonly losses: Float64Array;
  /** Each scenario's loss without each group of inner paths. Null where the paths are not known. */
  readonly jackknife: { readonly leftOutLosses: Float64Array; readonly groupSizes: readonly number[] } | null;
  /** Given where the scenarios pooled their inner paths. */
  readonly effectiveSampleSize?: number;
  /** The same number for each scenario, where the model says what its losses are made of. */
  readonly parts?: Float64Array;
}

export type GroupedSample = LossSample & { readonly jackknife: NonNullable<LossSample["jackknife"]> };

/** Gives the losses of the given rows, in their order. Each `round` has draws of its own, and may sample more `policies`. */
export type Simulator = (
  rows: Int32Array,
  innerPaths: number,
  round?: "top-up" | "near-var" | "near-floor",
  policies?: number,
) => Promise<LossSample>;

/** Whether at least two groups hold paths, without which nothing is known of the noise. */
export function isGrouped(sample: LossSample): sample is GroupedSample {
  return (sample.jackknife?.groupSizes.filter((size) => size > 0).length ?? 0) > 1;
}

function pathsOf({ groupSizes }: GroupedSample["jackknife"]): number {
  return groupSizes.reduce((sum, size) => sum + size);
}

/** Every scenario's loss without one group. */
export function lossesWithout({ losses, jackknife }: GroupedSample, group: number): Float64Array {
  return losses.map((_, row) => jackknife.leftOutLosses[row * GROUPS + group]);
}

/** Every scenario's loss from one group alone. Where a loss is not linear in the paths, this is its pseudo-value. */
export function lossesWithin(sample: GroupedSample, group: number): Float64Array {
  const ratio = pathsOf(sample.jackknife) / sample.jackknife.groupSizes[group];
  return lossesWithout(sample, group).map((without, row) => without + ratio * (sample.losses[row] - without));
}

/** The groups that hold paths, and the share of the paths in each. */
export function groupShares(sample: GroupedSample): { group: number; share: number }[] {
  const paths = pathsOf(sample.jackknife);
  return sample.jackknife.groupSizes.flatMap((size, group) => (size > 0 ? { group, share: size / paths } : []));
}

/** An unbiased estimate of the variance of each loss. */
export function noiseVariances(sample: GroupedSample): Float64Array {
  const groups = groupShares(sample);
  const variances = new Float64Array(sample.losses.length);
  for (const { group, share } of groups) {
    lossesWithin(sample, group).forEach((own, row) => {
      variances[row] += (share * (own - sample.losses[row]) ** 2) / (groups.length - 1);
    });
  }
  return variances;
}

/** Two samples of the same scenarios, on independent draws, as one. */
export function combine(first: LossSample, second: LossSample): LossSample {
  if (!first.jackknife || !second.jackknife) throw new Error("only simulated losses can be combined");
  const [a, b] = [first.jackknife, second.jackknife];
  const [pathsA, pathsB] = [a, b].map(pathsOf);
  const blend = (x: number, xPaths: number, y: number, yPaths: number): number =>
    xPaths + yPaths === 0 ? x : (x * xPaths + y * yPaths) / (xPaths + yPaths);
  return {
    ...first,
    parts: first.parts?.map((part, at) => blend(part, pathsA, second.parts?.[at] ?? part, pathsB)),
    losses: first.losses.map((loss, row) => blend(loss, pathsA, second.losses[row], pathsB)),
    jackknife: {
      groupSizes: a.groupSizes.map((size, group) => size + b.groupSizes[group]),
      leftOutLosses: a.leftOutLosses.map((loss, at) =>
        blend(loss, pathsA - a.groupSizes[at % GROUPS], b.leftOutLosses[at], pathsB - b.groupSizes[at % GROUPS]),
      ),
    },
  };
}
