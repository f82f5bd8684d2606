import { formatForecast } from "../../pipeline/report/forecast.js";
import { formatResults } from "../../pipeline/report/text.js";
import { Run } from "../../pipeline/run.js";
import { loadPipeline } from "../../pipeline/spec/load.js";
import { runStage, type Stage } from "../../pipeline/stages/stages.js";
import { overridesOf, print, withResources } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function stageAction(
  stage: Stage,
  source: string,
  flags: SpecFlags & { readonly dryRun?: boolean },
): Promise<void> {
  const pipeline = await loadPipeline(source, overridesOf(flags));
  await withResources(flags, async (resources) => {
    const run = new Run(pipeline, resources);
    if (flags.dryRun)
      print(flags, await (await import("../../pipeline/forecast.js")).forecast(run, stage), formatForecast);
    else print(flags, await runStage(run, stage), formatResults);
  });
}
