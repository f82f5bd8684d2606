// Stage two: the full simulation, on the scenarios that a proxy ranks highest.
import { GROUPS } from "../hedging/plan.js";
import { chosenCount } from "../risk/tail.js";
import { type Audit, applyAudit, planAudit, type Stratum } from "./audit.js";
import { type AutoSettings, type AutoVerdict, largestAutoCount, searchMargin } from "./auto-margin.js";
import {
  estimateTail,
  firstLosses,
  type LossSample,
  type RiskSettings,
  type Simulator,
  type TailEstimate,
} from "./estimate.js";

export interface StageTwoPlan {
  readonly risk: RiskSettings;
  /** Inner paths for each chosen scenario, or for all of them together. */
  readonly effort: { readonly innerPaths: number } | { readonly budget: number };
  readonly auto: AutoSettings;
  readonly auditSize: number;
  readonly auditLots: Int32Array;
}

export interface StageTwoEstimate extends TailEstimate, Partial<AutoVerdict> {
  readonly margin: number;
  readonly scenarios: number;
  readonly innerPaths: number;
  readonly audit: Audit | null;
  readonly effectiveSampleSize?: number;
}

/** What stage two simulates: the top `count` of the ranking, then the audit. */
export interface Selection {
  readonly count: number;
  readonly strata: readonly Stratum[];
  readonly rows: Int32Array;
  readonly innerPaths: number;
}

function pathsFor({ effort }: StageTwoPlan, count: number): number {
  return "budget" in effort ? Math.floor(effort.budget / count) : effort.innerPaths;
}

function selectTop(ranking: Int32Array, count: number, plan: StageTwoPlan): Selection {
  const strata = planAudit(ranking, count, plan.risk.level, plan.auditSize, plan.auditLots);
  const rows = Int32Array.from([...ranking.subarray(0, count), ...strata.flatMap((stratum) => stratum.rows)]);
  return { count, strata, rows, innerPaths: pathsFor(plan, count) };
}

export function selectAtMargin(ranking: Int32Array, margin: number, plan: StageTwoPlan): Selection {
  return selectTop(ranking, chosenCount(plan.risk.level, margin, ranking.length), plan);
}

/** Two samples of the same scenarios, on independent draws, as one. */
function combine(first: LossSample, second: LossSample): LossSample {
  if (!first.jackknife || !second.jackknife) throw new Error("only simulated losses can be combined");
  const [a, b] = [first.jackknife, second.jackknife];
  const [pathsA, pathsB] = [a, b].map(({ groupSizes }) => groupSizes.reduce((sum, size) => sum + size));
  const blend = (x: number, xPaths: number, y: number, yPaths: number): number =>
    xPaths + yPaths === 0 ? x : (x * xPaths + y * yPaths) / (xPaths + yPaths);
  return {
    losses: first.losses.map((loss, row) => blend(loss, pathsA, second.losses[row], pathsB)),
    jackknife: {
      groupSizes: a.groupSizes.map((size, group) => size + b.groupSizes[group]),
      leftOutLosses: a.leftOutLosses.map((loss, at) =>
        blend(loss, pathsA - a.groupSizes[at % GROUPS], b.leftOutLosses[at], pathsB - b.groupSizes[at % GROUPS]),
      ),
    },
  };
}

/** An estimate, with the losses behind it. */
export interface StageTwoOutcome {
  readonly estimate: StageTwoEstimate;
  readonly rows: Int32Array;
  readonly losses: Float64Array;
}

function conclude(
  selection: Selection,
  sample: LossSample,
  margin: number,
  total: number,
  risk: RiskSettings,
): StageTwoOutcome {
  const { count, strata, rows, innerPaths } = selection;
  const plain = estimateTail(firstLosses(sample, count), risk, total);
  const audited = strata.length > 0 ? applyAudit(plain, sample, strata, risk.level, total) : { ...plain, audit: null };
  const { effectiveSampleSize, losses } = sample;
  return { estimate: { margin, scenarios: count, innerPaths, ...audited, effectiveSampleSize }, rows, losses };
}

/** `ranking` lists every scenario, largest proxy loss first. */
export async function runStageTwo(
  ranking: Int32Array,
  margin: number | "auto",
  plan: StageTwoPlan,
  simulate: Simulator,
): Promise<StageTwoOutcome> {
  const { risk, auto } = plan;
  const total = ranking.length;
  if (margin !== "auto") {
    const selection = selectAtMargin(ranking, margin, plan);
    return conclude(selection, await simulate(selection.rows, selection.innerPaths), margin, total, risk);
  }
  // The pilot spends no more than would let the search reach its limit. What is left tops up the final set.
  const pilotPaths = pathsFor(plan, largestAutoCount(risk.level, auto, total));
  const verdict = await searchMargin(ranking, risk.level, auto, pilotPaths, simulate);
  const selection = selectTop(ranking, verdict.rounds[verdict.rounds.length - 1], plan);
  const pilot = await simulate(selection.rows, pilotPaths);
  const extraPaths = selection.innerPaths - pilotPaths;
  const sample = extraPaths > 0 ? combine(pilot, await simulate(selection.rows, extraPaths, "top-up")) : pilot;
  const chosenMargin = (selection.count - chosenCount(risk.level, 0, total)) / total;
  const outcome = conclude(selection, sample, chosenMargin, total, risk);
  return { ...outcome, estimate: { ...outcome.estimate, ...verdict } };
}
