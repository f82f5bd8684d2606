// The second stage: each proxy's loss for every scenario.
import { join } from "node:path";
import { ifUsable, requireSettings } from "../../compute/workspace.js";
import { HopelessError, InputError } from "../../input/error.js";
import { writeWholeFolder } from "../../io/atomic.js";
import { columnMoments, meanSquaredError } from "../../math/moments.js";
import { summariseReturns, summariseSeries } from "../../proxies/familiarity.js";
import { type ProxySettings, proxyKind, usesStageOne } from "../../proxies/kinds.js";
import type { ProxyContext, TrainingData } from "../../proxies/proxy.js";
import { listed } from "../../text/wording.js";
import type { Run } from "../run.js";
import { readLosses, type StoredLosses, writeLosses } from "../store/losses.js";
import {
  locateModel,
  type OpenedProxy,
  openModel,
  type ProxyRecord,
  predictWithSaved,
  readSavedProxy,
  requireIndices,
  requireMonths,
  type SavedProxy,
  writeSavedProxy,
} from "../store/saved-proxy.js";
import type { Dataset } from "./generate.js";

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
  if (run.model) requireMonths(folder, saved, run.model.months);
  return saved;
}

async function settingsOf(run: Run, dataset: Dataset, proxy: ProxySettings): Promise<Record<string, unknown>> {
  const { name: _, ...keys } = proxy;
  const from = (await openSource(run, proxy))?.fingerprint;
  return { ...(usesStageOne(proxy) ? dataset.settings : dataset.scenarioSettings), proxy: { ...keys, from } };
}

function predictionFile(folder: string, settings: object): StoredLosses {
  return { path: join(folder, "predictions.arrow"), kind: "predictions", settings };
}

function fitOf({ labels, split }: TrainingData, losses: Float64Array): ProxyRecord["fit"] {
  const labelVariance = columnMoments(labels, 1, split.train).sd[0] ** 2 || 1;
  const [train, test] = [split.train, split.test].map((rows) => meanSquaredError(losses, labels, rows) / labelVariance);
  return { labelVariance, train, test };
}

async function loadProxy(
  run: Run,
  { scenarios }: Dataset,
  settings: ProxySettings,
  folder: string,
): Promise<ReadyProxy> {
  const saved = (await openSource(run, settings)) as OpenedProxy;
  const { losses, warnings } = await run.step(`proxy ${settings.name}`, (step) =>
    predictWithSaved(folder, saved, scenarios, run.model?.settings ?? null, {
      ...step,
      seed: run.pipeline.seed,
      snapshot: undefined,
    }),
  );
  run.warnings.push(...warnings);
  run.reuse.credit(`proxy ${settings.name}`, saved.stamp);
  return { settings, saved, losses };
}

type Made = Pick<SavedProxy, "state" | "files" | "parameters" | "history" | "effectiveSampleSize"> & {
  losses: Float64Array;
};

/** Training takes nearly all of a proxy's time, and predicting the rest. */
const TRAINING_SHARE = 0.95;

async function fitAndPredict(
  run: Run,
  { scenarios, stageOne }: Dataset,
  settings: ProxySettings,
  context: ProxyContext,
): Promise<Made> {
  const kind = proxyKind(settings.type);
  if ("rank" in kind) {
    const { losses, effectiveSampleSize } = await kind.rank({ scenarios, model: run.model, stageOne }, context);
    return { losses, effectiveSampleSize, state: null, files: {}, parameters: 0, history: [] };
  }
  if (!stageOne) throw new Error("a trained proxy needs stage one");
  const start = await openSource(run, settings);
  if (start && settings.from) {
    requireMonths(settings.from, start, scenarios.months);
    const unread = requireIndices(settings.from, start, scenarios);
    if (unread.length > 0)
      throw new InputError(
        `the model ${settings.from} has no inputs for ${listed(unread)}, so training cannot start from it.`,
      );
  }
  const part = (from: number, to: number): ProxyContext => ({
    ...context,
    onProgress: (share, detail) => context.onProgress(from + share * (to - from), detail),
  });
  const fitted = await kind.fit(settings, stageOne, part(0, TRAINING_SHARE), start ?? undefined);
  return {
    ...fitted,
    history: [...fitted.history],
    losses: await kind.predict(fitted, scenarios, part(TRAINING_SHARE, 1)),
  };
}

async function makeProxy(run: Run, dataset: Dataset, settings: ProxySettings): Promise<ReadyProxy> {
  const { scenarios, stageOne } = dataset;
  const { backend } = run.resources;
  const stored = await settingsOf(run, dataset, settings);
  return run.step(`proxy ${settings.name}`, async (step) => {
    const context = { ...step, seed: run.pipeline.seed, snapshot: step.snapshot([stored, backend]) };
    const { losses, ...made } = await fitAndPredict(run, dataset, settings, context);
    if (!losses.every(Number.isFinite))
      throw new HopelessError(`the proxy ${settings.name} gives no finite loss for some scenarios.`);
    const fit = stageOne && usesStageOne(settings) ? fitOf(stageOne, losses) : null;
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
      await writeLosses(predictionFile(folder, stored), dataset, losses);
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
  const proxies: ReadyProxy[] = [];
  for (const settings of run.pipeline.proxies) {
    const stored = await ifUsable(() => openProxy(run, dataset, settings, run.resources.backend));
    if (stored) run.skip(`proxy ${settings.name}`);
    proxies.push(stored ?? (await makeProxy(run, dataset, settings)));
  }
  return proxies;
}
