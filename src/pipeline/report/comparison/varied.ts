// The results of --vary.

import { swatch } from "../../../report/figure.js";
import type { Content, Html } from "../../../report/markup.js";
import { capitalize, notes, paragraph, section } from "../../../report/page.js";
import { alarm, nameCell, table } from "../../../report/table.js";
import { formatDuration, formatFixed, formatPercent, formatShare, moneyFormat } from "../../../text/format.js";
import { proxyKeys } from "../proxy-keys.js";
import { RESERVE_COLUMNS } from "../reserve.js";
import { type MarginResult, type ProxyResult, shownErrors } from "../results.js";
import { costFigure } from "./cost-plot.js";
import { formatValue, type RunCosts, type VariedRun } from "./results.js";
import { cvarFigure, errorFigure, type Study, tailFoundFigure } from "./varied-plots.js";

interface Row {
  readonly run: VariedRun;
  readonly proxy: ProxyResult;
  readonly result: MarginResult;
  readonly errors: ProxyResult["errors"];
  readonly money: ReturnType<typeof moneyFormat>;
  readonly seconds: number;
}

function rowsOf(runs: readonly VariedRun[], costs: readonly RunCosts[]): Row[] {
  return runs.flatMap((run, index) =>
    run.proxies.flatMap((proxy, at) =>
      proxy.margins.map((result, place) => ({
        seconds: costs[index][at][place],
        run,
        proxy,
        result,
        errors: place === 0 ? proxy.errors : null,
        money: moneyFormat(run.truth?.cvar ?? result.cvar ?? 0),
      })),
    ),
  );
}

function studyTable({ keys, keyOf }: Study, rows: readonly Row[]): Html {
  const rmse = moneyFormat(Math.max(0, ...rows.map(({ errors }) => errors?.trueRmse ?? 0)));
  return table(
    [
      ...keys.map((key) => ({
        header: key,
        text: true,
        cell: ({ run }: Row) => nameCell(formatValue(run.values[key])),
      })),
      { header: "Proxy", text: true, cell: ({ proxy: { name } }) => nameCell(swatch(keyOf(name)), name) },
      { header: "Test error", cell: ({ errors, proxy }) => errors && formatFixed(shownErrors(proxy).test, 4) },
      { header: "True RMSE", cell: ({ errors }) => errors && rmse(errors.trueRmse) },
      { header: "Margin", cell: ({ result }) => formatShare(result.margin) },
      { header: "Tail found", cell: ({ result }) => formatPercent(result.tailMatch) },
      { header: "CVaR", cell: ({ result, money }) => money(result.cvar) },
      { header: "s.e.", cell: ({ result, money }) => money(result.cvarStandardError) },
      { header: "True CVaR", cell: ({ run, money }) => money(run.truth?.cvar) },
      { header: "Standard CVaR", cell: ({ run, money }) => money(run.standard?.cvar) },
      { header: "Budget", cell: ({ result }) => formatPercent(result.budget) },
      { header: "Time", cell: ({ seconds }) => formatDuration(seconds).replaceAll(" ", "\u00a0") },
      { header: "Checks", text: true, cell: ({ result }) => result.reliable === false && alarm("failed") },
    ],
    rows,
  );
}

export function variedSections(
  keys: readonly string[],
  runs: readonly VariedRun[],
  costs: readonly RunCosts[],
): Content {
  const study = { keys, runs, keyOf: proxyKeys(runs.flatMap(({ proxies }) => proxies)) };
  const rows = rowsOf(runs, costs);
  const points = rows.flatMap(({ run: { values }, proxy, result: { tailMatch }, seconds }) =>
    tailMatch === null ? [] : { values, key: study.keyOf(proxy.name), seconds, tailMatch },
  );
  const levels = [...new Set(runs.map(({ level }) => formatShare(level)))].join(", ");
  const reserves = runs.flatMap(({ values, reserve }) => (reserve ? { values, reserve } : []));
  type ReserveRow = (typeof reserves)[number];
  const reserveColumns = [
    ...keys.map((key) => ({
      header: key,
      text: true,
      cell: ({ values }: ReserveRow) => nameCell(formatValue(values[key])),
    })),
    ...RESERVE_COLUMNS.map(({ header, cell }) => ({
      header: capitalize(header),
      cell: ({ reserve }: ReserveRow) => cell(reserve),
    })),
  ];
  return [
    reserves.length > 0 &&
      section("The reserves", table(reserveColumns, reserves), notes("Below, CVaR is CTE 70 with the hedge.")),
    section(
      "What changes with the value",
      paragraph(
        `The pipeline ran once for each ${keys.length > 1 ? "combination" : "value"} of ${keys.join(" and ")}. A proxy ranks the scenarios, and stage two simulates the worst of them in full to give CVaR, the mean loss in the tail (level ${levels}). The plots space the values evenly, in the order given.`,
      ),
      errorFigure(study),
      tailFoundFigure(study),
      costFigure(
        points,
        "The time is that of stage one and training as they ran, and of stage two from a short measurement. It leaves out the audit, and whatever ran outside tailnest.",
      ),
      cvarFigure(study),
    ),
    section(
      "All results",
      studyTable(study, rows),
      notes(
        "A failed check means that the audit found missed tail scenarios, or that the search for a margin found the proxy inadequate. The test error is scaled by the variance of each run's own labels. Between runs whose labels differ in noise, compare the true RMSE, which is in money. The budget counts the inner paths of both stages, as a share of what giving every scenario stage two's paths would cost.",
      ),
    ),
  ];
}
