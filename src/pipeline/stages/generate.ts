// The first stage: outer scenarios and their noisy losses.

import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ifUsable, requireSettings } from "../../compute/workspace.js";
import type { DatasetBatch, HedgedModel } from "../../hedging/model.js";
import type { InnerPlan } from "../../hedging/plan.js";
import { InputError } from "../../input/error.js";
import { ArrowFile } from "../../io/arrow-file.js";
import { digestFile } from "../../io/checksum.js";
import { freeBytes } from "../../io/destination.js";
import { type Scenarios, selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import { usesStageOne } from "../../proxies/kinds.js";
import type { TrainingData } from "../../proxies/proxy.js";
import { splitRows } from "../../proxies/split.js";
import { formatBytes } from "../../text/format.js";
import type { Run } from "../run.js";
import type { Pipeline } from "../spec/pipeline.js";
import { LACKING } from "../store/corrections.js";
import {
  copyScenarios,
  datasetBytes,
  type NamedScenarios,
  scenariosIn,
  writeDatasetFile,
} from "../store/dataset-file.js";
import { lossSheet, readOwnLosses } from "../store/own-losses.js";
import { importedScenarios, originSettings, requireSize } from "./origin.js";

interface DatasetSettings {
  /** What the scenarios and the model depend on. */
  readonly scenarioSettings: object;
  /** Those, and what stage one depends on. */
  readonly settings: object;
}

export interface Dataset extends NamedScenarios, DatasetSettings {
  /** Null where no proxy needs stage one. */
  readonly stageOne: TrainingData | null;
  /** Null where there is no contract. */
  readonly unhedgedLosses: Float64Array | null;
}

export function datasetPath({ workspace }: Run): string {
  return join(workspace.datasets, "dataset.arrow");
}

/** Null where tailnest does not simulate stage one. */
export function stageOnePlan({
  seed,
  sampling,
  stageOne: { policies, innerPaths },
  proxies,
}: Pipeline): InnerPlan | null {
  return innerPaths !== undefined && proxies.some(usesStageOne)
    ? { ...(policies && { policies }), innerPaths, sampling, stream: [seed, "stage-one"] }
    : null;
}

export const PREPARING_STEP = "centring";

export function generateStep(pipeline: Pipeline): string {
  return stageOnePlan(pipeline) ? "stage one" : "scenarios";
}

/** A user's file counts by its contents, not by its path. */
export async function datasetSettings({ pipeline, model }: Pick<Run, "pipeline" | "model">): Promise<DatasetSettings> {
  const { seed, sampling, stageOne } = pipeline;
  const scenarios = await originSettings(pipeline);
  const scenarioSettings = { ...model?.settings, scenarios };
  if (!pipeline.proxies.some(usesStageOne)) return { scenarioSettings, settings: scenarioSettings };
  const labels =
    stageOne.lossFile === undefined ? stageOne : { ...stageOne, lossFile: await digestFile(stageOne.lossFile) };
  return { scenarioSettings, settings: { seed, ...scenarioSettings, sampling, stageOne: labels } };
}

/** The stored dataset, which must fit the pipeline. */
export async function openDataset(run: Run, known?: DatasetSettings): Promise<Dataset> {
  const { pipeline } = run;
  const path = datasetPath(run);
  const wanted = known ?? (await datasetSettings(run));
  const needsStageOne = pipeline.proxies.some(usesStageOne);
  // A stage one that nothing needs just now does no harm, and may have been costly.
  const unneeded = needsStageOne ? {} : { seed: undefined, sampling: undefined, stageOne: undefined };
  const file = await ArrowFile.open(path, "dataset", ({ settings }) =>
    requireSettings(path, { ...(settings as object), ...unneeded }, wanted.settings),
  );
  requireSize(run, file.rows);
  run.warn((file.stamp.doubts as string[] | undefined) ?? []);
  const lacking = { [LACKING]: run.reuse.admit(generateStep(pipeline), file.stamp, wanted.settings) };
  const inherited = {
    settings: { ...wanted.settings, ...lacking },
    scenarioSettings: { ...wanted.scenarioSettings, ...lacking },
  };
  const { scenarios, ids } = scenariosIn(file);
  const { model } = run;
  const plan = stageOnePlan(pipeline);
  const simulation = model && plan && { model, plan, deltas: file.reader("deltas", Float32Array) };
  const stageOne = needsStageOne
    ? { scenarios, labels: file.numbers("loss", Float64Array), simulation, split: splitRows(file.rows, pipeline.seed) }
    : null;
  return {
    ...inherited,
    scenarios,
    ids,
    stageOne,
    unhedgedLosses: model && file.numbers("unhedgedLoss", Float64Array),
  };
}

/** The dataset and its checkpoint lie on the disk together for a moment. Part of the checkpoint may be there already. */
function requireRoom({ pipeline, model, workspace }: Run, count: number, sample: Scenarios): void {
  const isDrawn = pipeline.scenarios.count !== undefined;
  const { months } = sample;
  const bytes = datasetBytes(count, sample, stageOnePlan(pipeline) ? (model?.deltaCount ?? 0) : 0);
  const saved = readdirSync(workspace.checkpoints).reduce(
    (sum, file) => sum + (statSync(join(workspace.checkpoints, file), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
  const needed = bytes + Math.max(0, bytes - (isDrawn ? 0 : 4 * count * months) - saved);
  const free = freeBytes(workspace.datasets);
  if (free === null || needed <= free) return;
  throw new InputError(
    `the dataset and its checkpoint need ${formatBytes(needed)}, but the disk of ${workspace.datasets} has ${formatBytes(free)} free. Lower scenarios.count, or choose another --out.`,
  );
}

/** Hears the number of scenarios, once that is known. */
type BeforeWork = (count: number) => Promise<void>;

async function writeDataset(run: Run, settings: object, beforeWork?: BeforeWork): Promise<void> {
  const { pipeline } = run;
  const { lossFile } = pipeline.stageOne;
  const { model } = run;
  const earlier = run.warnings.length;
  const imported = await importedScenarios(run);
  const { count = 0, seed = pipeline.seed } = pipeline.scenarios;
  const source = imported?.scenarios ?? { count, seed };
  requireRoom(
    run,
    source.count,
    imported ? selectScenarios(imported.scenarios, [0]) : (model as HedgedModel).draw(seed, 1),
  );
  await beforeWork?.(source.count);
  const naming = { ids: imported?.ids ?? null, count: source.count };
  const labels =
    lossFile === undefined
      ? null
      : await readOwnLosses(lossFile, naming, range(0, source.count), run, lossSheet(run, "stageOne"));
  const split = pipeline.proxies.some(usesStageOne) ? splitRows(source.count, pipeline.seed) : undefined;
  const doubts = run.warnings.slice(earlier);
  const { prepare } = model ?? {};
  if (prepare) await run.step(PREPARING_STEP, (workers) => prepare(workers, source));
  await run.step(generateStep(pipeline), (workers) =>
    writeDatasetFile(
      datasetPath(run),
      settings,
      naming.ids,
      async (append) => {
        const take = (batch: DatasetBatch, first: number): void =>
          append({ ...batch, losses: labels?.subarray(first, first + batch.scenarios.count) ?? batch.losses }, first);
        if (model) await model.generate(workers, source, stageOnePlan(pipeline), take);
        else if (imported) copyScenarios(imported.scenarios, take);
      },
      split,
      doubts,
    ),
  );
}

/** The stored dataset if it is up to date, and otherwise a new one. */
export async function generate(run: Run, beforeWork?: BeforeWork): Promise<Dataset> {
  const wanted = await datasetSettings(run);
  const stored = await ifUsable(() => openDataset(run, wanted));
  if (stored) run.skip(generateStep(run.pipeline));
  else await writeDataset(run, wanted.settings, beforeWork);
  return stored ?? openDataset(run, wanted);
}
