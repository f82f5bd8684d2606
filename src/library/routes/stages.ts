import { Run } from "../../pipeline/run.js";
import { completePipeline, pipelineKind } from "../../pipeline/spec/load.js";
import type { Pipeline } from "../../pipeline/spec/pipeline.js";
import { loadSpec, type SpecSource, sourceName } from "../../spec/load.js";
import type { Override } from "../../spec/overrides.js";
import type { Caller } from "./caller.js";

/** Reads and checks a pipeline, and puts the caller's own proxies in the places of their stand-ins. */
export async function pipelineOf(
  source: SpecSource,
  overrides: readonly Override[],
  { ownProxies }: Caller,
): Promise<Pipeline> {
  const file = await loadSpec(pipelineKind, source, overrides);
  const proxies = file.proxies?.map((proxy) => (proxy.type === "labels" && ownProxies?.get(proxy.name)) || proxy);
  return completePipeline({ ...file, proxies }, sourceName(pipelineKind, source));
}

/** Opens a pipeline's run for `work`, which runs a stage of it or forecasts one. */
export async function stageRoute<Result>(
  source: SpecSource,
  work: (run: Run) => Promise<Result>,
  caller: Caller,
): Promise<Result> {
  const pipeline = await pipelineOf(source, caller.overrides, caller);
  return caller.withResources(async (resources) => work(await Run.open(pipeline, resources)));
}
