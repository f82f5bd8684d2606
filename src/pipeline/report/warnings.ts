// An estimate's doubts, in words.

import { LEAST_SPEARMAN } from "../../procedures/auto-margin.js";
import { type Doubt, FEWEST_IN_TAIL, leastShortfall } from "../../procedures/conclusion.js";
import { MOST_COST_BIAS } from "../../procedures/parts.js";
import { tailSize } from "../../risk/tail.js";
import { formatCount, formatFixed, formatShare, moneyFormat, significant } from "../../text/format.js";
import {
  type Estimated,
  isEstimated,
  type LevelResults,
  type MarginResult,
  type Money,
  pickAnswer,
} from "./results.js";

/** With fewer scenarios in the tail, its standard error is itself rough. */
const FEW_IN_TAIL = 30;

/** An amount above 0, or null where it is too little to print. */
function printable(amount: number, money: Money): string | null {
  return amount > 0 && money(amount) !== money(0) ? money(amount) : null;
}

/** The least by which a figure is too low. */
function lowBy(estimate: Estimated, measure: "cvar" | "var", money: Money): string | null {
  return printable(leastShortfall(estimate, measure), money);
}

/** The verdict in a few words, for a table. It is empty before stage two. */
export function verdictOf(result: Partial<MarginResult>, money: Money): string {
  if (!isEstimated(result)) return "";
  const { doubts } = result;
  // Noise that drowns the losses drowns the evidence of misses too.
  if (doubts.includes("noise")) return "noisy";
  if (doubts.includes("missed")) {
    const least = lowBy(result, "cvar", money);
    return least ? `low by at least ${least}` : "may be low";
  }
  if (doubts.includes("inadequate")) return "inadequate";
  if (doubts.includes("rough-var")) return "rough VaR";
  if (doubts.includes("unaudited")) return "no audit";
  return doubts.includes("few-scenarios") ? "few scenarios" : "ok";
}

function missedWords(estimate: Estimated, money: Money): string {
  const [cvar, valueAtRisk] = (["cvar", "var"] as const).map((measure) => lowBy(estimate, measure, money));
  const remedy = "Widen the margin or use a better proxy.";
  const taken = printable(estimate.audit?.cvarShiftBounds[0] ?? 0, money);
  if (!cvar && taken)
    return `it missed tail scenarios, which take at least ${taken} off CVaR, perhaps far more, though inner noise may have put some back. ${remedy}`;
  if (!cvar) return `the audit cannot rule out that it missed enough of the tail to matter. ${remedy}`;
  const both = valueAtRisk ? `, and VaR by at least ${valueAtRisk}` : "";
  return `it missed tail scenarios, so CVaR is too low by at least ${cvar}${both}, perhaps by far more. ${remedy}`;
}

/** What inner noise adds to a plain CVaR, or null where that is not known or too little to print. */
function highBy({ cvarBias }: Estimated, money: Money): string | null {
  return printable(cvarBias ?? 0, money);
}

/** What follows the verdict on an answer that is not reliable, where the way in which it errs is known. */
export function directionWords(estimate: Estimated, money: Money): string {
  if (estimate.doubts.includes("noise"))
    return highBy(estimate, money) ? " Its noise tends to make CVaR too high." : "";
  return estimate.doubts.includes("missed") && lowBy(estimate, "cvar", money) ? " It may be low by far more." : "";
}

function noiseWords(estimate: Estimated, money: Money): string {
  const { cvarBias, plain, margin, policies } = estimate;
  const remedy = `Give stage two more ${typeof policies === "number" ? "policies" : "inner paths"}${margin === 0 ? " and a margin above 0" : ""}`;
  if (cvarBias === null) return `it has too few inner paths to tell how far their noise lifts CVaR. ${remedy}.`;
  if (plain) return `the noise of its inner paths is large beside its standard error. ${remedy}.`;
  const high = highBy(estimate, money);
  const lift = high ? `, and makes the plain CVaR too high by about ${high} or more` : "";
  return `the noise of its inner paths is large beside its standard error${lift}. ${remedy}, or set stageTwo.estimator to cross-fit.`;
}

function inadequateWords({ spearman = 0, margin }: Estimated): string {
  const cause =
    spearman < LEAST_SPEARMAN
      ? "its ranking barely agrees with the simulation's"
      : `it needs a margin above ${formatShare(margin)}`;
  return `the proxy is inadequate: ${cause} (Spearman correlation ${formatFixed(spearman, 2)}). Use a better proxy.`;
}

const DOUBT_WORDS: Readonly<Record<Doubt, (estimate: Estimated, money: Money) => string>> = {
  missed: missedWords,
  noise: noiseWords,
  inadequate: inadequateWords,
  "rough-var": () =>
    "inner noise puts its VaR outside the range of the population's. Widen the margin, give stage two more inner paths, or set stageTwo.estimator to cross-fit.",
  unaudited: () => "no audit checked the scenarios that were left out. Set stageTwo.audit above 0.",
  "few-scenarios": () =>
    `no interval can be trusted with under ${FEWEST_IN_TAIL} scenarios in the tail. Use more scenarios.`,
};

function sentencesOf(name: string, level: number, estimate: Estimated, doubts: readonly Doubt[]): string[] {
  const subject = `the estimate by ${name} at the ${formatShare(level)} level and a margin of ${formatShare(estimate.margin)} is not reliable`;
  const isNoisy = estimate.doubts.includes("noise");
  return doubts
    .filter((doubt) => !isNoisy || (doubt !== "missed" && doubt !== "rough-var"))
    .map((doubt) => `${subject}: ${DOUBT_WORDS[doubt](estimate, moneyFormat(estimate.cvar))}`);
}

/** A sweep is meant to include margins that are too small, so its table marks them, and only its widest is warned of. */
export function otherProxyWarnings(results: LevelResults): string[] {
  const answer = pickAnswer(results);
  return results.proxies.flatMap((proxy) => {
    const [widest] = proxy.margins.filter(isEstimated).toSorted((a, b) => b.margin - a.margin);
    if (!widest || proxy === answer?.proxy) return [];
    const doubts = widest.doubts.filter((doubt) => doubt === "missed" || doubt === "inadequate");
    return sentencesOf(proxy.name, results.level, widest, doubts);
  });
}

function* answerWarnings(results: LevelResults, scenarios: number): Generator<string> {
  const answer = pickAnswer(results);
  if (!answer) return;
  const { level } = results;
  const { proxy, estimate } = answer;
  yield* sentencesOf(proxy.name, level, estimate, estimate.doubts);
  const at = `at the ${formatShare(level)} level`;
  if (estimate.margin === 0)
    yield `the VaR ${at} is rough, as a margin of 0 leaves out the scenario that it belongs to. Add a wider margin.`;
  const tail = tailSize(level, scenarios);
  if (tail < FEW_IN_TAIL) {
    yield `the tail ${at} holds only ${significant(tail, 3)} of the ${formatCount(scenarios)} scenarios, so VaR, CVaR and their intervals are rough. It takes ${formatCount(FEW_IN_TAIL / (1 - level))} scenarios to put ${FEW_IN_TAIL} there.`;
  }
}

/** Costs whose bias may pass this many of CVaR's standard errors are warned of. */
const NOTABLE_COST_BIAS = 0.5;

function costWarnings(results: LevelResults): string[] {
  const { level, truth, standard } = results;
  const figures = {
    "stage two": pickAnswer(results)?.estimate,
    "the standard procedure": standard,
    "the truth": truth,
  };
  return Object.entries(figures).flatMap(([name, figure]) => {
    if (!figure?.breakdown) return [];
    const { costs, costBias } = figure.breakdown;
    const paid = Object.values(costs).reduce((sum, cost) => sum + cost, 0);
    const most = costBias === null ? paid : Math.min(paid, MOST_COST_BIAS * costBias);
    if (most <= NOTABLE_COST_BIAS * figure.cvarStandardError) return [];
    const money = moneyFormat(paid);
    const lift =
      costBias === null
        ? "by an amount that its paths are too few to tell"
        : `by ${money(Math.min(costBias, most))} to ${money(most)}`;
    return `in ${name}, noise in the deltas adds trades, which lifts the tail's trading costs of ${money(paid)} at the ${formatShare(level)} level ${lift}. Give it more inner paths or policies, and keep sampling shared.`;
  });
}

/** A sentence for each other proxy that missed the tail, and then for each doubt about an answer. */
export function estimateWarnings(levels: readonly LevelResults[], scenarios: number): string[] {
  return [
    ...levels.flatMap(otherProxyWarnings),
    ...levels.flatMap((results) => [...answerWarnings(results, scenarios), ...costWarnings(results)]),
  ];
}
