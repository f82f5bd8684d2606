// Small pipelines, run in this process on a real thread. Each further thread would load, compile and solve the same
// things again, and cli/main.test.ts holds two threads to the results of one.

import { JOB_SCRIPT, threadExecutor } from "../../src/compute/job.js";
import { ThreadPool } from "../../src/compute/thread-pool.js";
import { SILENT } from "../../src/compute/work.js";
import { Run } from "../../src/pipeline/run.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { parseOverride } from "../../src/spec/overrides.js";

export const SMALL = {
  name: "small",
  contract: { type: "gmwb", months: 24, withdrawalRate: 0.04 },
  scenarios: { count: 400 },
  stageOne: { innerPaths: 10 },
  proxies: ["qpr"],
  stageTwo: { innerPaths: 100, margins: [0, 0.1] },
};

const pool = new ThreadPool(1);

export function overridesFor(...changes) {
  return changes.flatMap(Object.entries).map(([key, value]) => parseOverride(`${key}=${JSON.stringify(value)}`));
}

export function resourcesIn(root, changes = {}) {
  return { root, pool, executor: threadExecutor(pool, JOB_SCRIPT), backend: "wasm", observer: SILENT, ...changes };
}

export async function smallRun(root, changes = {}, resources = {}) {
  return Run.open(await loadPipeline("gmwb-quick", overridesFor(SMALL, changes)), resourcesIn(root, resources));
}

export async function runSmall(root, changes = {}, stage = "run") {
  return runStage(await smallRun(root, changes), stage);
}

export const withoutFiles = ({ files: _, ...results }) => results;
