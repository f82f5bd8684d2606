// One method's estimate, with its paths spread over the workers.
import { inBatches, type Workers } from "../compute/batches.js";
import type { Job } from "../compute/job.js";
import type { LongevityMethod, MethodValues } from "./estimate.js";
import { anchorJob, nestedJob } from "./jobs.js";
import { OwnPaths, PooledPaths } from "./nested.js";
import { blockCount, type Plan } from "./paths.js";
import { makeProblem, type ProblemSettings } from "./problem.js";
import { AnchorPaths } from "./taylor.js";

export async function estimateValues(
  workers: Workers,
  settings: ProblemSettings,
  method: LongevityMethod,
  plan: Plan,
): Promise<MethodValues> {
  const problem = makeProblem(settings);
  const eachBlock = <Output>(
    job: Job<{ problem: ProblemSettings; plan: Plan; block: number }, Output>,
    take: (output: Output, block: number) => void,
  ): Promise<void> =>
    inBatches(
      workers,
      blockCount(plan),
      { most: 1 },
      (block) => workers.executor.run(job, { problem: settings, plan, block }),
      take,
    );
  if (method === "taylor") {
    const anchored = new AnchorPaths(problem, plan);
    await eachBlock(anchorJob, (sums) => anchored.add(sums));
    return anchored.estimates()[method];
  }
  if (method === "standard") {
    const own = new OwnPaths(problem, plan);
    await eachBlock(nestedJob, (paths, block) => own.add(block, paths));
    return own.estimates()[method];
  }
  const pooled = new PooledPaths(problem, plan);
  await eachBlock(nestedJob, (paths, block) => pooled.add(block, paths));
  return pooled.estimates()[method];
}
