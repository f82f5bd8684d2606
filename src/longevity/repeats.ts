// Independent repeats of every method, measured against the exact values.
import { meanSquaredError } from "../math/moments.js";
import { type LongevityMethod, METHODS, type MethodValues } from "./estimate.js";
import { OwnPaths, PooledPaths } from "./nested.js";
import { blockCount, type Plan, simulateBlock } from "./paths.js";
import type { Problem } from "./problem.js";
import { AnchorPaths, anchorBlock } from "./taylor.js";

const BAND_POINTS = 41;

/** The scenarios at which confidence bands are drawn: about evenly spaced in κ, from the first to the last. */
export function bandScenarios(kappas: Float64Array): number[] {
  const last = kappas.length - 1;
  const spacing = (kappas[last] - kappas[0]) / (BAND_POINTS - 1);
  const points = Array.from({ length: BAND_POINTS - 1 }, (_, point) =>
    kappas.findIndex((kappa) => kappa >= kappas[0] + point * spacing),
  );
  return [...new Set([...points, last])];
}

/** Every method on one plan. The three nested ones share their paths. */
export function estimateByAll(problem: Problem, plan: Plan): Record<LongevityMethod, MethodValues> {
  const own = new OwnPaths(problem, plan);
  const pooled = new PooledPaths(problem, plan);
  const anchored = new AnchorPaths(problem, plan);
  for (let block = 0; block < blockCount(plan); block++) {
    const paths = simulateBlock(problem, plan, block);
    own.add(block, paths);
    pooled.add(block, paths);
    anchored.add(anchorBlock(problem, plan, block));
  }
  return { ...own.estimates(), ...pooled.estimates(), ...anchored.estimates() };
}

export interface Repeats {
  readonly seed: number;
  readonly budget: number;
  readonly first: number;
  readonly count: number;
}

/** One method's record over some repeats. */
export interface MethodRecord {
  /** By repeat: the mean over scenarios. */
  readonly squaredErrors: Float64Array;
  /** By scenario: the sum over repeats. */
  readonly errorSums: Float64Array;
  /** By repeat and band scenario. */
  readonly bandValues: Float64Array;
}

export function emptyRecords({ kappas }: Problem, repeats: number): MethodRecord[] {
  const points = bandScenarios(kappas).length;
  return METHODS.map(() => ({
    squaredErrors: new Float64Array(repeats),
    errorSums: new Float64Array(kappas.length),
    bandValues: new Float64Array(repeats * points),
  }));
}

/** A record for each of METHODS. */
export function repeatMethods(
  problem: Problem,
  exact: Float64Array,
  { seed, budget, first, count }: Repeats,
): MethodRecord[] {
  const band = bandScenarios(problem.kappas);
  const records = emptyRecords(problem, count);
  for (let repeat = 0; repeat < count; repeat++) {
    const stream = [seed, "longevity-study", budget, first + repeat];
    const estimates = estimateByAll(problem, { budget, groups: 1, stream });
    records.forEach(({ squaredErrors, errorSums, bandValues }, at) => {
      const { net } = estimates[METHODS[at]].values();
      squaredErrors[repeat] = meanSquaredError(net, exact);
      for (let scenario = 0; scenario < net.length; scenario++) errorSums[scenario] += net[scenario] - exact[scenario];
      bandValues.set(
        band.map((scenario) => net[scenario]),
        repeat * band.length,
      );
    });
  }
  return records;
}
