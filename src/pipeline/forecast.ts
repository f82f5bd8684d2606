// What a run from scratch would cost, from a short measurement on this machine. It writes nothing.

import { availableParallelism } from "node:os";
import { type HedgedModel, offered } from "../hedging/model.js";
import { freeBytes } from "../io/destination.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import { type Scenarios, selectScenarios } from "../markets/scenarios.js";
import { range } from "../math/moments.js";
import { blendOf } from "../proxies/blend.js";
import { type ProxySettings, proxyKind } from "../proxies/kinds.js";
import { splitRows } from "../proxies/split.js";
import type { Forecast, StepForecast } from "./report/forecast.js";
import type { Run } from "./run.js";
import { PREPARING_STEP, stageOnePlan } from "./stages/generate.js";
import { importedScenarios } from "./stages/origin.js";
import { checkBeforeWork } from "./stages/stages.js";
import { openSource } from "./stages/train.js";
import { STAGES, type Stage, secondsOf, simulationsOf } from "./stages/workload.js";
import { datasetBytes } from "./store/dataset-file.js";

const PROXY_SAMPLE_ROWS = [160, 640];
// Peak memory, fitted to runs of gmwb-fast and gmwb-paper.
const BASE_BYTES = 220e6;
const THREAD_BYTES = 60e6;
const NETWORK_THREAD_BYTES = 120e6;
const SCENARIO_BYTES = 500;
const BOOK_BYTES = 250e6;
const POLICY_BYTES = 2500;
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
  if (model?.book && "byPolicy" in kind && kind.byPolicy)
    return kind.byPolicy.seconds(proxy, sample, count, { ...context, model });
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

  async function addSimulations(made: Stage): Promise<void> {
    for (const simulation of simulationsOf(run, made, count)) {
      const { step, pathSteps } = simulation;
      const seconds = (await secondsOf(run, simulation)) / cores;
      const last = steps.at(-1);
      // A book's unhedged losses are part of its first step.
      if (made === "generate" && last?.step === step)
        steps[steps.length - 1] = { step, pathSteps, seconds: last.seconds + seconds };
      else steps.push({ step, pathSteps, seconds });
    }
  }

  if (model?.secondsBefore)
    steps.push({ step: PREPARING_STEP, pathSteps: 0, seconds: (await model.secondsBefore()) / cores });
  for (const made of STAGES.filter(does)) {
    await addSimulations(made);
    for (const proxy of made === "train" ? pipeline.proxies : [])
      steps.push({ step: `proxy ${proxy.name}`, pathSteps: 0, seconds: await proxySeconds(run, proxy, sample, count) });
  }
  if (does("evaluate") && pipeline.truth.method === "grid") {
    const { fixed, perScenario } = await offered(model?.exact).seconds(sample);
    steps.push({ step: "true losses", pathSteps: 0, seconds: fixed + (perScenario * count) / cores });
  }

  const hasNetwork = pipeline.proxies.some((proxy) => "epochs" in proxy || (pipeline.book && proxy.type === "delta"));
  const poolsAll = pipeline.proxies.some(({ type }) => type === "mixture-lr");
  const rowBytes = (imported ? datasetBytes(1, sample, 0) : 0) + (poolsAll ? 16 * sample.months : 0);
  const dataset = datasetBytes(count, sample, stageOnePlan(pipeline) ? (model?.deltaCount ?? 0) : 0);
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
      count * (SCENARIO_BYTES + rowBytes) +
      (model?.book ? BOOK_BYTES + model.book.policies * POLICY_BYTES : 0),
    diskBytes: dataset + count * (DISK_BYTES[0] + DISK_BYTES[1] * pipeline.proxies.length),
    checkpointBytes: dataset,
    freeDiskBytes: freeBytes(resources.root),
  };
}
