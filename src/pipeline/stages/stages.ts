// The five commands, each as a choice of which stages to compute and which to find stored.

import { rm } from "node:fs/promises";
import { madeBy } from "../../compute/workspace.js";
import { InputError } from "../../input/error.js";
import { isSameFile } from "../../io/destination.js";
import { blendOf } from "../../proxies/blend.js";
import { requireBackend } from "../../proxies/network/backend.js";
import type { Results } from "../report/results.js";
import { recordTimes, reportFiles, writeReports } from "../report/write.js";
import type { Run } from "../run.js";
import { scenarioPaths } from "../spec/pipeline.js";
import { ownLossWarnings } from "../store/loss-doubts.js";
import { estimate, rerunPath } from "./estimate.js";
import { assembleResults } from "./evaluate.js";
import { datasetPath, generate, generateStep, openDataset } from "./generate.js";
import { originWarnings, requireSize } from "./origin.js";
import { checkProxyFiles, openProxy, openSource, proxyFolder, type ReadyProxy, train } from "./train.js";
import { trueLosses, truthPath } from "./truth.js";
import { type Stage, warnIfLong } from "./workload.js";

/** The stage that makes each kind of stored file. */
const MAKERS: Readonly<Record<string, Stage>> = {
  dataset: "generate",
  proxy: "train",
  "stage-two": "estimate",
  truth: "evaluate",
};

/** An input that the run also writes would be lost, and would never again match what was made from it. */
function requireSeparateInputs(run: Run): void {
  const { book, stageOne, stageTwo, proxies } = run.pipeline;
  const written = [
    datasetPath(run),
    truthPath(run),
    rerunPath(run),
    reportFiles(run).scenarios,
    reportFiles(run).estimates,
    ...proxies.flatMap((proxy) => (proxy.load === undefined ? proxyFolder(run, proxy) : [])),
  ];
  for (const input of [
    ...scenarioPaths(run.pipeline),
    book?.file,
    stageOne.lossFile,
    stageTwo.lossFile,
    ...proxies.flatMap((proxy) => [proxy.load ?? proxy.from, proxy.file, blendOf(proxy)?.lossFile]),
  ]) {
    if (input === undefined || !written.some((path) => isSameFile(path, input))) continue;
    throw new InputError(
      `this run reads ${input}, but would also write over it. Give the run another name, or use a copy.`,
    );
  }
}

/** Finds the faults that would otherwise show only after a long simulation. */
export async function checkBeforeWork(run: Run): Promise<void> {
  requireSeparateInputs(run);
  if (run.pipeline.scenarios.count !== undefined) requireSize(run, run.pipeline.scenarios.count);
  await requireBackend(run.resources.backend);
  for (const proxy of run.pipeline.proxies) await openSource(run, proxy);
}

async function runStages(run: Run, stage: Stage): Promise<Results> {
  const does = (own: Stage): boolean => stage === own || stage === "run";
  run.reuse.readOnly = Object.entries(MAKERS).flatMap(([kind, maker]) => (does(maker) ? [] : kind));

  let forecast: Promise<void> | undefined;
  const beforeWork = (count: number): Promise<void> => (forecast ??= warnIfLong(run, stage, count));
  const dataset = await (does("generate") ? generate(run, beforeWork) : madeBy("generate", () => openDataset(run)));
  await beforeWork(dataset.scenarios.count);
  run.skip(generateStep(run.pipeline));
  run.warnings.push(...(await originWarnings(run.pipeline, dataset.scenarios)));

  const proxies: ReadyProxy[] = does("train") ? await train(run, dataset) : [];
  if (stage === "estimate" || stage === "evaluate") {
    for (const settings of run.pipeline.proxies) {
      proxies.push(await madeBy("train", () => openProxy(run, dataset, settings)));
      run.skip(`proxy ${settings.name}`);
    }
  }

  // The plotting code loads while the threads simulate. A failure shows when the report asks for it.
  if (does("evaluate")) import("../report/run/page.js").catch(() => {});
  const hasStageTwo = does("estimate") || stage === "evaluate";
  const estimates = hasStageTwo
    ? await estimate(run, dataset, proxies, does("estimate"))
    : { tasks: [], standard: null, unhedged: null, rerun: null };
  const truth = does("evaluate") ? await trueLosses(run, dataset) : null;
  const findings = { dataset, proxies, estimates, truth };

  run.warnings.push(...ownLossWarnings(run, findings));
  const results = assembleResults(run, findings, {
    dataset: datasetPath(run),
    truth: truth && truthPath(run),
    ...(does("evaluate") ? reportFiles(run) : { report: null, results: null, scenarios: null, estimates: null }),
    rerun: estimates.rerun,
    models:
      stage === "generate"
        ? null
        : Object.fromEntries(proxies.map(({ settings }) => [settings.name, proxyFolder(run, settings)])),
  });
  await (does("evaluate") ? writeReports(run, findings, results) : recordTimes(run));
  // A list from other settings would pass for this run's.
  if (hasStageTwo && estimates.rerun === null) await rm(rerunPath(run), { force: true });
  return results;
}

export async function runStage(run: Run, stage: Stage): Promise<Results> {
  await checkBeforeWork(run);
  // A file of predictions is made from the dataset, so `generate` comes before it exists.
  if (stage !== "generate") await checkProxyFiles(run);
  run.warnings.push(...(run.model?.warnings ?? []));
  return run.exclusively(() => runStages(run, stage));
}
