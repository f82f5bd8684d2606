// The words and tables that the terminal and the page share. A table's first row is its header.

import type { Cells } from "../../report/cells.js";
import { formatCount, formatNumber, formatPercent, formatShare, moneyFormat } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import { type Distribution, MEASURES } from "../distribution.js";
import { type LongevityMethod, METHODS } from "../estimate.js";
import type { LongevityFigures, StudyRow } from "./results.js";

const METHOD_NAMES: Readonly<Record<LongevityMethod, string>> = {
  standard: "standard nested simulation",
  taylor: "the Taylor approximation",
  green: "green nested simulation",
  "self-normalized": "self-normalised green nested simulation",
};

/** Shows the spread to four figures, as the level may be far larger and move little. */
export function moneyOf({ exact }: Distribution): (value: number | null | undefined) => string {
  return moneyFormat(Math.max(exact.sd, 1e-4 * Math.abs(exact.mean)));
}

export function valueTitle({ horizon }: LongevityFigures): string {
  return `Value in ${counted(horizon, "year")}`;
}

export function methodSentence({ method, scenarios, budget }: LongevityFigures): string {
  return `By ${METHOD_NAMES[method]}, with ${formatCount(scenarios)} scenarios and ${formatCount(budget)} inner paths in all.`;
}

export function holdingsTable({ holdings }: LongevityFigures): Cells {
  const rows = holdings.map(({ label, weight, hedge }) => [hedge ? "held" : "owed", label, formatNumber(weight)]);
  return [["side", "instrument", "weight"], ...rows];
}

export function measuresTable(results: LongevityFigures): Cells {
  const { level, unhedged } = results;
  const money = moneyOf(results);
  const names = {
    mean: "mean",
    sd: "standard deviation",
    var: `VaR ${formatShare(level)}`,
    cvar: `CVaR ${formatShare(level)}`,
  };
  const rows = MEASURES.map((key) => [
    names[key],
    ...[results[key], results.standardErrors?.[key], results.exact[key]].map(money),
    ...(unhedged ? [unhedged[key], unhedged.standardErrors?.[key]].map(money) : []),
  ]);
  return [
    [
      "",
      unhedged ? "hedged" : "estimate",
      "standard error",
      "exact",
      ...(unhedged ? ["unhedged", "standard error"] : []),
    ],
    ...rows,
  ];
}

export function quantilesTable(results: LongevityFigures): Cells {
  const { quantiles, unhedged } = results;
  const money = moneyOf(results);
  const rows = quantiles.map(({ level, value, standardError, exact }, at) => [
    formatShare(level),
    ...[value, standardError, exact].map(money),
    ...(unhedged ? [unhedged.quantiles[at].value, unhedged.quantiles[at].standardError].map(money) : []),
  ]);
  return [["quantile", ...measuresTable(results)[0].slice(1)], ...rows];
}

/** What the hedge does to the distance from the mean to CVaR. Its price moves both alike, and so does not matter. */
export function hedgeSentence(results: LongevityFigures): string | null {
  if (!results.unhedged) return null;
  const [before, after] = [results.unhedged, results].map(({ cvar, mean }) => cvar - mean);
  const money = moneyOf(results);
  const change = after < before ? `, which is ${formatPercent(1 - after / before)} less` : "";
  return `CVaR lies ${money(before)} above the mean without the hedge, and ${money(after)} with it${change}.`;
}

export function imseTable(rows: readonly StudyRow[]): Cells {
  const cell = ({ imse, standardError }: StudyRow): string =>
    `${imse.toExponential(2)} ± ${formatPercent(imse && standardError / imse)}`;
  return [
    ["method", ...new Set(rows.map(({ budget }) => formatCount(budget)))],
    ...METHODS.map((name) => [name, ...rows.filter(({ method }) => method === name).map(cell)]),
  ];
}
