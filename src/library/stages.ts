import type { Results } from "../pipeline/report/results.js";
import type { Stage } from "../pipeline/stages/workload.js";
import { Call, type RunOptions, runKeys } from "./call.js";
import type { PipelineSpec } from "./spec-types.js";

/** A file's path, a built-in pipeline's name, or an object of its keys. `satisfies PipelineSpec` checks those. */
export type PipelineSource = string | PipelineSpec | Readonly<Record<string, unknown>>;

function start(stage: Stage, pipeline: PipelineSource, options: RunOptions): Promise<Results> {
  return Call.start(stage, options, runKeys, async (call) => {
    const source = call.sourceOf(pipeline, "pipeline", { name: "pipeline" });
    const { stageRoute } = await import("./routes/stages.js");
    const { runStage } = await import("../pipeline/stages/stages.js");
    return stageRoute(source, (opened) => runStage(opened, stage), call);
  });
}

/** All four stages, skipping what is up to date. Gives the document that `tailnest run --json` prints. */
export function run(pipeline: PipelineSource, options: RunOptions = {}): Promise<Results> {
  return start("run", pipeline, options);
}

/** Writes the dataset: the outer scenarios and their noisy losses. */
export function generate(pipeline: PipelineSource, options: RunOptions = {}): Promise<Results> {
  return start("generate", pipeline, options);
}

/** Fits the proxies to the stored dataset, and saves them. */
export function train(pipeline: PipelineSource, options: RunOptions = {}): Promise<Results> {
  return start("train", pipeline, options);
}

/** Runs stage two with the stored proxies. It does not read the true losses. */
export function estimate(pipeline: PipelineSource, options: RunOptions = {}): Promise<Results> {
  return start("estimate", pipeline, options);
}

/** Sets the stored proxies and estimates beside the true losses, and writes the report. */
export function evaluate(pipeline: PipelineSource, options: RunOptions = {}): Promise<Results> {
  return start("evaluate", pipeline, options);
}
