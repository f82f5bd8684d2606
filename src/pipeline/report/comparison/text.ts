// A comparison for a terminal of 80 columns.

import {
  formatCount,
  formatDuration,
  formatFixed,
  formatInterval,
  formatPercent,
  formatShare,
  formatTable,
  moneyFormat,
  threeFigures,
} from "../../../text/format.js";
import { wrapped } from "../../../text/wording.js";
import { RESERVE_COLUMNS } from "../reserve.js";
import { shownBudget, shownErrors } from "../results.js";
import { shortened, tableOf, WIDTH } from "../text.js";
import { verdictOf } from "../warnings.js";
import { ERROR_COLUMNS, formatMargin, formatTailMatch, withErrors } from "./repeated-cells.js";
import {
  type Comparison,
  formatValue,
  type RepeatedProcedure,
  type Setting,
  type VariedRun,
  variedAnswers,
} from "./results.js";

function valueCells(keys: readonly string[], values: Setting["values"]): string[] {
  return keys.map((key) => formatValue(values[key]));
}

function variedErrorTable(keys: readonly string[], runs: readonly VariedRun[]): string[] {
  const rows = runs.flatMap(({ values, proxies }) =>
    proxies.flatMap((proxy) => {
      const { test, trueRmse } = shownErrors(proxy);
      if ((test ?? trueRmse) == null) return [];
      return [[...valueCells(keys, values), shortened(proxy.name), formatFixed(test, 4), threeFigures(trueRmse)]];
    }),
  );
  return rows.length > 0 ? [tableOf([...keys, "proxy", "test error", "true RMSE"], rows)] : [];
}

function variedTable(keys: readonly string[], runs: readonly VariedRun[]): string {
  const rows = runs.flatMap(({ values, truth, proxies }) =>
    proxies.flatMap(({ name, margins }, proxy) =>
      margins.map((result, place) => {
        const money = moneyFormat(truth?.cvar ?? result.cvar ?? 0);
        return [
          ...valueCells(keys, values).map((cell) => (proxy + place === 0 ? cell : "")),
          place === 0 ? shortened(name) : "",
          formatShare(result.margin),
          formatPercent(result.tailMatch),
          ...[result.cvar, result.cvarStandardError, truth?.cvar].map(money),
          formatPercent(shownBudget(result)),
          verdictOf(result, money),
        ];
      }),
    ),
  );
  const header = [...keys, "proxy", "margin", "found", "CVaR", "s.e.", "truth", "budget", "checks"];
  return tableOf(header, rows, ["s.e.", "budget", "truth", "found"]);
}

function answerTable(keys: readonly string[], runs: readonly VariedRun[]): string {
  const rows = variedAnswers(runs).map(({ values, level, estimate, money }) => [
    ...valueCells(keys, values),
    formatShare(level),
    money(estimate.var),
    money(estimate.cvar),
    formatInterval(estimate.cvarInterval, money),
    verdictOf(estimate, money),
  ]);
  const header = [...keys, "level", "VaR", "CVaR", "95% interval", "checks"];
  return rows.length > 0 ? `The answers\n${tableOf(header, rows, ["95% interval", "VaR"])}` : "";
}

function reserveTable(keys: readonly string[], runs: readonly VariedRun[]): string {
  const rows = runs.flatMap(({ values, reserve }) =>
    reserve ? [[...valueCells(keys, values), ...RESERVE_COLUMNS.map(({ cell }) => cell(reserve))]] : [],
  );
  if (rows.length === 0) return "";
  const header = [...keys, ...RESERVE_COLUMNS.map(({ header }) => header)];
  const spare = header.filter((name) => name.startsWith("CTE")).reverse();
  return `The reserves (the CVaR above is CTE 70 with the hedge)\n${tableOf(header, rows, spare)}`;
}

/** A row for each procedure, with its setting, name and margin before its `cells`. */
function procedureTable(
  keys: readonly string[],
  procedures: readonly RepeatedProcedure[],
  cells: Readonly<Record<string, (procedure: RepeatedProcedure) => string>>,
  spare: readonly string[],
): string {
  const rows = procedures.map((procedure) => [
    ...valueCells(keys, procedure.values),
    shortened(procedure.name),
    formatMargin(procedure),
    ...Object.values(cells).map((cell) => cell(procedure)),
  ]);
  return tableOf([...keys, "procedure", "margin", ...Object.keys(cells)], rows, spare);
}

const EFFORT_CELLS: Readonly<Record<string, (procedure: RepeatedProcedure) => string>> = {
  scenarios: ({ scenarios }) => formatCount(scenarios),
  "inner paths": ({ innerPaths }) => formatCount(innerPaths),
  "all paths": ({ totalPaths }) => formatCount(totalPaths),
  "tail found": formatTailMatch,
  time: ({ seconds }) => formatDuration(seconds),
};

function moneyCell(name: "bias" | "biasStandardError" | "jackknifeBias"): (procedure: RepeatedProcedure) => string {
  return (procedure) => moneyFormat(procedure.trueCvars[0] / 10)(procedure[name]);
}

const ERROR_CELLS: typeof EFFORT_CELLS = {
  bias: moneyCell("bias"),
  "s.e.": moneyCell("biasStandardError"),
  jackknifed: moneyCell("jackknifeBias"),
  variance: ({ variance }) => threeFigures(variance),
  "MSE / CVaR": ({ relativeMse }) => threeFigures(relativeMse),
};

function repeatedErrorTable(keys: readonly string[], procedures: readonly RepeatedProcedure[]): string[] {
  const rows = withErrors(procedures).map((procedure) => [
    ...valueCells(keys, procedure.values),
    shortened(procedure.name),
    ...ERROR_COLUMNS.map(({ cell }) => cell(procedure)),
  ]);
  const header = [...keys, "proxy", ...ERROR_COLUMNS.map(({ header }) => header[0].toLowerCase() + header.slice(1))];
  return rows.length > 0 ? [tableOf(header, rows, ["train error", "true error"])] : [];
}

/** All but the answers. */
export function formatComparisonDetails(comparison: Comparison): string {
  const { name, key, keys, runs, repeats, redraw, procedures, files } = comparison;
  const scenarios = redraw ? "new outer scenarios each time" : "one set of outer scenarios";
  const parts = procedures
    ? [
        wrapped(`${name}: ${repeats} repetitions, on ${scenarios}. Each ± is one standard error.`, WIDTH),
        ...repeatedErrorTable(keys, procedures),
        procedureTable(keys, procedures, EFFORT_CELLS, ["scenarios", "inner paths"]),
      ]
    : [`${name}: by ${key}`, ...variedErrorTable(keys, runs ?? []), variedTable(keys, runs ?? [])];
  return [...parts, formatTable(Object.entries(files), [0, 1])].join("\n\n");
}

/** What was asked for, which closes the output. */
export function formatComparisonAnswers({ keys, runs, procedures }: Comparison): string {
  if (!procedures) return reserveTable(keys, runs ?? []) || answerTable(keys, runs ?? []);
  // Standard runs differ only in their paths.
  const named = procedures.map((one) =>
    one.margin === null ? { ...one, name: `${one.name} (${formatCount(one.innerPaths)})` } : one,
  );
  return `The error of CVaR\n${procedureTable(keys, named, ERROR_CELLS, ["variance", "jackknifed"])}`;
}
