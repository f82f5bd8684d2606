// The third stage: stage two for every level, proxy and margin, and the standard procedure.

import { join } from "node:path";
import { pathsIn } from "../../hedging/model.js";
import { FEW_POLICIES, GROUPS, type InnerPlan } from "../../hedging/plan.js";
import { InputError } from "../../input/error.js";
import { writeCsv } from "../../io/csv-writer.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { range } from "../../math/moments.js";
import { selectRows } from "../../math/rows.js";
import { auditLots, defaultAuditSize } from "../../procedures/audit.js";
import { crossCheck } from "../../procedures/cross-check.js";
import type { FloorPlan } from "../../procedures/near-floor.js";
import type { LossSample, Simulator } from "../../procedures/sample.js";
import {
  type Ranked,
  runStageTwo,
  type StageTwoOutcome,
  type StageTwoPlan,
  selectAtMargin,
} from "../../procedures/stage-two.js";
import { rankDescending } from "../../risk/tail.js";
import type { Run } from "../run.js";
import { levelsOf, type Pipeline } from "../spec/pipeline.js";
import { MOST_SAMPLED } from "../spec/schema.js";
import { idOf, lossSheet, readOwnLosses } from "../store/own-losses.js";
import { NotSimulated, StageTwoStore } from "../store/stage-two.js";
import type { Dataset } from "./generate.js";
import type { ReadyProxy } from "./train.js";

/** The fewest policies behind a large book's reserves with no hedge. */
const FEWEST_UNHEDGED = 256;

/** One use of stage two. */
export interface Task<Proxy = ReadyProxy> extends Ranked {
  readonly proxy: Proxy;
  readonly plan: StageTwoPlan;
  readonly margin: number | "auto";
}

export interface Estimates {
  /** The outcome is null where stage two has not run. */
  readonly tasks: readonly (Task & { readonly outcome: StageTwoOutcome | null })[];
  readonly standard: LossSample | null;
  /** For a reserve: every scenario's, with no hedge. */
  readonly unhedged: LossSample | null;
  /** The list of scenarios for the user's own model, where one takes part. */
  readonly rerun: string | null;
}

/**
 * A reserve's, where stage two samples enough policies to tell their noise, and neither a budget nor a search sets its
 * effort. Cross-fitting has a second round of its own, which takes all scenarios to have had equal samples.
 */
export function floorPlan({ reserve, stageTwo }: Pipeline): FloorPlan | undefined {
  const { policies, margins, estimator, budget } = stageTwo;
  if (!reserve || typeof policies !== "number" || policies < GROUPS) return undefined;
  if (margins === "auto" || estimator === "cross-fit" || budget !== undefined) return undefined;
  return { policies, mostPolicies: MOST_SAMPLED };
}

export function planTasks<Proxy extends Pick<ReadyProxy, "losses">>(
  { pipeline, model }: Pick<Run, "pipeline" | "model">,
  proxies: readonly Proxy[],
): Task<Proxy>[] {
  const { innerPaths = 1, budget, margins, auto, audit, estimator, policies } = pipeline.stageTwo;
  const total = proxies[0].losses.length;
  const shared = {
    effort: budget === undefined ? { innerPaths } : { budget: budget / pathsIn(model, { policies, innerPaths: 1 }) },
    crossFits: estimator === "cross-fit",
    floor: floorPlan(pipeline),
    auto,
    auditSize: audit ?? defaultAuditSize(total),
    auditLots: auditLots(pipeline.seed, total),
  };
  return proxies.flatMap((proxy) => {
    const ranking = rankDescending(proxy.losses);
    return levelsOf(pipeline).flatMap((level) => {
      const plan = { ...shared, risk: { ...pipeline.risk, level } };
      return [margins].flat().map((margin) => ({ proxy, predicted: proxy.losses, ranking, plan, margin }));
    });
  });
}

/** Every row that the tasks with a fixed margin will ask for, by their number of inner paths. */
function rowsNeeded(tasks: readonly Task[]): Map<number, Int32Array> {
  const needs = new Map<number, Set<number>>();
  for (const { ranking, margin, plan } of tasks) {
    if (margin === "auto") continue;
    const { rows, innerPaths } = selectAtMargin(ranking, margin, plan);
    const need = needs.get(innerPaths) ?? new Set();
    for (const row of rows) need.add(row);
    needs.set(innerPaths, need);
  }
  return new Map(Array.from(needs, ([innerPaths, rows]) => [innerPaths, Int32Array.from(rows).sort()]));
}

export function rerunPath({ workspace }: Run): string {
  return join(workspace.reports, "rerun.csv");
}

async function writeRerunList(run: Run, dataset: Dataset, tasks: readonly Task[]): Promise<string> {
  const path = rerunPath(run);
  const rows = Int32Array.from(new Set([...rowsNeeded(tasks).values()].flatMap((part) => [...part]))).sort();
  await writeCsv(path, [{ name: "id", cell: (at) => idOf(dataset, rows[at]) }], rows.length);
  return path;
}

async function fileSimulator(
  run: Run,
  { ids, scenarios }: Dataset,
  path: string,
  tasks: readonly Task[],
  rerun: string | null,
): Promise<Simulator> {
  const [needed] = rowsNeeded(tasks).values();
  const losses = await readOwnLosses(
    path,
    { ids, count: scenarios.count },
    needed,
    run,
    lossSheet(run, "stageTwo"),
  ).catch((error) => {
    if (error instanceof InputError) error.message += ` Stage two needs the ids in ${rerun}.`;
    throw error;
  });
  return async (rows) => ({ losses: selectRows(losses, 1, rows), jackknife: null });
}

function unlessNotSimulated(error: unknown): null {
  if (error instanceof NotSimulated) return null;
  throw error;
}

/** Each task's estimate, in the light of the others at its level. */
export function crossChecked(tasks: Estimates["tasks"]): Estimates["tasks"] {
  const checked = [...tasks];
  // The widest go first, so that one which only another proxy shows to be low still fails the narrower ones.
  for (const at of rankDescending(tasks.map(({ outcome }) => outcome?.estimate.scenarios ?? 0))) {
    const { outcome, proxy, plan } = tasks[at];
    if (!outcome) continue;
    const peers = checked.flatMap((other, place) =>
      other.outcome && place !== at && other.plan.risk.level === plan.risk.level
        ? { estimate: other.outcome.estimate, isSameRanking: other.proxy === proxy }
        : [],
    );
    checked[at] = { ...tasks[at], outcome: { ...outcome, estimate: crossCheck(outcome.estimate, peers, plan.risk) } };
  }
  return checked;
}

export const UNHEDGED_STEP = "reserves with no hedge";

/** Null unless there is a reserve whose dataset lacks the exact ones. They need no inner paths but a horizon's. */
export function unhedgedEffort({
  pipeline,
  model,
}: Run): Pick<InnerPlan, "policies" | "innerPaths" | "isUnhedged"> | null {
  if (!model?.book?.reserve || model.book.isProjected) return null;
  const { policies: wanted = 0 } = pipeline.stageTwo;
  const policies = model.book.policies <= FEW_POLICIES || wanted === "all" ? "all" : Math.max(wanted, FEWEST_UNHEDGED);
  return { policies, innerPaths: BLOCK_PATHS, isUnhedged: true };
}

async function unhedgedReserves(
  run: Run,
  { scenarios, unhedgedLosses }: Dataset,
  store: StageTwoStore,
): Promise<LossSample | null> {
  const effort = unhedgedEffort(run);
  if (!effort) return unhedgedLosses && { losses: unhedgedLosses, jackknife: null };
  const sample = await store.simulator("nested", UNHEDGED_STEP, effort)(range(0, scenarios.count), effort.innerPaths);
  run.skip(UNHEDGED_STEP);
  return sample;
}

/** Without `maySimulate`, this gives only the estimates whose losses are stored. */
export async function estimate(
  run: Run,
  dataset: Dataset,
  proxies: readonly ReadyProxy[],
  maySimulate: boolean,
): Promise<Estimates> {
  const { pipeline } = run;
  const { estimator, lossFile, policies } = pipeline.stageTwo;
  const store = new StageTwoStore(run, dataset, maySimulate ? "files" : "read-only");
  const planned = planTasks(run, proxies);
  const hasOwnModel = (lossFile ?? pipeline.stageOne.lossFile) !== undefined && pipeline.stageTwo.margins !== "auto";
  const rerun = hasOwnModel ? await writeRerunList(run, dataset, planned) : null;
  const simulate =
    lossFile === undefined
      ? store.simulator(estimator, "stage two", { policies })
      : await fileSimulator(run, dataset, lossFile, planned, rerun);
  if (maySimulate && estimator !== "mixture-lr") {
    // One request for all keeps the threads busy, and lets the progress bar know the whole.
    for (const [innerPaths, rows] of rowsNeeded(planned)) await simulate(rows, innerPaths).catch(unlessNotSimulated);
  }
  const tasks = [];
  for (const task of planned) {
    const outcome = await runStageTwo(task, task.margin, task.plan, simulate).catch(unlessNotSimulated);
    tasks.push({ ...task, outcome });
  }
  if (lossFile === undefined && tasks.some(({ outcome }) => outcome)) run.skip("stage two");
  const everyRow = range(0, dataset.scenarios.count);
  const standard =
    pipeline.standard &&
    (await store
      .simulator("nested", "standard procedure", { policies: pipeline.standard.policies })(
        everyRow,
        pipeline.standard.innerPaths,
      )
      .catch(unlessNotSimulated));
  if (standard) run.skip("standard procedure");
  const unhedged = pipeline.reserve ? await unhedgedReserves(run, dataset, store).catch(unlessNotSimulated) : null;
  return { tasks: crossChecked(tasks), standard, unhedged, rerun };
}
