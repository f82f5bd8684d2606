// The results of --repeat.

import { figure, swatch } from "../../../report/figure.js";
import type { Html } from "../../../report/markup.js";
import { notes, paragraph, section } from "../../../report/page.js";
import { type Key, NEUTRALS, TRUTH } from "../../../report/palette.js";
import { boxPlots } from "../../../report/plots/rows.js";
import { type Column, nameCell, table, unbroken } from "../../../report/table.js";
import { formatCount, formatDuration, moneyFormat, threeFigures } from "../../../text/format.js";
import { counted } from "../../../text/wording.js";
import { proxyKeys } from "../proxy-keys.js";
import { costFigure } from "./cost-plot.js";
import type { PageParts } from "./page-parts.js";
import { ERROR_COLUMNS, formatMargin, formatTailMatch, withErrors } from "./repeated-cells.js";
import { type Comparison, formatValue, type RepeatedProcedure } from "./results.js";
import { settingColumns } from "./setting-columns.js";

interface Row extends RepeatedProcedure {
  readonly key: Key;
}

function nameColumns(keys: readonly string[]): Column<Row>[] {
  return [
    ...settingColumns(keys),
    { header: "Procedure", text: true, cell: ({ key, name }) => nameCell(swatch(key), name) },
  ];
}

function errorTable(rows: readonly Row[], keys: readonly string[]): Html {
  const money = moneyFormat(rows[0].trueCvars[0] / 10);
  return table(
    [
      ...nameColumns(keys),
      { header: "Margin", cell: formatMargin },
      { header: "Bias", cell: ({ bias }) => money(bias) },
      { header: "s.e. of bias", cell: ({ biasStandardError }) => money(biasStandardError) },
      { header: "Bias after jackknife", cell: ({ jackknifeBias }) => money(jackknifeBias) },
      { header: "Variance", cell: ({ variance }) => threeFigures(variance) },
      { header: "MSE", cell: ({ mse }) => threeFigures(mse) },
      {
        header: "MSE / CVaR",
        cell: ({ relativeMse }) => relativeMse !== null && threeFigures(relativeMse),
      },
      { header: "Tail found", cell: (row) => unbroken(formatTailMatch(row)) },
      { header: "Inner paths", cell: ({ innerPaths }) => formatCount(innerPaths) },
      { header: "Total paths", cell: ({ totalPaths }) => formatCount(totalPaths) },
      { header: "Time", cell: ({ seconds }) => unbroken(formatDuration(seconds)) },
    ],
    rows,
  );
}

function boxFigure(rows: readonly Row[], variedKey: string | null): Html {
  const truth = rows[0].trueCvars[0];
  const hasOneTruth = rows.every(({ trueCvars }) => trueCvars.every((cvar) => cvar === truth));
  const samples = rows.map((row) => ({
    color: row.key.color,
    label: [
      row.name,
      row.margin === null ? counted(row.innerPaths, "path") : `margin ${formatMargin(row)}`,
      variedKey && `at ${Object.values(row.values).map(formatValue).join(", ")}`,
    ]
      .filter(Boolean)
      .join(", "),
    values: hasOneTruth ? row.estimates : row.estimates.map((cvar, repeat) => cvar - row.trueCvars[repeat]),
  }));
  const line = hasOneTruth
    ? { ...TRUTH, label: `true CVaR ${moneyFormat(truth)(truth)}`, value: truth }
    : { ...TRUTH, label: "true CVaR", value: 0 };
  const label = hasOneTruth ? "Estimated CVaR" : "Estimated CVaR less the true one";
  const caption =
    "A box holds the middle half of a procedure's estimates, and its bar is their median. Whiskers reach to the furthest estimate within 1.5 box widths, and rings mark any beyond. A good procedure has a narrow box on the dashed line.";
  return figure(
    { id: "boxes", title: "The spread of the estimates", caption },
    boxPlots(samples, { x: { label }, references: [line] }),
  );
}

export function repeatedParts(
  { key, keys, repeats, redraw }: Comparison,
  procedures: readonly RepeatedProcedure[],
): PageParts {
  const keyOf = proxyKeys(procedures.flatMap(({ name, type }) => (type === null ? [] : { name, type })));
  const rows = procedures.map((procedure) => ({
    ...procedure,
    key: procedure.margin === null ? { label: procedure.name, color: NEUTRALS.slate } : keyOf(procedure.name),
  }));
  const scenarios = redraw
    ? "on new outer scenarios each time, and scored against the true CVaR of those scenarios"
    : "on one set of outer scenarios with new inner paths each time, and scored against the true CVaR of that set";
  const fitted = withErrors(rows);
  const cvar = section(
    "Errors in CVaR",
    paragraph(`Each procedure was repeated ${formatCount(repeats)} times, ${scenarios}.`),
    errorTable(rows, keys),
    notes(
      "The bias is the mean error, and MSE the mean squared error. MSE / CVaR is over the true CVaR, and is in money. Inner paths are those of each fully simulated scenario, and total paths count scenarios × inner paths over both stages. The time is for one repetition. Each ± is one standard error.",
    ),
  );
  const plots = section(
    "Spread and cost",
    boxFigure(rows, key),
    costFigure(rows, "The time is the mean of the repetitions, over both stages and training."),
  );
  const errors = section(
    "Errors of the proxies",
    table([...nameColumns(keys), ...ERROR_COLUMNS], fitted),
    notes(
      "Means over the repetitions, with their standard errors. The true RMSE is in money, and the others are mean squares over the variance of the training labels.",
    ),
  );
  return { answer: cvar, details: [plots, fitted.length > 0 && errors] };
}
