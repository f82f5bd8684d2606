// A company's set of scenario files into one dataset.

import { z } from "zod";
import { InputError } from "../input/error.js";
import { ArrowFile } from "../io/arrow-file.js";
import { requireTarget } from "../io/destination.js";
import { type BookMarketSettings, bookMarketSchema } from "../markets/book-market.js";
import { type ReadingOptions, readingOptionsOf } from "../markets/reading.js";
import { exportedSet } from "../markets/scenario-set/exported.js";
import { marketGapWarnings } from "../markets/scenario-set/market-gap.js";
import { readScenarioSet, remarksOn, type SeriesReading } from "../markets/scenario-set/read.js";
import {
  pathsOfSet,
  rawSourcesOf,
  type ScenarioSetKeys,
  setFaults,
  settingsOfSet,
} from "../markets/scenario-set/schema.js";
import { type SetSummary, summarise } from "../markets/scenario-set/summary.js";
import { loadSpec } from "../spec/load.js";
import { DATASET_EXTENSIONS } from "./convert.js";
import { pipelineKind } from "./spec/load.js";
import { pipelineSchema } from "./spec/schema.js";
import { copyScenarios, writeDatasetFile } from "./store/dataset-file.js";

export interface ImportedSet extends SetSummary {
  readonly series: readonly SeriesReading[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Of a pipeline or any other spec, the keys that describe its scenarios. */
const setKind = {
  ...pipelineKind,
  schema: z.object({ scenarios: pipelineSchema.shape.scenarios, market: bookMarketSchema.optional() }),
  alternatives: { scenarios: pipelineKind.alternatives.scenarios },
};

async function describedSet(
  path: string,
  options: ReadingOptions,
): Promise<{ keys: ScenarioSetKeys; market?: BookMarketSettings } | null> {
  if (!/\.(ya?ml|json)$/i.test(path)) {
    await ArrowFile.openIfDataset(path);
    const keys = options.column === undefined && (await exportedSet(path, options.sheet));
    return keys ? { keys } : null;
  }
  const { scenarios, market } = await loadSpec(setKind, path);
  const [fault] = scenarios.files
    ? setFaults(scenarios)
    : ["has no scenarios.files to import. For one index, name its table instead."];
  if (fault) throw new InputError(`${path}: ${fault}`);
  const [raw] = rawSourcesOf(scenarios);
  if (raw) throw new InputError(`${path}: ${raw.key} is raw, but a dataset holds indices. Run the pipeline as it is.`);
  return { keys: { ...scenarios, ...readingOptionsOf(options) }, market };
}

/** Imports the set that a spec describes, or that tailnest exported. Gives null for any other table. */
export async function importSet(
  path: string,
  to: string,
  options: ReadingOptions & { readonly months?: number },
): Promise<ImportedSet | null> {
  await requireTarget(to, DATASET_EXTENSIONS, path);
  const described = await describedSet(path, options);
  if (!described) return null;
  const { keys, market } = described;
  for (const source of pathsOfSet(keys)) await requireTarget(to, DATASET_EXTENSIONS, source);
  const set = await readScenarioSet(keys, { months: options.months });
  const { scenarios, ids, series } = set;
  const summary = summarise(scenarios);
  const { notes, warnings } = remarksOn(set);
  if (market) warnings.push(...(await marketGapWarnings(summary, market)));
  await writeDatasetFile(to, { scenarios: await settingsOfSet(keys) }, ids, (take) => copyScenarios(scenarios, take));
  return { ...summary, series, notes, warnings };
}
