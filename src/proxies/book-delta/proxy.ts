// The delta proxy of a book: a network gives one policy's Greeks, and model points turn them into a scenario's loss.
import { inBatches } from "../../compute/batches.js";
import { FEATURES } from "../../hedging/book/features.js";
import type { HedgedBook } from "../../hedging/book/hedged-book.js";
import type { ModelPoints } from "../../hedging/book/model-points.js";
import { pack } from "../../io/packing.js";
import { indexNames } from "../../markets/book-market.js";
import { withIndices } from "../../markets/scenario-set/indices.js";
import { type ScenarioSource, type Scenarios, selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import type { FittedProxy, ProxyContents, ProxyContext, TrainingData } from "../proxy.js";
import { doubtsAboutBook } from "./familiarity.js";
import { architectureOf, type BookDelta, type BookDeltaState, POINTS_FILE, readBookDelta } from "./saved.js";
import { BOOK_DELTA, type BookDeltaSettings } from "./schema.js";
import type { PointsTask } from "./worker.js";

/** Model points times scenarios in a task, which keep it to about a second. */
const TASK_POINTS = 4096;

export async function fit(
  settings: BookDeltaSettings,
  { scenarios, split, simulation }: TrainingData,
  context: ProxyContext,
): Promise<FittedProxy> {
  if (!simulation) throw new Error("delta needs stage one's simulation");
  const { units, steps, modelPoints } = { ...BOOK_DELTA, ...settings };
  const points = await (simulation.model as HedgedBook).modelPoints(context, scenarios, modelPoints);
  const architecture = architectureOf(units);
  const { trainOnExamples } = await import("./train.js");
  const { weights, ranges, history } = await trainOnExamples(architecture, steps, simulation.deltas, split, context);
  const { modelFiles } = await import("../network/stock-model.js");
  const files = { ...(await modelFiles(architecture, 0, weights)), [POINTS_FILE]: pack(points) };
  const state: BookDeltaState = { units: [...units], features: FEATURES, ranges, modelPoints };
  return { state, files, parameters: weights.length, history };
}

/** Those of the book at hand. Without one, the saved ones. */
function pointsFor(
  saved: BookDelta,
  scenarios: ScenarioSource,
  context: ProxyContext,
): ModelPoints | Promise<ModelPoints> {
  const { model } = context;
  return model?.book ? (model as HedgedBook).modelPoints(context, scenarios, saved.modelPoints) : saved.points;
}

async function lossesOf(
  { units, weights, points }: Omit<PointsTask, "scenarios">,
  given: ScenarioSource,
  { pool, onProgress }: ProxyContext,
): Promise<Float64Array> {
  const scenarios = withIndices(given, indexNames(points.setup.market), "the scenarios");
  const losses = new Float64Array(scenarios.count);
  await inBatches(
    { executor: { slots: pool.threads + 1 }, onProgress: (share) => onProgress(share, "model points") },
    scenarios.count,
    { most: TASK_POINTS / points.weights.length, fewestBatches: 8 },
    (first, end) =>
      pool.run<PointsTask, Float64Array>("proxies/book-delta/worker.js", {
        ...{ points, units, weights },
        scenarios: selectScenarios(scenarios, range(first, end)),
      }),
    (batch, first) => losses.set(batch, first),
  );
  return losses;
}

export async function predict(
  proxy: ProxyContents,
  scenarios: ScenarioSource,
  context: ProxyContext,
): Promise<Float64Array> {
  const saved = readBookDelta(proxy);
  return lossesOf({ ...saved, points: await pointsFor(saved, scenarios, context) }, scenarios, context);
}

export async function doubts(
  proxy: ProxyContents,
  scenarios: ScenarioSource,
  context: ProxyContext,
): Promise<string[]> {
  const saved = readBookDelta(proxy);
  const points = await pointsFor(saved, scenarios, context);
  const ordered = withIndices(scenarios, indexNames(points.setup.market), "the scenarios");
  return doubtsAboutBook(saved, points, selectScenarios(ordered, [0]));
}

const TRIAL = { steps: 40, scenarios: 32 };

export async function seconds(
  settings: BookDeltaSettings & { readonly load?: string },
  sample: Scenarios,
  count: number,
  context: ProxyContext,
): Promise<number> {
  const { units, steps, modelPoints } = { ...BOOK_DELTA, ...settings };
  const model = context.model as HedgedBook;
  const points = await model.modelPoints(context, null, modelPoints);
  const { trainOnExamples } = await import("./train.js");
  const examples = new Float32Array(model.deltaCount).map((_, at) => 1 + (at % 7));
  const split = { train: range(0, 1), validation: range(0, 0), test: range(0, 0) };
  const scenarios = selectScenarios(sample, range(0, Math.min(sample.count, TRIAL.scenarios)));
  let total = 0;
  // The first round only warms the threads up.
  for (let round = 0; round < 2; round++) {
    const start = performance.now();
    const { weights } = await trainOnExamples(architectureOf(units), TRIAL.steps, examples, split, context);
    const trained = performance.now();
    await lossesOf({ units, weights, points }, scenarios, context);
    const training = settings.load === undefined ? ((trained - start) * steps) / TRIAL.steps : 0;
    total = (training + ((performance.now() - trained) * count) / scenarios.count) / 1000;
  }
  return total;
}
