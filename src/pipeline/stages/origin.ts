// Where a pipeline's scenarios come from: a seed, one file, or a set of files.

import { InputError } from "../../input/error.js";
import { digestFile } from "../../io/checksum.js";
import type { BookMarketSettings } from "../../markets/book-market.js";
import { readingOptionsOf } from "../../markets/reading.js";
import { settingsOfSet } from "../../markets/scenario-set/schema.js";
import { summarise } from "../../markets/scenario-set/summary.js";
import type { ScenarioSource } from "../../markets/scenarios.js";
import type { Run } from "../run.js";
import { sizeFaults } from "../spec/checks.js";
import { isDrawn, type Pipeline, scenarioPaths } from "../spec/pipeline.js";
import type { NamedScenarios } from "../store/dataset-file.js";

/** What the scenarios depend on, beside the model. A user's file counts by its contents, not by its path. */
export async function originSettings({ scenarios, seed }: Pipeline): Promise<object> {
  if (scenarios.files) return settingsOfSet(scenarios);
  if (scenarios.file === undefined) return { count: scenarios.count, seed: scenarios.seed ?? seed };
  return { file: await digestFile(scenarios.file), ...readingOptionsOf(scenarios) };
}

export function requireSize({ pipeline, model }: Run, count: number): void {
  const subject = isDrawn(pipeline) ? "scenarios.count" : `the number of scenarios in ${scenarioPaths(pipeline)[0]}`;
  const [fault] = sizeFaults(pipeline, count, subject, model?.book?.policies);
  if (fault) throw new InputError(fault);
}

async function readOrigin(run: Run): Promise<NamedScenarios> {
  const { pipeline, model } = run;
  const { file } = pipeline.scenarios;
  const given = await run.ownScenarios.take({ months: model?.months, indices: model?.indices });
  for (const [path, notes] of given.notes) run.hear(path, notes);
  if (given.description) run.resources.observer.note(given.description);
  const { indices = [] } = given.scenarios;
  if (pipeline.contract && indices.length > 1)
    throw new InputError(`${file} holds the indices ${indices.join(", ")}, but a contract follows only one.`);
  return given;
}

/** The pipeline's own scenarios, or null where it draws them. */
export async function importedScenarios(run: Run): Promise<NamedScenarios | null> {
  if (isDrawn(run.pipeline)) return null;
  const { scenarios, ids } = await readOrigin(run);
  requireSize(run, scenarios.count);
  return { scenarios: run.model?.hasRegimes === false ? { ...scenarios, regimes: null } : scenarios, ids };
}

/** Enough scenarios to judge their figures by. */
const SUMMARISED = 2000;

/** Warns where the user's scenarios are far from the market that the hedge assumes. */
export async function originWarnings(pipeline: Pipeline, scenarios: ScenarioSource): Promise<string[]> {
  const market = pipeline.market as BookMarketSettings | undefined;
  if (isDrawn(pipeline) || market?.type !== "indices") return [];
  const { marketGapWarnings } = await import("../../markets/scenario-set/market-gap.js");
  return marketGapWarnings(summarise(scenarios, SUMMARISED), market);
}
