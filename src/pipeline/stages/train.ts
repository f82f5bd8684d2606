// The second stage: each proxy's loss for every scenario.

import { join } from "node:path";
import { firstDifference, ifUsable, requireSettings } from "../../compute/workspace.js";
import { HopelessError, InputError } from "../../input/error.js";
import { writeWholeFolder } from "../../io/atomic.js";
import { digestFile } from "../../io/checksum.js";
import { columnMoments, meanSquaredError, range } from "../../math/moments.js";
import { blendLosses, blendOf, weighLabels } from "../../proxies/blend.js";
import { summariseReturns, summariseSeries } from "../../proxies/familiarity.js";
import { kindOf, OWN_KIND, type ProxySettings, pilotOf, usesStageOne } from "../../proxies/kinds.js";
import { learn } from "../../proxies/learn.js";
import type { ProxyContext, TrainingData } from "../../proxies/proxy.js";
import { listed } from "../../text/wording.js";
import type { Run } from "../run.js";
import { type LossFileOptions, readLossFile } from "../store/loss-file.js";
import { readLosses, type StoredLosses, writeLosses } from "../store/losses.js";
import { readOwnLosses } from "../store/own-losses.js";
import {
  locateModel,
  type OpenedProxy,
  openModel,
  type ProxyRecord,
  predictWithSaved,
  readSavedProxy,
  requireFit,
  requireIndices,
  requireMonths,
  type SavedProxy,
  writeSavedProxy,
} from "../store/saved-proxy.js";
import type { Dataset } from "./generate.js";
import { labelNoiseOf } from "./label-noise.js";

export interface ReadyProxy {
  readonly settings: ProxySettings;
  readonly saved: SavedProxy;
  /** The proxy's loss for each scenario of the dataset. */
  readonly losses: Float64Array;
}

/** The saved model that a proxy names under `load` or `from`, if any. */
export async function openSource(run: Run, { type, name, load, from }: ProxySettings): Promise<OpenedProxy | null> {
  const folder = load ?? from;
  if (folder === undefined) return null;
  const saved = await openModel(folder);
  if (saved.type !== type)
    throw new InputError(`the proxy ${name} has type ${type}, but ${folder} holds a model of type ${saved.type}.`);
  if (run.model) requireFit(folder, saved, run.model);
  return saved;
}

function predictionOptions({ column, sheet }: ProxySettings): LossFileOptions {
  return { column, sheet, sheetOption: "proxies.N.sheet", noun: "prediction" };
}

/** Finds a file of predictions that cannot be read, before any long work. */
export async function checkProxyFiles({ pipeline }: Run): Promise<void> {
  for (const proxy of pipeline.proxies)
    if (proxy.file !== undefined) await readLossFile(proxy.file, predictionOptions(proxy));
}

async function settingsOf(run: Run, dataset: Dataset, proxy: ProxySettings): Promise<Record<string, unknown>> {
  const { name: _, [OWN_KIND]: __, ...keys } = proxy;
  const from = (await openSource(run, proxy))?.fingerprint;
  // A user's file counts by its contents, not by its path.
  const blend = blendOf(proxy);
  const files = {
    ...(proxy.file !== undefined && { file: await digestFile(proxy.file) }),
    ...(blend?.lossFile !== undefined && { blend: { ...blend, lossFile: await digestFile(blend.lossFile) } }),
  };
  return {
    ...(usesStageOne(proxy) ? dataset.settings : dataset.scenarioSettings),
    ...(pilotOf(proxy, dataset.scenarios.count) && { seed: run.pipeline.seed }),
    proxy: { ...keys, ...files, from },
  };
}

function predictionFile(folder: string, settings: object): StoredLosses {
  return { path: join(folder, "predictions.arrow"), kind: "predictions", settings };
}

function fitOf({ labels, split }: TrainingData, losses: Float64Array): ProxyRecord["fit"] {
  const labelVariance = columnMoments(labels, 1, split.train).sd[0] ** 2 || 1;
  const [train, test] = [split.train, split.test].map((rows) => meanSquaredError(losses, labels, rows) / labelVariance);
  return { labelVariance, train, test };
}

/** A blend trusts a saved model not to have seen these labels. The first scenarios of a seed are always the same. */
function warnIfSeen(run: Run, dataset: Dataset, { name, load, from }: ProxySettings, saved: SavedProxy): void {
  const [theirs, ours] = [saved.settings, dataset.settings].map((settings) => {
    const { proxy: _, scenarios, ...rest } = settings as { proxy?: object; scenarios?: object };
    return { ...rest, scenarios: { ...scenarios, count: null } };
  });
  if (firstDifference(theirs, ours) !== null) return;
  run.warnings.push(
    `the model ${load ?? from} was trained on some of these very labels, so the blend ${name} gives them too little weight. Choose another seed.`,
  );
}

async function loadProxy(run: Run, dataset: Dataset, settings: ProxySettings, folder: string): Promise<ReadyProxy> {
  const { scenarios, stageOne } = dataset;
  const saved = (await openSource(run, settings)) as OpenedProxy;
  run.reuse.credit(`proxy ${settings.name}`, saved.stamp);
  return run.step(`proxy ${settings.name}`, async (step) => {
    const context = { ...step, seed: run.pipeline.seed, model: run.model, snapshot: undefined };
    const { losses, warnings } = await predictWithSaved(folder, saved, scenarios, run.model?.settings ?? null, context);
    run.warnings.push(...warnings);
    const wanted = blendOf(settings);
    if (!wanted || !stageOne) return { settings, saved: { ...saved, blend: undefined }, losses };
    warnIfSeen(run, dataset, settings, saved);
    const blend = weighLabels(stageOne.labels, losses, await labelNoiseOf(run, dataset, wanted, step));
    return {
      settings,
      saved: { ...saved, blend, fit: fitOf(stageOne, losses) },
      losses: blendLosses(stageOne.labels, losses, blend),
    };
  });
}

type Made = Pick<SavedProxy, "state" | "files" | "parameters" | "history" | "effectiveSampleSize" | "blend"> & {
  losses: Float64Array;
  /** Before any blend. A blend holds the labels, so its own distance from them says nothing. */
  plainLosses: Float64Array;
};

async function readPredictions(
  run: Run,
  { ids, scenarios: { count } }: Dataset,
  proxy: ProxySettings,
): Promise<Float64Array | undefined> {
  if (proxy.file === undefined) return undefined;
  return readOwnLosses(proxy.file, { ids, count }, range(0, count), run, predictionOptions(proxy));
}

async function openStart(run: Run, dataset: Dataset, settings: ProxySettings): Promise<SavedProxy | undefined> {
  const { from } = settings;
  const start = await openSource(run, settings);
  if (!start || from === undefined) return undefined;
  requireMonths(from, start, dataset.scenarios.months);
  const unread = requireIndices(from, start, dataset.scenarios);
  if (unread.length > 0)
    throw new InputError(`the model ${from} has no inputs for ${listed(unread)}, so training cannot start from it.`);
  if (blendOf(settings)) warnIfSeen(run, dataset, settings, start);
  return start;
}

async function fitAndPredict(
  run: Run,
  dataset: Dataset,
  settings: ProxySettings,
  context: ProxyContext,
): Promise<Made> {
  const { scenarios, stageOne } = dataset;
  const kind = kindOf(settings);
  if ("rank" in kind) {
    const predictions = await readPredictions(run, dataset, settings);
    const { losses, effectiveSampleSize } = await kind.rank(
      { scenarios, model: run.model, stageOne, predictions, settings },
      context,
    );
    return { losses, plainLosses: losses, effectiveSampleSize, state: null, files: {}, parameters: 0, history: [] };
  }
  if (!stageOne) throw new Error("a trained proxy needs stage one");
  const start = await openStart(run, dataset, settings);
  const blend = blendOf(settings);
  const evidence = blend ? await labelNoiseOf(run, dataset, blend, context) : undefined;
  const { fitted, ...learned } = await learn({ kind, settings, data: stageOne, start, evidence }, context);
  return { ...fitted, history: [...fitted.history], ...learned };
}

async function makeProxy(run: Run, dataset: Dataset, settings: ProxySettings): Promise<ReadyProxy> {
  const { scenarios, stageOne } = dataset;
  const { backend } = run.resources;
  const stored = await settingsOf(run, dataset, settings);
  return run.step(`proxy ${settings.name}`, async (step) => {
    // Nothing tells whether a caller's own code has changed, so none of its work is used again.
    const snapshot = settings[OWN_KIND] ? undefined : step.snapshot([stored, backend]);
    const context = { ...step, seed: run.pipeline.seed, model: run.model, snapshot };
    const { losses, plainLosses, ...made } = await fitAndPredict(run, dataset, settings, context);
    if (!losses.every(Number.isFinite))
      throw new HopelessError(`the proxy ${settings.name} gives no finite loss for some scenarios.`);
    const fit = stageOne && usesStageOne(settings) ? fitOf(stageOne, plainLosses) : null;
    const { months } = scenarios;
    const saved = {
      type: settings.type,
      settings: stored,
      backend,
      months,
      fit,
      returns: summariseReturns(scenarios),
      series: summariseSeries(scenarios),
      ...made,
    };
    await writeWholeFolder(proxyFolder(run, settings), async (folder) => {
      await writeSavedProxy(folder, saved);
      await writeLosses(predictionFile(folder, stored), dataset, { losses });
    });
    return { settings, saved, losses };
  });
}

export function proxyFolder({ workspace }: Run, { name, load }: ProxySettings): string {
  return load === undefined ? join(workspace.models, name) : locateModel(load);
}

/** The stored proxy, which must fit the pipeline, and have been trained on `backend` if that is given. */
export async function openProxy(
  run: Run,
  dataset: Dataset,
  settings: ProxySettings,
  backend?: string,
): Promise<ReadyProxy> {
  const folder = proxyFolder(run, settings);
  if (settings.load !== undefined) return loadProxy(run, dataset, settings, folder);
  const wanted = await settingsOf(run, dataset, settings);
  const saved = await readSavedProxy(folder);
  requireSettings(`the model ${folder}`, saved.settings, wanted);
  if (backend) requireSettings(`the model ${folder}`, { backend: saved.backend }, { backend });
  const { losses } = await readLosses(predictionFile(folder, wanted), dataset);
  run.reuse.admit(`proxy ${settings.name}`, saved.stamp, wanted);
  return { settings, saved, losses };
}

/** Each stored proxy that is up to date, and the others fitted and stored. */
export async function train(run: Run, dataset: Dataset): Promise<ReadyProxy[]> {
  const { proxies } = run.pipeline;
  const ready: ReadyProxy[] = [];
  // Files go first, so that a wrong id is found before any long training.
  for (const settings of proxies.toSorted((a, b) => Number(a.file === undefined) - Number(b.file === undefined))) {
    const stored = settings[OWN_KIND]
      ? null
      : await ifUsable(() => openProxy(run, dataset, settings, run.resources.backend));
    if (stored) run.skip(`proxy ${settings.name}`);
    ready[proxies.indexOf(settings)] = stored ?? (await makeProxy(run, dataset, settings));
  }
  return ready;
}
