import { loadLongevity } from "../../longevity/load.js";
import type { LongevityResults } from "../../longevity/report/results.js";
import { runLongevity } from "../../longevity/run.js";
import type { SpecSource } from "../../spec/load.js";
import type { Caller } from "./caller.js";

export interface LongevityChoices {
  /** Whether to repeat every method at several budgets too, and compare their errors. */
  readonly study?: boolean;
}

export async function longevityRoute(
  source: SpecSource,
  { study }: LongevityChoices,
  caller: Caller,
): Promise<LongevityResults> {
  const task = await loadLongevity(source, caller.overrides, { study });
  return caller.withResources((resources) => runLongevity(task, resources));
}
