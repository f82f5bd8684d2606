import type { ResourceOptions } from "../compute/resources.js";
import { InputError } from "../input/error.js";
import type { Results } from "../pipeline/report/results.js";
import { Run } from "../pipeline/run.js";
import { completePipeline, loadPipeline, pipelineKind } from "../pipeline/spec/load.js";
import { runStage, type Stage } from "../pipeline/stages/stages.js";
import { checkSpec } from "../spec/load.js";
import { overrideOf } from "../spec/overrides.js";
import { type ComputeOptions, requireKnownOptions, withOptions } from "./options.js";

/** A file's path, a built-in pipeline's name, or an object with a pipeline file's keys. */
export type PipelineSource = string | Readonly<Record<string, unknown>>;

export interface RunOptions extends ComputeOptions, Pick<ResourceOptions, "out" | "queue"> {
  /** Values by key, as with --set: `{ "scenarios.count": 2000 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Overrides the pipeline's seed. */
  readonly seed?: number;
  /** Hears what the command line would remark, such as how a file was read. */
  onNote?(text: string): void;
}

async function start(stage: Stage, source: PipelineSource, options: RunOptions): Promise<Results> {
  requireKnownOptions(options, ["out", "queue", "set", "seed", "onNote"]);
  if (typeof source !== "string" && Object.prototype.toString.call(source) !== "[object Object]") {
    throw new InputError("the pipeline must be a path, a built-in pipeline's name, or an object of its keys.");
  }
  const { set, seed } = options;
  const overrides = Object.entries({ ...set, ...(seed !== undefined && { seed }) }).map(([key, value]) =>
    overrideOf(key, value),
  );
  const pipeline =
    typeof source === "string"
      ? await loadPipeline(source, overrides)
      : completePipeline(
          checkSpec(pipelineKind, { name: "pipeline", ...source }, "the pipeline", overrides),
          "the pipeline",
        );
  return withOptions(options, stage, (resources) => runStage(new Run(pipeline, resources), stage));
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
