// Gathers what the reports show, and writes them.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import type { Workspace } from "../../compute/workspace.js";
import type { Trace } from "../../hedging/model.js";
import type { InnerPlan } from "../../hedging/plan.js";
import { writeJsonFile } from "../../io/atomic.js";
import { makeStamp, readStamp, sealed } from "../../io/stamp.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { rawSourcesOf } from "../../markets/scenario-set/schema.js";
import { indexLevels, selectScenarios } from "../../markets/scenarios.js";
import { writeResults } from "../../report/ending.js";
import type { Provenance } from "../../report/page.js";
import { rankDescending } from "../../risk/tail.js";
import { counted } from "../../text/wording.js";
import type { Run } from "../run.js";
import { type Findings, unhedgedLossesOf } from "../stages/evaluate.js";
import { idOf } from "../store/own-losses.js";
import { assumptionsOf, inputPaths } from "./basis.js";
import { estimateTable } from "./estimate-table.js";
import type { Results } from "./results.js";
import type { RunData, StepTime, WorstPath } from "./run-data.js";
import { scenarioColumns } from "./scenario-table.js";
import { otherProxyWarnings } from "./warnings.js";

const WORST_PATHS = 4;
/** Enough to draw a book's positions. */
const TRACED_POLICIES = 256;

export function reportFiles({
  workspace: { reports },
}: Run): Record<"report" | "results" | "scenarios" | "estimates", string> {
  return {
    report: join(reports, "report.html"),
    results: join(reports, "results.json"),
    scenarios: join(reports, "scenarios.csv"),
    estimates: join(reports, "estimates.csv"),
  };
}

export function timesPath({ reports }: Workspace): string {
  return join(reports, "times.json");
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
  { model, pipeline, resources }: Run,
  { dataset, proxies, truth }: Findings,
  accurate: Float64Array,
): Promise<WorstPath[]> {
  const { scenarios, ids } = dataset;
  const simulated = accurate.map((loss) => (Number.isNaN(loss) ? -Number.MAX_VALUE : loss));
  const losses = accurate.some(Number.isFinite) ? simulated : (truth ?? proxies[0]).losses;
  const rows = rankDescending(losses)
    .subarray(0, WORST_PATHS)
    .filter((row) => losses[row] > -Number.MAX_VALUE);
  const raw = rawSourcesOf(pipeline.scenarios).map(({ name }) => name);
  async function trace(row: number): Promise<Trace> {
    const { policies: wanted = "all" } = pipeline.stageTwo;
    const policies = wanted === "all" ? TRACED_POLICIES : Math.min(wanted, TRACED_POLICIES);
    const plan: InnerPlan = { policies, innerPaths: BLOCK_PATHS, sampling: "shared", stream: [pipeline.seed, "trace"] };
    const workers = { executor: resources.executor, onProgress: () => {} };
    if (model) return model.trace(workers, { scenarios, rows: Int32Array.of(row), plan });
    const levels = Object.entries(indexLevels(selectScenarios(scenarios, [row])));
    return { series: Object.fromEntries(levels.filter(([name]) => !raw.includes(name))) };
  }
  return Promise.all(
    Array.from(rows, async (row) => ({ label: idOf({ ids }, row), loss: losses[row], ...(await trace(row)) })),
  );
}

/**
 * Adds this run's times to those on file, and gives them for its steps. They have a file of their own so that the
 * results stay the same bit for bit.
 */
export async function recordTimes({ timings, workspace }: Run): Promise<StepTime[]> {
  const path = timesPath(workspace);
  const earlier = await readFile(path, "utf8")
    .then(
      (text) => z.object({ seconds: z.record(z.string(), z.number()) }).parse(readStamp(path, text, "times")).seconds,
    )
    .catch((): Record<string, number> => ({}));
  const times = Array.from(timings, ([step, seconds]) => ({
    step,
    seconds: seconds ?? earlier[step] ?? null,
    reused: seconds === null,
  }));
  const known = times.flatMap(({ step, seconds }) => (seconds === null ? [] : [[step, seconds]]));
  await writeJsonFile(
    path,
    sealed({ ...makeStamp("times", null), seconds: { ...earlier, ...Object.fromEntries(known) } }),
  );
  return times;
}

/** The warnings that are only about proxies which give no answer. One about a saved model names its folder. */
function asidesOf({ pipeline, warnings }: Run, { levels }: Results): string[] {
  const others = pipeline.proxies.filter(({ name }) => levels.every(({ answer }) => answer && answer.proxy !== name));
  const ofSaved = warnings.filter((warning) => others.some(({ load }) => load !== undefined && warning.includes(load)));
  return [...ofSaved, ...levels.flatMap(otherProxyWarnings)];
}

async function gatherRunData(run: Run, findings: Findings, results: Results): Promise<Omit<RunData, keyof Provenance>> {
  const { dataset, proxies, estimates, truth } = findings;
  const accurate = stageTwoLosses(findings);
  return {
    results,
    subject: run.model?.subject ?? `Losses from your own model, over ${counted(dataset.scenarios.months, "month")}`,
    assumptions: assumptionsOf(run.pipeline, run.model),
    asides: asidesOf(run, results),
    threads: run.resources.pool.threads,
    times: await recordTimes(run),
    ids: dataset.ids,
    trueLosses: truth?.losses ?? null,
    stageOneLosses: dataset.stageOne?.labels ?? null,
    split: dataset.stageOne?.split,
    stageTwoLosses: accurate,
    standardLosses: estimates.standard?.losses ?? null,
    unhedgedLosses: unhedgedLossesOf(findings),
    proxies: proxies.map(({ settings, losses, saved }) => ({ name: settings.name, losses, history: saved.history })),
    worstPaths: await worstPaths(run, findings, accurate),
  };
}

export async function writeReports(run: Run, findings: Findings, results: Results): Promise<void> {
  const files = reportFiles(run);
  const data = await gatherRunData(run, findings, results);
  await writeResults({
    kind: "results",
    settings: run.pipeline,
    results,
    inputs: inputPaths(run.pipeline),
    otherReleases: results.otherReleases,
    tables: [
      { path: files.scenarios, columns: scenarioColumns(data), rows: results.scenarios },
      estimateTable(files.estimates, results),
    ],
    page: async (provenance) => (await import("./run/page.js")).renderRunPage({ ...data, ...provenance }),
  });
}
