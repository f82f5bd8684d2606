import { type Prediction, type PredictRequest, predict } from "../../pipeline/predict.js";
import { formatCount, formatShare } from "../../text/format.js";
import { callerOf, print } from "../context.js";
import type { WorkFlags } from "../flags.js";

function formatPrediction({ type, scenarios, tail, level, margin, files }: Prediction): string {
  return [
    `${type} ranked ${formatCount(scenarios)} scenarios, and chose ${formatCount(tail.length)} for the ${formatShare(level)} tail with a margin of ${formatShare(margin)}.`,
    `The worst: ${tail.slice(0, 10).join(", ")}`,
    "",
    `predictions  ${files.predictions}`,
  ].join("\n");
}

export async function predictAction(
  model: string,
  scenarios: string,
  flags: WorkFlags & Omit<PredictRequest, "model" | "scenarios">,
): Promise<void> {
  print(
    flags,
    await callerOf(flags).withResources((resources) => predict({ ...flags, model, scenarios }, resources)),
    formatPrediction,
  );
}
