// Short trials on this thread, from which a run's time is forecast.
import { bestSeconds } from "../../compute/trial.js";
import type { Scenarios } from "../../markets/scenarios.js";
import type { InnerPlan } from "../plan.js";
import { gridLosses, solveGrid } from "./grid.js";
import { generateJob } from "./jobs.js";
import type { Model, ModelSettings } from "./model.js";

const TRIAL_SCENARIOS = 8;
const MOST_TRIAL_PATHS = 256;

export function secondsPerScenario(model: ModelSettings, wanted: InnerPlan | null): number {
  const plan = wanted && { ...wanted, innerPaths: Math.min(wanted.innerPaths, MOST_TRIAL_PATHS) };
  const best =
    bestSeconds(() => generateJob.run({ model, first: 0, source: { seed: 0, count: TRIAL_SCENARIOS }, plan })) /
    TRIAL_SCENARIOS;
  return wanted && plan ? (best * wanted.innerPaths) / plan.innerPaths : best;
}

export function gridSeconds(model: Model, sample: Scenarios): { fixed: number; perScenario: number } {
  const start = performance.now();
  const grid = solveGrid(model);
  const solved = performance.now();
  gridLosses(model, sample, grid);
  return { fixed: (solved - start) / 1000, perScenario: (performance.now() - solved) / 1000 / sample.count };
}
