import { formatForecast } from "../../pipeline/report/forecast.js";
import { formatAnswers, formatResults } from "../../pipeline/report/text.js";
import { Run } from "../../pipeline/run.js";
import { loadPipeline } from "../../pipeline/spec/load.js";
import { runStage } from "../../pipeline/stages/stages.js";
import type { Stage } from "../../pipeline/stages/workload.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

const NOT_RELIABLE = 3;

export async function stageAction(
  stage: Stage,
  source: string,
  flags: SpecFlags & { readonly dryRun?: boolean; readonly strict?: boolean },
): Promise<void> {
  const pipeline = await loadPipeline(source, overridesOf(flags));
  await withResources(flags, async (resources) => {
    const run = await Run.open(pipeline, resources);
    if (flags.dryRun)
      return print(flags, await (await import("../../pipeline/forecast.js")).forecast(run, stage), formatForecast);
    const results = await runStage(run, stage);
    print(flags, results, formatResults, formatAnswers(results));
    const isReliable = results.reserve?.reliable ?? results.levels.every(({ answer }) => answer?.reliable);
    if (flags.strict && !isReliable) process.exitCode = NOT_RELIABLE;
  });
}
