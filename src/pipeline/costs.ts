// What each procedure of a finished run would take on its own, on this machine.
import { availableParallelism } from "node:os";
import { JOB_SCRIPT, threadExecutor } from "../compute/job.js";
import { range } from "../math/moments.js";
import { usesStageOne } from "../proxies/kinds.js";
import type { RunCosts } from "./report/comparison/results.js";
import type { Results } from "./report/results.js";
import { recordTimes } from "./report/write.js";
import type { Run } from "./run.js";

/** Starts this machine's threads on a few paths, so that the first run's time is like any other's. */
export async function warmUp({ model, pipeline, resources: { pool } }: Run): Promise<void> {
  if (!model) return;
  const workers = { executor: threadExecutor(pool, JOB_SCRIPT), onProgress: () => {} };
  const plan = { ...(model.book && { policies: 1 }), innerPaths: 1, sampling: pipeline.sampling, stream: ["cost"] };
  const request = { scenarios: model.draw(pipeline.seed, 1), rows: range(0, 1), plan };
  // A book would be centred before it is simulated, which is no work for a trace.
  const start = (): Promise<unknown> => (model.book ? model.trace(workers, request) : model.simulate(workers, request));
  await Promise.all(Array.from({ length: pool.threads }, start));
}

/**
 * Stage one and training count as they were timed. The procedures share stage two's scenarios, so its time comes from
 * a short measurement of one scenario. `rates` keeps those, so that equal work gets equal times in every run.
 */
export async function costsOf(run: Run, { proxies }: Results, rates: Map<string, number>): Promise<RunCosts> {
  const { model, pipeline, resources } = run;
  const times = await recordTimes(run);
  const timeOf = (name: string): number => times.find(({ step }) => step === name)?.seconds ?? 0;
  const cores = Math.min(resources.pool.threads, availableParallelism());

  async function secondsPerScenario(innerPaths: number | null): Promise<number> {
    if (!model || innerPaths === null) return 0;
    const plan = { policies: pipeline.stageTwo.policies, innerPaths, sampling: pipeline.sampling, stream: ["cost"] };
    const key = JSON.stringify([model.settings, plan]);
    const rate = rates.get(key) ?? (await model.secondsPerScenario(plan)) / cores;
    rates.set(key, rate);
    return rate;
  }

  const costs: number[][] = [];
  for (const [at, { name, margins }] of proxies.entries()) {
    const before = timeOf(`proxy ${name}`) + (usesStageOne(pipeline.proxies[at]) ? timeOf("stage one") : 0);
    costs.push([]);
    for (const { scenarios, innerPaths } of margins)
      costs[at].push(before + scenarios * (await secondsPerScenario(innerPaths)));
  }
  return costs;
}
