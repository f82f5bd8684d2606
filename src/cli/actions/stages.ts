import { stageRoute } from "../../library/routes/stages.js";
import { formatForecast } from "../../pipeline/report/forecast.js";
import { formatAnswers, formatResults } from "../../pipeline/report/text.js";
import { runStage } from "../../pipeline/stages/stages.js";
import type { Stage } from "../../pipeline/stages/workload.js";
import { callerOf, print } from "../context.js";
import type { SpecFlags } from "../flags.js";

const NOT_RELIABLE = 3;

export async function stageAction(
  stage: Stage,
  source: string,
  flags: SpecFlags & { readonly dryRun?: boolean; readonly strict?: boolean },
): Promise<void> {
  const caller = callerOf(flags);
  if (flags.dryRun) {
    const { forecast } = await import("../../pipeline/forecast.js");
    return print(flags, await stageRoute(source, (run) => forecast(run, stage), caller), formatForecast);
  }
  const results = await stageRoute(source, (run) => runStage(run, stage), caller);
  print(flags, results, formatResults, formatAnswers(results));
  const isReliable = results.reserve?.reliable ?? results.levels.every(({ answer }) => answer?.reliable);
  if (flags.strict && !isReliable) process.exitCode = NOT_RELIABLE;
}
