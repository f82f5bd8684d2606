// What a run from scratch would cost, from a short measurement on this machine. It writes nothing.

import { availableParallelism } from "node:os";
import { type HedgedModel, offered } from "../hedging/model.js";
import { freeBytes } from "../io/atomic.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import { type Scenarios, selectScenarios } from "../markets/scenarios.js";
import { range } from "../math/moments.js";
import { defaultAuditSize } from "../procedures/audit.js";
import { largestAutoCount } from "../procedures/auto-margin.js";
import { mostRefined } from "../procedures/cross-fit.js";
import { blendOf } from "../proxies/blend.js";
import { type ProxySettings, pilotOf, proxyKind } from "../proxies/kinds.js";
import { splitRows } from "../proxies/split.js";
import { chosenCount } from "../risk/tail.js";
import type { Forecast, StepForecast } from "./report/forecast.js";
import type { Run } from "./run.js";
import { levelsOf, type Pipeline } from "./spec/pipeline.js";
import { generateStep, stageOnePlan } from "./stages/generate.js";
import { importedScenarios } from "./stages/origin.js";
import { checkBeforeWork, type Stage } from "./stages/stages.js";
import { openSource } from "./stages/train.js";
import { datasetBytes } from "./store/dataset-file.js";

const PROXY_SAMPLE_ROWS = [160, 640];
// Peak memory, fitted to runs of gmwb-fast and gmwb-paper.
const BASE_BYTES = 220e6;
const THREAD_BYTES = 60e6;
const NETWORK_THREAD_BYTES = 120e6;
const SCENARIO_BYTES = 500;
/** The files other than the dataset, for each scenario and then for each of its proxies. */
const DISK_BYTES = [120, 35];

/** Fits the proxy to two small samples, for one epoch, and extends the line through their times. */
async function proxySeconds(run: Run, proxy: ProxySettings, sample: Scenarios, count: number): Promise<number> {
  if (proxy.file !== undefined) return 0;
  const kind = proxyKind(proxy.type);
  const { model } = run;
  const plan = stageOnePlan(run.pipeline);
  const loaded = proxy.load === undefined ? null : await openSource(run, proxy);
  const context = { ...run.resources, seed: 0, onProgress: () => {} };
  const times = [];
  // The first fit only warms the threads up.
  for (const rows of [PROXY_SAMPLE_ROWS[0], ...PROXY_SAMPLE_ROWS]) {
    const scenarios = selectScenarios(
      sample,
      range(0, rows).map((row) => row % sample.count),
    );
    const labels = new Float64Array(rows).map((_, row) => scenarios.returns[row * sample.months]);
    const simulation = model && plan && { model, plan, deltas: scenarios.returns };
    const stageOne = { scenarios, labels, simulation, split: splitRows(rows, 0) };
    const start = performance.now();
    if ("rank" in kind)
      await kind.rank(
        { scenarios, model, stageOne, settings: { ...proxy, scenarios: PROXY_SAMPLE_ROWS[0], innerPaths: 1 } },
        context,
      );
    else if (loaded) await kind.predict(loaded, scenarios, context);
    else await kind.fit({ ...proxy, epochs: 1, learningRate: 1e-6 }, stageOne, context);
    times.push((performance.now() - start) / 1000);
  }
  const [small, large] = PROXY_SAMPLE_ROWS;
  const epochs = !loaded && "epochs" in proxy ? Number(proxy.epochs) : 1;
  // Each fold of a blend leaves some rows out, so that with the main fit they cost about one fit each.
  const fits = loaded ? 1 : (blendOf(proxy)?.folds ?? 1);
  return times[0] + (Math.max(0, times[2] - times[1]) / (large - small)) * count * epochs * fits;
}

/** Scenarios × inner paths in stage two. Each further proxy is taken to add half as many scenarios as the first. */
function stageTwoPaths(pipeline: Pipeline, count: number): [scenarios: number, innerPaths: number][] {
  const { margins, auto, innerPaths, budget, audit = defaultAuditSize(count), estimator } = pipeline.stageTwo;
  const sizes = levelsOf(pipeline).flatMap((level) =>
    margins === "auto"
      ? largestAutoCount(level, auto, count)
      : margins.map((margin) => chosenCount(level, margin, count)),
  );
  const spread = (size: number): number =>
    Math.min(count, Math.round(((size + audit) * (1 + pipeline.proxies.length)) / 2));
  if (budget !== undefined) return sizes.map((size) => [spread(size), Math.floor(budget / size)]);
  if (innerPaths === undefined) return [];
  const nearVar = estimator === "cross-fit" ? levelsOf(pipeline).map((level) => mostRefined(level, count)) : [];
  const extra = nearVar.reduce((sum, size) => sum + size, 0);
  return (estimator === "mixture-lr" ? sizes : [Math.max(...sizes)]).map((size) => [spread(size) + extra, innerPaths]);
}

export async function forecast(run: Run, stage: Stage): Promise<Forecast> {
  await checkBeforeWork(run);
  const { pipeline, model, resources } = run;
  const does = (own: Stage): boolean => stage === own || stage === "run";
  const imported = (await importedScenarios(run))?.scenarios;
  const count = imported?.count ?? pipeline.scenarios.count ?? 0;
  const rows = Math.min(count, PROXY_SAMPLE_ROWS[1]);
  const sample = imported ? selectScenarios(imported, range(0, rows)) : (model as HedgedModel).draw(0, rows);
  const { threads } = resources.pool;
  const cores = Math.min(threads, availableParallelism());
  const steps: StepForecast[] = [];

  async function addSimulation(step: string, scenarios: number, innerPaths: number): Promise<void> {
    if (!model || scenarios === 0) return;
    const plan = innerPaths === 0 ? null : { innerPaths, sampling: pipeline.sampling, stream: ["forecast"] };
    const seconds = (scenarios * (await model.secondsPerScenario(plan))) / cores;
    steps.push({ step, pathSteps: plan ? scenarios * model.pathSteps(plan) : 0, seconds });
  }

  const stageOnePaths = stageOnePlan(pipeline)?.innerPaths ?? 0;
  if (does("generate")) await addSimulation(generateStep(pipeline), count, stageOnePaths);
  for (const proxy of does("train") ? pipeline.proxies : []) {
    const pilot = pilotOf(proxy, count);
    if (pilot) await addSimulation(`pilot of ${proxy.name}`, pilot.scenarios, pilot.innerPaths);
    steps.push({ step: `proxy ${proxy.name}`, pathSteps: 0, seconds: await proxySeconds(run, proxy, sample, count) });
  }
  if (does("estimate")) {
    const sizes = stageTwoPaths(pipeline, count);
    for (const [scenarios, innerPaths] of sizes) await addSimulation("stage two", scenarios, innerPaths);
    const { standard } = pipeline;
    const shared =
      pipeline.stageTwo.estimator !== "mixture-lr" && sizes.find(([, paths]) => paths === standard?.innerPaths);
    if (standard) await addSimulation("standard procedure", count - (shared ? shared[0] : 0), standard.innerPaths);
  }
  if (does("evaluate") && pipeline.truth.method === "simulation")
    await addSimulation("true losses", count, pipeline.truth.innerPaths);
  if (does("evaluate") && pipeline.truth.method === "grid") {
    const { fixed, perScenario } = await offered(model?.exact).seconds(sample);
    steps.push({ step: "true losses", pathSteps: 0, seconds: fixed + (perScenario * count) / cores });
  }

  const hasNetwork = pipeline.proxies.some((proxy) => "epochs" in proxy);
  const poolsAll = pipeline.proxies.some(({ type }) => type === "mixture-lr");
  const cellBytes = (imported ? 4 : 0) + (poolsAll ? 16 : 0);
  const dataset = datasetBytes(count, sample.months, sample.regimes !== null, stageOnePaths > 0);
  return {
    schemaVersion: SCHEMA_VERSION,
    name: pipeline.name,
    scenarios: count,
    threads,
    steps,
    pathSteps: steps.reduce((sum, step) => sum + step.pathSteps, 0),
    seconds: steps.reduce((sum, step) => sum + step.seconds, 0),
    memoryBytes:
      BASE_BYTES +
      threads * (THREAD_BYTES + (hasNetwork ? NETWORK_THREAD_BYTES : 0)) +
      count * (SCENARIO_BYTES + cellBytes * sample.months),
    diskBytes: dataset + count * (DISK_BYTES[0] + DISK_BYTES[1] * pipeline.proxies.length),
    checkpointBytes: dataset,
    freeDiskBytes: freeBytes(resources.root),
  };
}
