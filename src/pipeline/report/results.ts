// The JSON document of a run. docs/reference/results.md explains each field.

import type { Breakdown } from "../../hedging/model.js";
import type { PolicyCount } from "../../hedging/plan.js";
import type { AutoVerdict } from "../../procedures/auto-margin.js";
import type { Conclusion } from "../../procedures/conclusion.js";
import type { TailEstimate } from "../../procedures/estimate.js";
import type { StageTwoEstimate } from "../../procedures/stage-two.js";
import type { BlendSummary } from "../../proxies/blend.js";
import type { OtherRelease } from "../../report/page.js";
import type { Interval } from "../../risk/intervals.js";
import type { TailMeasures } from "../../risk/tail.js";
import { moneyFormat } from "../../text/format.js";
import type { Spending } from "../stages/spending.js";

type OrNull<Fields> = { readonly [Key in keyof Fields]: Fields[Key] | null };

/** For a book, or a contract whose trades cost. */
interface Explained {
  /** What the mean of the tail's simulated losses is made of. */
  readonly breakdown?: Breakdown;
}

export interface StandardResult extends TailEstimate, Explained {
  readonly policies?: PolicyCount;
  readonly innerPaths: number;
  readonly tailMatch: number | null;
}

/** The estimate's fields are null until stage two has run. The search's are there only under `margins: auto`. */
export interface MarginResult extends OrNull<Conclusion>, Spending, Explained, Partial<AutoVerdict> {
  readonly margin: number;
  readonly scenarios: number;
  readonly policies?: PolicyCount;
  /** Null where stage two is the user's own model. */
  readonly innerPaths: number | null;
  readonly tailMatch: number | null;
  readonly refined?: number;
  readonly nearFloor?: StageTwoEstimate["nearFloor"];
  readonly effectiveSampleSize?: number;
}

export interface ProxyErrors {
  readonly train: number;
  readonly test: number;
  readonly true: number | null;
  readonly trueRmse: number | null;
}

export interface ProxyResult {
  readonly name: string;
  readonly type: string;
  readonly parameters: number;
  /** Of a blend, `train` and `test` are those of the proxy alone. */
  readonly errors: ProxyErrors | null;
  readonly blend?: BlendSummary;
  readonly effectiveSampleSize?: number;
  readonly margins: readonly MarginResult[];
}

/** The figures to quote at one level. */
export interface QuotedAnswer
  extends Pick<Estimated, "margin" | "var" | "varInterval" | "cvar" | "cvarInterval" | "innerPathsSpent" | "reliable"> {
  readonly level: number;
  readonly proxy: string;
}

export interface LevelResults {
  readonly level: number;
  /** Null until stage two has run. */
  readonly answer: QuotedAnswer | null;
  /** For a book: its tail with no hedge. */
  readonly unhedged?: TailMeasures;
  readonly truth: (TailMeasures & Explained) | null;
  readonly standard: StandardResult | null;
  readonly proxies: readonly ProxyResult[];
}

export interface ReserveResult {
  readonly value: number;
  readonly valueInterval: Interval;
  readonly accountValue: number;
  readonly cashValue: number;
  readonly errorFactor: number;
  readonly isHedged: boolean;
  /** CTE 70 with the hedge, and with none. */
  readonly bestEfforts: number;
  readonly bestEffortsInterval: Interval;
  readonly adjusted: number;
  readonly adjustedInterval: Interval;
  readonly cte98: number;
  readonly cte98Interval: Interval;
  readonly cte98Adjusted: number;
  readonly cte98AdjustedInterval: Interval;
  /** The shares of the scenarios whose reserve is the cash value. */
  readonly floorShare: number;
  readonly floorShareAdjusted: number;
  /** The figures that did not pass their checks. */
  readonly doubted: readonly string[];
  readonly reliable: boolean;
}

export interface Files {
  readonly dataset: string;
  readonly truth: string | null;
  readonly report: string | null;
  readonly results: string | null;
  readonly scenarios: string | null;
  readonly estimates: string | null;
  /** The ids to run through your own model at full accuracy, where stage one came from it. */
  readonly rerun: string | null;
  /** Each proxy's folder, by name. */
  readonly models: Readonly<Record<string, string>> | null;
}

/** Its own `answer`, `truth`, `standard` and `proxies` describe the first level. */
export interface Results extends LevelResults {
  readonly schemaVersion: number;
  readonly name: string;
  readonly scenarios: number;
  readonly files: Files;
  readonly levels: readonly LevelResults[];
  /** Where the pipeline asks for one. Null until stage two has run. */
  readonly reserve?: ReserveResult | null;
  readonly otherReleases: readonly OtherRelease[];
  readonly warnings: readonly string[];
}

export type Estimated = MarginResult & Conclusion;

export function isEstimated(result: Partial<MarginResult>): result is Estimated {
  return result.doubts != null;
}

export interface Answer {
  readonly proxy: ProxyResult;
  readonly estimate: Estimated;
}

/** Those that pass the test, or all if none does. */
function preferring(answers: readonly Answer[], test: (estimate: Answer["estimate"]) => boolean): readonly Answer[] {
  const passing = answers.filter(({ estimate }) => test(estimate));
  return passing.length > 0 ? passing : answers;
}

/**
 * The estimate to quote, picked without the truth. It is reliable, or failing that, passed its audit. It has a margin
 * above 0, which VaR needs, and has the most inner paths, whose noise lifts CVaR. At equal paths, leaving a tail scenario
 * out can only lower CVaR, so it is the cheapest whose CVaR is within a hundredth of a standard error of the highest.
 */
export function pickAnswer({ proxies }: Pick<LevelResults, "proxies">): Answer | null {
  const all = proxies.flatMap((proxy) => proxy.margins.filter(isEstimated).map((estimate) => ({ proxy, estimate })));
  const audited = preferring(
    preferring(all, ({ reliable }) => reliable),
    ({ audit, adequate }) => audit?.passed !== false && adequate !== false,
  );
  const sound = preferring(audited, ({ margin }) => margin > 0);
  const mostPaths = Math.max(...sound.map(({ estimate }) => estimate.innerPaths ?? 0));
  const precise = preferring(sound, ({ innerPaths }) => innerPaths === mostPaths);
  const highest = Math.max(...precise.map(({ estimate }) => estimate.cvar));
  const complete = preferring(precise, ({ cvar, cvarStandardError }) => cvar >= highest - cvarStandardError / 100);
  return complete.toSorted((a, b) => a.estimate.budget - b.estimate.budget)[0] ?? null;
}

export function quotedAnswer(level: number, proxies: readonly ProxyResult[]): QuotedAnswer | null {
  const answer = pickAnswer({ proxies });
  if (!answer) return null;
  const { margin, var: valueAtRisk, varInterval, cvar, cvarInterval, innerPathsSpent, reliable } = answer.estimate;
  return {
    level,
    proxy: answer.proxy.name,
    margin,
    var: valueAtRisk,
    varInterval,
    cvar,
    cvarInterval,
    innerPathsSpent,
    reliable,
  };
}

/** The budget as people are shown it, which counts the audit too. Null for a row that has none. */
export function shownBudget({ budget, auditBudget = 0 }: Partial<Spending>): number | null {
  return budget === undefined ? null : budget + auditBudget;
}

export type Money = ReturnType<typeof moneyFormat>;

export function moneyOf({ truth, answer, standard }: LevelResults, fallback = 0): Money {
  return moneyFormat(truth?.cvar ?? answer?.cvar ?? standard?.cvar ?? fallback);
}

export interface LevelAnswer extends Answer {
  readonly level: number;
  readonly money: Money;
}

/** One for each level at which stage two has run. */
export function answersOf(levels: readonly LevelResults[]): LevelAnswer[] {
  return levels.flatMap((results) => {
    const answer = pickAnswer(results);
    return answer ? { ...answer, level: results.level, money: moneyOf(results) } : [];
  });
}

/** The errors that say something: `labels` has none against the labels, by definition. */
export function shownErrors({ type, errors }: Pick<ProxyResult, "type" | "errors">): Partial<ProxyErrors> {
  return { ...errors, ...(type === "labels" && { train: undefined, test: undefined }) };
}
