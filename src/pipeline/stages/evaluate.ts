// The last stage: set the estimates beside the truth.

import type { Breakdown } from "../../hedging/model.js";
import { SCHEMA_VERSION } from "../../io/stamp.js";
import { meanSquaredError } from "../../math/moments.js";
import { estimateTail, measureTail } from "../../procedures/estimate.js";
import { tailParts } from "../../procedures/parts.js";
import { selectAtMargin } from "../../procedures/stage-two.js";
import { chosenCount, rankDescending, tailMatch } from "../../risk/tail.js";
import {
  type Files,
  type LevelResults,
  type MarginResult,
  type ProxyErrors,
  quotedAnswer,
  type Results,
} from "../report/results.js";
import { estimateWarnings } from "../report/warnings.js";
import type { Run } from "../run.js";
import { levelsOf } from "../spec/pipeline.js";
import type { Losses } from "../store/losses.js";
import type { Estimates } from "./estimate.js";
import type { Dataset } from "./generate.js";
import { reserveOf, reserveWarnings } from "./reserve.js";
import { spendingOf } from "./spending.js";
import type { ReadyProxy } from "./train.js";

/** What the stages have made so far. */
export interface Findings {
  readonly dataset: Dataset;
  readonly proxies: readonly ReadyProxy[];
  readonly estimates: Estimates;
  readonly truth: Losses | null;
}

/** The most accurate of every scenario's loss with no hedge. */
export function unhedgedLossesOf({ truth, estimates, dataset }: Findings): Float64Array | null {
  return truth?.unhedgedLosses ?? estimates.unhedged?.losses ?? dataset.unhedgedLosses;
}

const NO_ESTIMATE = {
  ...{ var: null, cvar: null, cvarStandardError: null, cvarBias: null, cvarInterval: null, varInterval: null },
  ...{ cvarInnerError: null, audit: null, doubts: null, reliable: null },
};

function marginResult(
  run: Run,
  task: Estimates["tasks"][number],
  foundOf: (chosen: Int32Array) => number | null,
): MarginResult[] {
  const { proxy, ranking, plan, margin, outcome } = task;
  const selection = margin === "auto" ? null : { margin, ...selectAtMargin(ranking, margin, plan) };
  const figures =
    outcome?.estimate ??
    (selection && {
      margin: selection.margin,
      scenarios: selection.count,
      innerPaths: selection.innerPaths,
      ...NO_ESTIMATE,
    });
  if (!figures) return [];
  const { scenarios, innerPaths } = figures;
  const { policies } = run.pipeline.stageTwo;
  const audited = (outcome?.rows.length ?? selection?.rows.length ?? scenarios) - scenarios;
  const spending = spendingOf(run, proxy.settings, { ...figures, audited }, ranking.length);
  return [
    {
      ...figures,
      innerPaths: spending.innerPathsSpent === null ? null : innerPaths,
      ...(policies && { policies }),
      tailMatch: foundOf(ranking.subarray(0, scenarios)),
      ...spending,
      ...(outcome?.parts && { breakdown: run.model?.explain(outcome.parts) }),
    },
  ];
}

export function errorsOf({ saved: { fit }, losses }: ReadyProxy, trueLosses: Float64Array | null): ProxyErrors | null {
  if (!fit) return null;
  const square = trueLosses && meanSquaredError(losses, trueLosses);
  const [scaled, root] = square === null ? [null, null] : [square / fit.labelVariance, Math.sqrt(square)];
  return { train: fit.train, test: fit.test, true: scaled, trueRmse: root };
}

function levelResults(run: Run, findings: Findings, level: number, trueRanking: Int32Array | null): LevelResults {
  const { pipeline, model } = run;
  const { proxies, estimates, truth } = findings;
  const risk = { ...pipeline.risk, level };
  const { count } = findings.dataset.scenarios;
  const { standard } = estimates;
  const foundOf = (chosen: Int32Array): number | null =>
    trueRanking && tailMatch(trueRanking, level, chosen, truth?.losses);
  function breakdownOf(sample: Losses): { breakdown?: Breakdown } {
    const parts = tailParts(sample, level, count);
    return parts ? { breakdown: model?.explain(parts) } : {};
  }
  const unhedged = model?.book && (estimates.unhedged?.losses ?? unhedgedLossesOf(findings));
  const results = proxies.map((proxy) => ({
    name: proxy.settings.name,
    type: proxy.settings.type,
    parameters: proxy.saved.parameters,
    errors: errorsOf(proxy, truth?.losses ?? null),
    blend: proxy.saved.blend,
    effectiveSampleSize: proxy.saved.effectiveSampleSize,
    margins: estimates.tasks
      .filter((task) => task.proxy === proxy && task.plan.risk.level === level)
      .flatMap((task) => marginResult(run, task, foundOf)),
  }));
  return {
    level,
    answer: quotedAnswer(level, results),
    ...(unhedged && { unhedged: measureTail(unhedged, risk) }),
    truth: truth && { ...measureTail(truth.losses, risk), ...breakdownOf(truth) },
    standard: standard &&
      pipeline.standard && {
        ...pipeline.standard,
        ...estimateTail(standard, risk, count),
        tailMatch: foundOf(rankDescending(standard.losses).subarray(0, chosenCount(level, 0, count))),
        ...breakdownOf(standard),
      },
    proxies: results,
  };
}

export function assembleResults(run: Run, findings: Findings, files: Files): Results {
  const { pipeline, warnings, reuse } = run;
  const trueRanking = findings.truth && rankDescending(findings.truth.losses);
  const levels = levelsOf(pipeline).map((level) => levelResults(run, findings, level, trueRanking));
  const reserve = reserveOf(run, findings.estimates, levels);
  return {
    schemaVersion: SCHEMA_VERSION,
    name: pipeline.name,
    scenarios: findings.dataset.scenarios.count,
    files,
    ...levels[0],
    levels,
    ...(reserve !== undefined && { reserve }),
    otherReleases: reuse.otherReleases,
    warnings: [
      ...warnings,
      ...estimateWarnings(levels, findings.dataset.scenarios.count),
      ...reserveWarnings(reserve, findings.dataset.scenarios.count),
    ],
  };
}
