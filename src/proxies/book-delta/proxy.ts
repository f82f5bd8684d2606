// The delta proxy of a book: a network gives one policy's Greeks, and model points turn them into a scenario's loss.

import { inBatches } from "../../compute/batches.js";
import { FEATURES } from "../../hedging/book/features.js";
import type { HedgedBook } from "../../hedging/book/hedged-book.js";
import type { ModelPoints } from "../../hedging/book/model-points.js";
import { pack } from "../../io/packing.js";
import { indexNames } from "../../markets/book-market.js";
import { withIndices } from "../../markets/scenario-set/indices.js";
import { type ScenarioSource, type Scenarios, selectScenarios } from "../../markets/scenarios.js";
import { mean, range } from "../../math/moments.js";
import { rankDescending } from "../../risk/tail.js";
import { type FittedProxy, type ProxyContents, type ProxyContext, partOf, type TrainingData } from "../proxy.js";
import { doubtsAboutBook } from "./familiarity.js";
import { architectureOf, type BookDelta, type BookDeltaState, POINTS_FILE, readBookDelta } from "./saved.js";
import { BOOK_DELTA, type BookDeltaSettings } from "./schema.js";
import type { PointsTask } from "./worker.js";

/** Model points times scenarios in a task, which keep it to about a second. */
const TASK_POINTS = 4096;
/** The share of the model points that screens the scenarios. */
const SCREEN_POINTS = 0.25;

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
  const state: BookDeltaState = { units: [...units], features: FEATURES, ranges, modelPoints, screen: settings.screen };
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
  rows: Int32Array,
  { pool, onProgress }: ProxyContext,
): Promise<Float64Array> {
  const scenarios = withIndices(given, indexNames(points.setup.market), "the scenarios");
  const losses = new Float64Array(rows.length);
  await inBatches(
    { executor: { slots: pool.threads + 1 }, onProgress: (share) => onProgress(share, "model points") },
    rows.length,
    { most: TASK_POINTS / points.weights.length, fewestBatches: 8 },
    (first, end) =>
      pool.run<PointsTask, Float64Array>("proxies/book-delta/worker.js", {
        ...{ points, units, weights },
        scenarios: selectScenarios(scenarios, rows.subarray(first, end)),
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
  const { modelPoints, screen = 1 } = saved;
  const every = range(0, scenarios.count);
  const points = await pointsFor(saved, scenarios, context);
  if (screen === 1 || !context.model?.book) return lossesOf({ ...saved, points }, scenarios, every, context);

  const split = SCREEN_POINTS / (SCREEN_POINTS + screen);
  const few = await pointsFor({ ...saved, modelPoints: Math.ceil(SCREEN_POINTS * modelPoints) }, scenarios, context);
  const rough = await lossesOf({ ...saved, points: few }, scenarios, every, partOf(context, 0, split));
  const worst = rankDescending(rough)
    .subarray(0, Math.ceil(screen * scenarios.count))
    .sort();
  const fine = await lossesOf({ ...saved, points }, scenarios, worst, partOf(context, split, 1));
  // The others take the mean gap between the two sets of points, so that all are on one scale.
  const gap = mean(fine.map((loss, at) => loss - rough[worst[at]]));
  const losses = rough.map((loss) => loss + gap);
  for (const [at, row] of worst.entries()) losses[row] = fine[at];
  return losses;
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
  const { units, steps, modelPoints, screen } = { ...BOOK_DELTA, ...settings };
  const passes = screen < 1 ? SCREEN_POINTS + screen : 1;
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
    await lossesOf({ units, weights, points }, scenarios, range(0, scenarios.count), context);
    const training = settings.load === undefined ? ((trained - start) * steps) / TRIAL.steps : 0;
    total = (training + ((performance.now() - trained) * count * passes) / scenarios.count) / 1000;
  }
  return total;
}
