import {
  formatCount,
  formatDuration,
  formatFixed,
  formatPercent,
  formatShare,
  formatTable,
  moneyFormat,
} from "../../../text/format.js";
import { RESERVE_COLUMNS } from "../reserve.js";
import { shownErrors } from "../results.js";
import { tableOf } from "../text.js";
import { verdictOf } from "../warnings.js";
import { ERROR_COLUMNS, formatTailMatch, withErrors } from "./repeated-cells.js";
import { type Comparison, formatValue, type RepeatedProcedure, type VariedRun } from "./results.js";

function variedTable(keys: readonly string[], runs: readonly VariedRun[]): string {
  const rows = runs.flatMap(({ values, truth, proxies }) =>
    proxies.flatMap(({ name, type, errors, margins }, proxy) =>
      margins.map((result, place) => {
        const money = moneyFormat(truth?.cvar ?? result.cvar ?? 0);
        const own =
          place === 0
            ? [name, formatFixed(shownErrors({ type, errors }).test, 4), money(errors?.trueRmse)]
            : ["", "", ""];
        return [
          ...keys.map((key) => (proxy + place === 0 ? formatValue(values[key]) : "")),
          ...own,
          ...[
            formatShare(result.margin),
            formatPercent(result.tailMatch),
            money(result.cvar),
            money(result.cvarStandardError),
          ],
          ...[money(truth?.cvar), formatPercent(result.budget), verdictOf(result, money)],
        ];
      }),
    ),
  );
  return tableOf(
    [
      ...keys,
      "proxy",
      "test error",
      "true RMSE",
      "margin",
      "tail found",
      "CVaR",
      "s.e.",
      "true CVaR",
      "budget",
      "checks",
    ],
    rows,
  );
}

function reserveTable(keys: readonly string[], runs: readonly VariedRun[]): string[] {
  const rows = runs.flatMap(({ values, reserve }) =>
    reserve
      ? [[...keys.map((key) => formatValue(values[key])), ...RESERVE_COLUMNS.map(({ cell }) => cell(reserve))]]
      : [],
  );
  return rows.length > 0
    ? ["That CVaR is CTE 70 with the hedge.", tableOf([...keys, ...RESERVE_COLUMNS.map(({ header }) => header)], rows)]
    : [];
}

function repeatedTable(keys: readonly string[], procedures: readonly RepeatedProcedure[]): string {
  const rows = procedures.map((procedure) => {
    const { values, name, margin, bias, biasStandardError, jackknifeBias, variance } = procedure;
    const money = moneyFormat(procedure.trueCvars[0] / 10);
    return [
      ...keys.map((key) => formatValue(values[key])),
      name,
      typeof margin === "number" ? formatShare(margin) : (margin ?? ""),
      ...[procedure.scenarios, procedure.innerPaths, procedure.totalPaths].map(formatCount),
      formatTailMatch(procedure),
      ...[bias, biasStandardError, jackknifeBias].map(money),
      moneyFormat(10 * variance)(variance),
      moneyFormat(10 * (procedure.relativeMse ?? 0))(procedure.relativeMse),
      formatDuration(procedure.seconds),
    ];
  });
  const sizes = ["scenarios", "inner paths", "all paths"];
  return tableOf(
    [
      ...keys,
      "procedure",
      "margin",
      ...sizes,
      "tail found",
      "bias",
      "s.e.",
      "jackknifed",
      "variance",
      "MSE / CVaR",
      "time",
    ],
    rows,
  );
}

function proxyErrorTable(keys: readonly string[], procedures: readonly RepeatedProcedure[]): string[] {
  const rows = withErrors(procedures).map((procedure) => [
    ...keys.map((key) => formatValue(procedure.values[key])),
    procedure.name,
    ...ERROR_COLUMNS.map(({ cell }) => cell(procedure)),
  ]);
  const header = [...keys, "proxy", ...ERROR_COLUMNS.map(({ header }) => header[0].toLowerCase() + header.slice(1))];
  return [...(rows.length > 0 ? [tableOf(header, rows)] : []), "Each ± is one standard error."];
}

export function formatComparison({ name, key, keys, runs, repeats, redraw, procedures, files }: Comparison): string {
  const scenarios = redraw ? "new outer scenarios each time" : "one set of outer scenarios";
  const parts = procedures
    ? [
        `${name}: the error of CVaR over ${repeats} repetitions, on ${scenarios}`,
        repeatedTable(keys, procedures),
        ...proxyErrorTable(keys, procedures),
      ]
    : [`${name}: by ${key}`, variedTable(keys, runs ?? []), ...reserveTable(keys, runs ?? [])];
  return [...parts, formatTable(Object.entries(files), [0, 1])].join("\n\n");
}
