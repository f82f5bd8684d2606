// Gathers what the reports show, and writes them.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { stringify } from "yaml";
import { z } from "zod";
import type { Workspace } from "../../compute/workspace.js";
import { makeModel } from "../../hedging/model.js";
import { ScenarioPath } from "../../hedging/path.js";
import { writeJsonFile, writeWholeFile } from "../../io/atomic.js";
import { writeCsv } from "../../io/csv-writer.js";
import { makeStamp } from "../../io/stamp.js";
import { VERSION } from "../../io/version.js";
import { selectScenarios } from "../../markets/scenarios.js";
import { rankDescending } from "../../risk/tail.js";
import { counted } from "../../text/wording.js";
import type { Run } from "../run.js";
import { modelOf, type Pipeline } from "../spec/pipeline.js";
import type { Findings } from "../stages/evaluate.js";
import { idOf } from "../store/own-losses.js";
import type { Results } from "./results.js";
import type { RunData, StepTime, WorstPath } from "./run-data.js";
import { scenarioColumns } from "./scenario-table.js";

const WORST_PATHS = 4;

export function reportFiles({ workspace: { reports } }: Run): { report: string; results: string; scenarios: string } {
  return {
    report: join(reports, "report.html"),
    results: join(reports, "results.json"),
    scenarios: join(reports, "scenarios.csv"),
  };
}

export function timesPath({ reports }: Workspace): string {
  return join(reports, "times.json");
}

export function settingsYaml(pipeline: Pipeline): string {
  return stringify(pipeline, { aliasDuplicateObjects: false });
}

function stageTwoLosses({ dataset, estimates }: Findings): Float64Array {
  const losses = new Float64Array(dataset.scenarios.count).fill(Number.NaN);
  const outcomes = estimates.tasks.flatMap(({ outcome }) => outcome ?? []);
  for (const outcome of outcomes.sort((a, b) => a.estimate.innerPaths - b.estimate.innerPaths)) {
    outcome.rows.forEach((row, at) => {
      losses[row] = outcome.losses[at];
    });
  }
  return losses;
}

/** The worst scenarios by the best losses at hand. */
function worstPaths(
  pipeline: Pipeline,
  { dataset, proxies, trueLosses }: Findings,
  accurate: Float64Array,
): WorstPath[] {
  const { scenarios, ids } = dataset;
  const model = modelOf(pipeline);
  const simulated = accurate.map((loss) => (Number.isNaN(loss) ? -Number.MAX_VALUE : loss));
  const losses = accurate.some(Number.isFinite) ? simulated : (trueLosses ?? proxies[0].losses);
  const rows = rankDescending(losses)
    .subarray(0, WORST_PATHS)
    .filter((row) => losses[row] > -Number.MAX_VALUE);
  return Array.from(rows, (row) => {
    const scenario = selectScenarios(scenarios, [row]);
    const named = { label: idOf({ ids }, row), loss: losses[row] };
    if (model) {
      const { index, fund, guarantee } = new ScenarioPath(makeModel(model)).project(scenario);
      return { ...named, index, fund, guarantee };
    }
    const index = new Float64Array(scenarios.months + 1).fill(1);
    scenario.returns.forEach((value, month) => {
      index[month + 1] = index[month] * Math.exp(value);
    });
    return { ...named, index, fund: null, guarantee: null };
  });
}

/**
 * Adds this run's times to those on file, and gives them for its steps. They have a file of their own so that the
 * results stay the same bit for bit.
 */
export async function recordTimes({ timings, workspace }: Run): Promise<StepTime[]> {
  const path = timesPath(workspace);
  const earlier = await readFile(path, "utf8")
    .then((text) => z.object({ seconds: z.record(z.string(), z.number()) }).parse(JSON.parse(text)).seconds)
    .catch((): Record<string, number> => ({}));
  const times = Array.from(timings, ([step, seconds]) => ({
    step,
    seconds: seconds ?? earlier[step] ?? null,
    reused: seconds === null,
  }));
  const known = times.flatMap(({ step, seconds }) => (seconds === null ? [] : [[step, seconds]]));
  await writeJsonFile(path, { ...makeStamp("times", null), seconds: { ...earlier, ...Object.fromEntries(known) } });
  return times;
}

function subjectOf(pipeline: Pipeline, months: number): string {
  const model = modelOf(pipeline);
  if (!model) return `Losses from your own model, over ${counted(months, "month")}`;
  const { contract, market } = model;
  const lapses = contract.lapse === "none" ? "" : ` with ${contract.lapse} lapses`;
  return `Delta-hedged ${contract.type.toUpperCase()}${lapses}, over ${counted(months, "month")}, in the ${market.type.toUpperCase()} market`;
}

async function gatherRunData(run: Run, findings: Findings, results: Results): Promise<RunData> {
  const { pipeline } = run;
  const { dataset, proxies, estimates, trueLosses } = findings;
  const accurate = stageTwoLosses(findings);
  return {
    results,
    settings: settingsYaml(pipeline),
    subject: subjectOf(pipeline, dataset.scenarios.months),
    seed: pipeline.seed,
    version: VERSION,
    threads: run.resources.pool.threads,
    times: await recordTimes(run),
    ids: dataset.ids,
    trueLosses,
    stageOneLosses: dataset.stageOne?.labels ?? null,
    stageTwoLosses: accurate,
    standardLosses: estimates.standard?.losses ?? null,
    unhedgedLosses: dataset.unhedgedLosses,
    proxies: proxies.map(({ settings, losses, saved }) => ({ name: settings.name, losses, history: saved.history })),
    worstPaths: worstPaths(pipeline, findings, accurate),
  };
}

export async function writeReports(run: Run, findings: Findings, results: Results): Promise<void> {
  const files = reportFiles(run);
  const data = await gatherRunData(run, findings, results);
  const { renderRunPage } = await import("./run/page.js");
  await writeWholeFile(files.report, renderRunPage(data));
  await writeCsv(files.scenarios, scenarioColumns(data), results.scenarios);
  await writeJsonFile(files.results, { ...results, ...makeStamp("results", run.pipeline) });
}
