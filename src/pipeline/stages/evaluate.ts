// The last stage: set the estimates beside the truth.

import { SCHEMA_VERSION } from "../../io/stamp.js";
import { meanSquaredError } from "../../math/moments.js";
import { estimateTail, measureTail } from "../../procedures/estimate.js";
import { selectAtMargin } from "../../procedures/stage-two.js";
import { chosenCount, rankDescending, tailMatch } from "../../risk/tail.js";
import type { Files, LevelResults, MarginResult, ProxyErrors, Results } from "../report/results.js";
import { quotedAnswer } from "../report/results.js";
import { estimateWarnings } from "../report/warnings.js";
import type { Run } from "../run.js";
import { levelsOf, type Pipeline } from "../spec/pipeline.js";
import type { Estimates } from "./estimate.js";
import type { Dataset } from "./generate.js";
import { spendingOf } from "./spending.js";
import type { ReadyProxy } from "./train.js";

/** What the stages have made so far. */
export interface Findings {
  readonly dataset: Dataset;
  readonly proxies: readonly ReadyProxy[];
  readonly estimates: Estimates;
  readonly trueLosses: Float64Array | null;
}

const NO_ESTIMATE = {
  ...{ var: null, cvar: null, cvarStandardError: null, cvarBias: null, cvarInterval: null, varInterval: null },
  ...{ audit: null, doubts: null, reliable: null },
};

function marginResult(
  pipeline: Pipeline,
  task: Estimates["tasks"][number],
  trueRanking: Int32Array | null,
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
  const audited = (outcome?.rows.length ?? selection?.rows.length ?? scenarios) - scenarios;
  const spending = spendingOf(pipeline, proxy.settings, { ...figures, audited }, ranking.length);
  return [
    {
      ...figures,
      innerPaths: spending.innerPathsSpent === null ? null : innerPaths,
      tailMatch: trueRanking && tailMatch(trueRanking, plan.risk.level, ranking.subarray(0, scenarios)),
      ...spending,
    },
  ];
}

export function errorsOf({ saved: { fit }, losses }: ReadyProxy, trueLosses: Float64Array | null): ProxyErrors | null {
  if (!fit) return null;
  const square = trueLosses && meanSquaredError(losses, trueLosses);
  const [scaled, root] = square === null ? [null, null] : [square / fit.labelVariance, Math.sqrt(square)];
  return { train: fit.train, test: fit.test, true: scaled, trueRmse: root };
}

function levelResults(
  pipeline: Pipeline,
  findings: Findings,
  level: number,
  trueRanking: Int32Array | null,
): LevelResults {
  const { proxies, estimates, trueLosses } = findings;
  const risk = { ...pipeline.risk, level };
  const { count } = findings.dataset.scenarios;
  const { standard } = estimates;
  const standardTail =
    standard && trueRanking && rankDescending(standard.losses).subarray(0, chosenCount(level, 0, count));
  const results = proxies.map((proxy) => ({
    name: proxy.settings.name,
    type: proxy.settings.type,
    parameters: proxy.saved.parameters,
    errors: errorsOf(proxy, trueLosses),
    blend: proxy.saved.blend,
    effectiveSampleSize: proxy.saved.effectiveSampleSize,
    margins: estimates.tasks
      .filter((task) => task.proxy === proxy && task.plan.risk.level === level)
      .flatMap((task) => marginResult(pipeline, task, trueRanking)),
  }));
  return {
    level,
    answer: quotedAnswer(level, results),
    truth: trueLosses && measureTail(trueLosses, risk),
    standard: standard &&
      pipeline.standard && {
        innerPaths: pipeline.standard.innerPaths,
        ...estimateTail(standard, risk, count),
        tailMatch: standardTail && trueRanking && tailMatch(trueRanking, level, standardTail),
      },
    proxies: results,
  };
}

export function assembleResults({ pipeline, warnings, reuse }: Run, findings: Findings, files: Files): Results {
  const trueRanking = findings.trueLosses && rankDescending(findings.trueLosses);
  const levels = levelsOf(pipeline).map((level) => levelResults(pipeline, findings, level, trueRanking));
  return {
    schemaVersion: SCHEMA_VERSION,
    name: pipeline.name,
    scenarios: findings.dataset.scenarios.count,
    files,
    ...levels[0],
    levels,
    otherReleases: reuse.otherReleases,
    warnings: [...warnings, ...estimateWarnings(levels, findings.dataset.scenarios.count)],
  };
}
