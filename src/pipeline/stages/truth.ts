// True losses. They serve only to evaluate, so only the assembly of results takes them.

import { join } from "node:path";
import { ifUsable } from "../../compute/workspace.js";
import { offered } from "../../hedging/model.js";
import type { InnerPlan } from "../../hedging/plan.js";
import { range } from "../../math/moments.js";
import type { Run } from "../run.js";
import type { Pipeline } from "../spec/pipeline.js";
import { type Losses, readLosses, type StoredLosses, writeLosses } from "../store/losses.js";
import type { Dataset } from "./generate.js";

export function truthPath({ workspace }: Run): string {
  return join(workspace.datasets, "truth.arrow");
}

function truthPlan({ book, sampling }: Pipeline, innerPaths: number, seed: number): InnerPlan {
  return { ...(book && { policies: "all" }), innerPaths, sampling, stream: [seed, "truth"] };
}

/** The stored true losses if they are up to date, and otherwise new ones. Null where the pipeline asks for none. */
export async function trueLosses(run: Run, dataset: Dataset): Promise<Losses | null> {
  const { truth, sampling } = run.pipeline;
  const { model } = run;
  if (truth.method === "none" || !model) return null;
  // The truth belongs to the outer scenarios, so it takes their seed.
  const seed = run.pipeline.scenarios.seed ?? run.pipeline.seed;
  const settings = { ...dataset.scenarioSettings, truth, ...(truth.method === "simulation" && { seed, sampling }) };
  const file: StoredLosses = { path: truthPath(run), kind: "truth", settings };
  const stored = await ifUsable(async () => {
    const { stamp, ...losses } = await readLosses(file, dataset);
    run.reuse.admit("true losses", stamp, settings);
    return losses;
  });
  if (stored) {
    run.skip("true losses");
    return stored;
  }
  const { scenarios } = dataset;
  return run.step("true losses", async (workers) => {
    const plan = truth.method === "simulation" && truthPlan(run.pipeline, truth.innerPaths, seed);
    const losses = plan
      ? await model.simulate(workers, { scenarios, rows: range(0, scenarios.count), plan })
      : { losses: await offered(model.exact).losses(workers, scenarios) };
    await writeLosses(file, dataset, losses);
    return losses;
  });
}
