import { inBatches, type Workers } from "../compute/batches.js";
import { LANES } from "../kernels/inner.js";
import type { Estimate } from "../risk/estimate.js";
import { addTally, emptyTally, meanOf, ratioOf } from "../risk/tally.js";
import { COLUMN, COLUMNS, estimatorsOf, type Greek, type GreekMethod } from "./estimators.js";
import { greeksJob, mostBlocks } from "./jobs.js";
import type { Problem } from "./simulate.js";

export interface GreekEstimate extends Estimate {
  readonly quantity: "value" | "fairCharge" | Greek;
  readonly method: "simulation" | GreekMethod;
}

/** The guarantee's value, the fair charge at which E(L) = E(A), and the Greeks by the problem's methods. */
export async function estimateGreeks(problem: Problem, workers: Workers): Promise<GreekEstimate[]> {
  const tally = emptyTally(COLUMNS);
  await inBatches(
    workers,
    Math.ceil(problem.paths.outer / LANES),
    { most: mostBlocks(problem.paths.inner), fewestBatches: 32 },
    (first, end) => workers.executor.run(greeksJob, { problem, first, blocks: end - first }),
    (part) => addTally(tally, part),
  );
  return [
    { quantity: "value", method: "simulation", ...meanOf(tally, COLUMN.value) },
    {
      quantity: "fairCharge",
      method: "simulation",
      ...ratioOf(tally, COLUMN.value, COLUMN.chargeBase, COLUMN.valueAndBase),
    },
    ...estimatorsOf(problem.methods).map(({ column, ...names }) => ({ ...names, ...meanOf(tally, column) })),
  ];
}
