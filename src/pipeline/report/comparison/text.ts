import {
  formatCount,
  formatDuration,
  formatFixed,
  formatPercent,
  formatShare,
  formatTable,
  moneyFormat,
} from "../../../text/format.js";
import { auditVerdict, tableOf } from "../text.js";
import { type Comparison, formatValue, type RepeatedProcedure, type VariedRun } from "./results.js";

function variedTable(key: string, runs: readonly VariedRun[]): string {
  const rows = runs.flatMap(({ value, truth, proxies }) =>
    proxies.flatMap(({ name, errors, margins }, proxy) =>
      margins.map((result, place) => {
        const money = moneyFormat(truth?.cvar ?? result.cvar ?? 0);
        const own = place === 0 ? [name, formatFixed(errors?.test, 4), money(errors?.trueRmse)] : ["", "", ""];
        return [
          proxy + place === 0 ? formatValue(value) : "",
          ...own,
          ...[
            formatShare(result.margin),
            formatPercent(result.tailMatch),
            money(result.cvar),
            money(result.cvarStandardError),
          ],
          ...[money(truth?.cvar), formatPercent(result.budget), auditVerdict(result, money)],
        ];
      }),
    ),
  );
  return tableOf(
    [key, "proxy", "test error", "true RMSE", "margin", "tail found", "CVaR", "s.e.", "true CVaR", "budget", "audit"],
    rows,
  );
}

function repeatedTable(key: string | null, procedures: readonly RepeatedProcedure[]): string {
  const rows = procedures.map((procedure) => {
    const { value, name, margin, bias, biasStandardError, jackknifeBias, variance } = procedure;
    const money = moneyFormat(procedure.trueCvars[0] / 10);
    return [
      key ? formatValue(value) : "",
      name,
      typeof margin === "number" ? formatShare(margin) : (margin ?? ""),
      ...[procedure.scenarios, procedure.innerPaths, procedure.totalPaths].map(formatCount),
      formatPercent(procedure.tailMatch),
      ...[bias, biasStandardError, jackknifeBias].map(money),
      moneyFormat(10 * variance)(variance),
      moneyFormat(10 * (procedure.relativeMse ?? 0))(procedure.relativeMse),
      formatDuration(procedure.seconds),
    ];
  });
  const sizes = ["scenarios", "inner paths", "all paths"];
  return tableOf(
    [
      key ?? "",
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

export function formatComparison({ name, key, runs, repeats, redraw, procedures, files }: Comparison): string {
  const scenarios = redraw ? "new outer scenarios each time" : "one set of outer scenarios";
  const parts = procedures
    ? [`${name}: the error of CVaR over ${repeats} repetitions, on ${scenarios}`, repeatedTable(key, procedures)]
    : [`${name}: by ${key}`, variedTable(key ?? "", runs ?? [])];
  return [...parts, formatTable(Object.entries(files), [0, 1])].join("\n\n");
}
