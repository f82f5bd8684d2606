import { bookAlternatives } from "../../contracts/book/schema.js";
import { InputError } from "../../input/error.js";
import { loadSpec, type SpecKind } from "../../spec/load.js";
import type { Override } from "../../spec/overrides.js";
import { shippedModels } from "../store/saved-proxy.js";
import { bookFaults } from "./book-checks.js";
import { settingFaults, sizeFaults } from "./checks.js";
import { fillDefaults, isDrawn, type Pipeline } from "./pipeline.js";
import { type PipelineFile, pipelineSchema } from "./schema.js";

export const pipelineKind: SpecKind<PipelineFile> = {
  noun: "pipeline",
  folder: ".",
  schema: pipelineSchema,
  pathKeys: ["file", "files", "table", "yields", "lossFile", "load", "from"],
  shippedNames: shippedModels,
  bareWords: { truth: "method" },
  alternatives: {
    "": ["contract", "book"],
    ...bookAlternatives("book."),
    scenarios: ["count", "file", /^(files|yields|yieldType)$/],
    stageOne: ["innerPaths", "lossFile"],
    stageTwo: ["innerPaths", "budget", "lossFile"],
  },
};

/** Fills in the defaults, and refuses keys that do not go together. */
export function completePipeline(file: PipelineFile, source: string): Pipeline {
  if (file.stageOne.lossFile !== undefined && isDrawn(file) && !file.contract && !file.book) {
    throw new InputError(
      `${source}: stageOne.lossFile needs the scenarios that its losses belong to. Add scenarios.file or scenarios.files.`,
    );
  }
  const [misfit] = bookFaults(file);
  if (misfit) throw new InputError(`${source}: ${misfit}`);
  const pipeline = fillDefaults(file);
  const { count } = pipeline.scenarios;
  const [fault] = [
    ...settingFaults(pipeline),
    ...(count === undefined ? [] : sizeFaults(pipeline, count, "scenarios.count")),
  ];
  if (fault) throw new InputError(`${source}: ${fault}`);
  return pipeline;
}

/** Reads and checks a pipeline file, or the built-in pipeline of that name. */
export async function loadPipeline(source: string, overrides: readonly Override[] = []): Promise<Pipeline> {
  return completePipeline(await loadSpec(pipelineKind, source, overrides), source);
}
