// Stage two: the full simulation, on the scenarios that a proxy ranks highest.

import { selectRows } from "../math/rows.js";
import { chosenCount } from "../risk/tail.js";
import { type Evidence, planAudit, type Stratum } from "./audit.js";
import { type AutoSettings, type AutoVerdict, largestAutoCount, searchMargin } from "./auto-margin.js";
import { type Conclusion, conclude, doubting } from "./conclusion.js";
import { crossFit, mostRefined } from "./cross-fit.js";
import type { RiskSettings } from "./estimate.js";
import { type FloorPlan, type NearFloor, resampleNearFloor } from "./near-floor.js";
import { tailParts } from "./parts.js";
import { combine, type GroupedSample, isGrouped, type LossSample, type Simulator } from "./sample.js";

/** A proxy's loss for every scenario, and the scenarios from its largest loss to its smallest. */
export interface Ranked {
  readonly predicted: Float64Array;
  readonly ranking: Int32Array;
}

export interface StageTwoPlan {
  readonly risk: RiskSettings;
  /** Inner paths for each chosen scenario, or for all of them together. */
  readonly effort: { readonly innerPaths: number } | { readonly budget: number };
  readonly crossFits: boolean;
  /** Given where the scenarios near a reserve's floor may be simulated again. */
  readonly floor?: FloorPlan;
  readonly auto: AutoSettings;
  readonly auditSize: number;
  readonly auditLots: Int32Array;
}

export interface StageTwoEstimate extends Conclusion, Partial<AutoVerdict> {
  readonly margin: number;
  readonly scenarios: number;
  readonly innerPaths: number;
  /** Under cross-fit, how many scenarios near the VaR got as many paths again. */
  readonly refined?: number;
  readonly nearFloor?: NearFloor;
  readonly effectiveSampleSize?: number;
}

/** What stage two simulates: the top `count` of the ranking, then the audit. */
export interface Selection {
  readonly count: number;
  readonly strata: readonly Stratum[];
  readonly rows: Int32Array;
  readonly innerPaths: number;
}

/** Under cross-fit, a budget keeps enough back for the most that may be spent near the VaR. */
function pathsFor({ effort, crossFits, risk }: StageTwoPlan, count: number, total: number): number {
  if (!("budget" in effort)) return effort.innerPaths;
  return Math.floor(effort.budget / (count + (crossFits ? mostRefined(risk.level, total) : 0)));
}

function selectTop(ranking: Int32Array, count: number, plan: StageTwoPlan): Selection {
  const strata = planAudit(ranking, count, plan.risk.level, plan.auditSize, plan.auditLots);
  const rows = Int32Array.from([...ranking.subarray(0, count), ...strata.flatMap((stratum) => stratum.rows)]);
  return { count, strata, rows, innerPaths: pathsFor(plan, count, ranking.length) };
}

export function selectAtMargin(ranking: Int32Array, margin: number, plan: StageTwoPlan): Selection {
  return selectTop(ranking, chosenCount(plan.risk.level, margin, ranking.length), plan);
}

/** An estimate, with the losses behind it. */
export interface StageTwoOutcome {
  readonly estimate: StageTwoEstimate;
  readonly rows: Int32Array;
  readonly losses: Float64Array;
  /** What the tail's mean loss is made of, where the model says. */
  readonly parts: Float64Array | null;
}

function auditedOf({ strata, count }: Selection, ranking: Int32Array): Evidence["audited"] {
  let start = count;
  return strata.flatMap(({ size, rows }) => {
    const ranks = new Map(rows.map((row) => [row, 0]));
    for (let at = start; at < start + size; at++) if (ranks.has(ranking[at])) ranks.set(ranking[at], at + 1);
    start += size;
    return Array.from(ranks.values(), (rank) => ({ rank, weight: size / rows.length }));
  });
}

async function finish(
  ranked: Ranked,
  selection: Selection & { readonly margin: number },
  first: LossSample,
  { risk, crossFits, floor }: StageTwoPlan,
  simulate: Simulator,
): Promise<StageTwoOutcome> {
  const { margin, count, rows, innerPaths } = selection;
  const problem = { predicted: selectRows(ranked.predicted, 1, rows), count, risk, total: ranked.ranking.length };
  const simulateAgain = (places: Int32Array, policies: number): Promise<LossSample> =>
    simulate(selectRows(rows, 1, places), innerPaths, "near-floor", policies);
  const { sample, nearFloor } = floor
    ? await resampleNearFloor(first, floor, problem.total, simulateAgain)
    : { sample: first };
  const simulateMore = (places: Int32Array): Promise<GroupedSample> =>
    simulate(selectRows(rows, 1, places), innerPaths, "near-var") as Promise<GroupedSample>;
  const fit = crossFits && isGrouped(sample) ? await crossFit({ ...problem, sample, simulateMore }) : null;
  const conclusion = conclude({ ...problem, sample, audited: auditedOf(selection, ranked.ranking) }, fit);
  const { effectiveSampleSize } = sample;
  const estimate = {
    margin,
    scenarios: count,
    innerPaths,
    ...conclusion,
    refined: fit?.refined,
    effectiveSampleSize,
    nearFloor,
  };
  return { estimate, rows, losses: fit?.losses ?? sample.losses, parts: tailParts(sample, risk.level, problem.total) };
}

export async function runStageTwo(
  ranked: Ranked,
  margin: number | "auto",
  plan: StageTwoPlan,
  simulate: Simulator,
): Promise<StageTwoOutcome> {
  const { risk, auto } = plan;
  const { ranking } = ranked;
  const total = ranking.length;
  if (margin !== "auto") {
    const selection = { margin, ...selectAtMargin(ranking, margin, plan) };
    return finish(ranked, selection, await simulate(selection.rows, selection.innerPaths), plan, simulate);
  }
  // The pilot spends no more than would let the search reach its limit. What is left tops up the final set.
  const pilotPaths = pathsFor(plan, largestAutoCount(risk.level, auto, total), total);
  const search = await searchMargin(ranking, risk.level, auto, pilotPaths, simulate);
  const selection = selectTop(ranking, search.rounds[search.rounds.length - 1], plan);
  const pilot = await simulate(selection.rows, pilotPaths);
  const extraPaths = selection.innerPaths - pilotPaths;
  const sample = extraPaths > 0 ? combine(pilot, await simulate(selection.rows, extraPaths, "top-up")) : pilot;
  const chosenMargin = (selection.count - chosenCount(risk.level, 0, total)) / total;
  const outcome = await finish(ranked, { margin: chosenMargin, ...selection }, sample, plan, simulate);
  const estimate = { ...outcome.estimate, ...search };
  return { ...outcome, estimate: search.adequate ? estimate : doubting(estimate, "inadequate") };
}
