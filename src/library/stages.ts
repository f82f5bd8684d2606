import type { ResourceOptions } from "../compute/resources.js";
import { InputError } from "../input/error.js";
import type { Results } from "../pipeline/report/results.js";
import { Run } from "../pipeline/run.js";
import { completePipeline, pipelineKind } from "../pipeline/spec/load.js";
import { runStage } from "../pipeline/stages/stages.js";
import type { Stage } from "../pipeline/stages/workload.js";
import type { ProxySettings } from "../proxies/kinds.js";
import { checkSpec, loadSpec } from "../spec/load.js";
import { overrideOf } from "../spec/overrides.js";
import { type ComputeOptions, requireKnownOptions, withOptions } from "./options.js";
import { isOwnProxy, ownProxySettings } from "./own-proxy.js";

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
  const { set, seed, signal } = options;
  // A caller's own proxy is no plain data, so a built-in one stands in for it while the keys are checked.
  const own = new Map<string, ProxySettings>();
  function plain(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(plain);
    if (!isOwnProxy(value)) return value;
    const settings = ownProxySettings(value, signal);
    own.set(settings.name, settings);
    return { type: "labels", name: settings.name };
  }
  const keys = typeof source === "string" ? null : { name: "pipeline", ...source, proxies: plain(source.proxies) };
  const overrides = Object.entries({ ...set, ...(seed !== undefined && { seed }) }).map(([key, value]) =>
    overrideOf(key, plain(value)),
  );
  const label = keys ? "the pipeline" : String(source);
  const file = keys
    ? await checkSpec(pipelineKind, keys, label, overrides)
    : await loadSpec(pipelineKind, label, overrides);
  const proxies = file.proxies?.map((proxy) => (proxy.type === "labels" && own.get(proxy.name)) || proxy);
  const pipeline = completePipeline({ ...file, proxies }, label);
  return withOptions(options, stage, async (resources) => runStage(await Run.open(pipeline, resources), stage));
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
