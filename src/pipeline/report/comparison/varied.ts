// The results of --vary.

import { swatch } from "../../../report/figure.js";
import { type Content, type Html, html } from "../../../report/markup.js";
import { capitalize, notes, paragraph, section } from "../../../report/page.js";
import { nameCell, table, unbroken } from "../../../report/table.js";
import { formatDuration, formatFixed, formatPercent, formatShare, moneyFormat } from "../../../text/format.js";
import { ANSWER_COLUMNS, asideList, checksCell } from "../answer-table.js";
import { proxyKeys } from "../proxy-keys.js";
import { RESERVE_COLUMNS } from "../reserve.js";
import { type MarginResult, type Money, type ProxyResult, shownBudget, shownErrors } from "../results.js";
import { costFigure } from "./cost-plot.js";
import type { PageParts } from "./page-parts.js";
import { type RunCosts, type Setting, type VariedRun, variedAnswers } from "./results.js";
import { settingColumns } from "./setting-columns.js";
import { cvarFigure, errorFigure, type Study, tailFoundFigure } from "./varied-plots.js";

interface Row extends Pick<Setting, "values"> {
  readonly run: VariedRun;
  readonly proxy: ProxyResult;
  readonly result: MarginResult;
  readonly errors: ProxyResult["errors"];
  readonly money: Money;
  readonly seconds: number;
}

function rowsOf(runs: readonly VariedRun[], costs: readonly RunCosts[]): Row[] {
  return runs.flatMap((run, index) =>
    run.proxies.flatMap((proxy, at) =>
      proxy.margins.map((result, place) => ({
        seconds: costs[index][at][place],
        values: run.values,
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
  return table<Row>(
    [
      ...settingColumns(keys),
      { header: "Proxy", text: true, cell: ({ proxy: { name } }) => nameCell(swatch(keyOf(name)), name) },
      { header: "Test error", cell: ({ errors, proxy }) => errors && formatFixed(shownErrors(proxy).test, 4) },
      { header: "True RMSE", cell: ({ errors }) => errors && rmse(errors.trueRmse) },
      { header: "Margin", cell: ({ result }) => formatShare(result.margin) },
      { header: "Tail found", cell: ({ result }) => formatPercent(result.tailMatch) },
      { header: "CVaR", cell: ({ result, money }) => money(result.cvar) },
      { header: "s.e.", cell: ({ result, money }) => money(result.cvarStandardError) },
      { header: "True CVaR", cell: ({ run, money }) => money(run.truth?.cvar) },
      { header: "Standard CVaR", cell: ({ run, money }) => money(run.standard?.cvar) },
      { header: "Budget", cell: ({ result }) => formatPercent(shownBudget(result)) },
      { header: "Time", cell: ({ seconds }) => unbroken(formatDuration(seconds)) },
      { header: "Checks", text: true, cell: ({ result, money }) => checksCell(result, money) },
    ],
    rows,
  );
}

function answerSection(keys: readonly string[], runs: readonly VariedRun[]): Content {
  const reserves = runs.flatMap(({ values, reserve }) => (reserve ? { values, reserve } : []));
  if (reserves.length > 0) {
    const columns = RESERVE_COLUMNS.map(({ header, cell }) => ({
      header: capitalize(header),
      cell: ({ reserve }: (typeof reserves)[number]) => cell(reserve),
    }));
    return section(
      "The reserves",
      table([...settingColumns(keys), ...columns], reserves),
      notes("Below, CVaR is CTE 70 with the hedge."),
    );
  }
  const answers = variedAnswers(runs);
  return (
    answers.length > 0 &&
    section(
      "The answers",
      table([...settingColumns(keys), ...ANSWER_COLUMNS], answers),
      notes(
        "Each is the estimate that a run of its own would quote, picked without the truth. The intervals are at 95%.",
      ),
    )
  );
}

/** `asides` are the warnings that bear on no answer. */
export function variedParts(
  keys: readonly string[],
  runs: readonly VariedRun[],
  costs: readonly RunCosts[],
  asides: readonly string[],
): PageParts {
  const study = { keys, runs, keyOf: proxyKeys(runs.flatMap(({ proxies }) => proxies)) };
  const rows = rowsOf(runs, costs);
  const points = rows.flatMap(({ values, proxy, result: { tailMatch }, seconds }) =>
    tailMatch === null ? [] : { values, key: study.keyOf(proxy.name), seconds, tailMatch },
  );
  const levels = [...new Set(runs.map(({ level }) => formatShare(level)))].join(", ");
  const details = [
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
      html`<div id="estimates">${studyTable(study, rows)}</div>`,
      asideList(asides),
      notes(
        "“May be low” means that the audit cannot rule out a miss that matters, and “noisy” that stage two has too few inner paths. The test error is scaled by the variance of each run's own labels. Between runs whose labels differ in noise, compare the true RMSE, which is in money. The budget counts the inner paths of both stages and the audit, as a share of what giving every scenario stage two's paths would cost.",
      ),
    ),
  ];
  return { answer: answerSection(keys, runs), details };
}
