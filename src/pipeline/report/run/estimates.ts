import { swatch } from "../../../report/figure.js";
import { type Content, type Html, html } from "../../../report/markup.js";
import { notes, section } from "../../../report/page.js";
import { nameCell, table } from "../../../report/table.js";
import { formatCount, formatFixed, formatInterval, formatPercent, formatShare } from "../../../text/format.js";
import { asideList, checksCell } from "../answer-table.js";
import { type EstimateRow, estimateRows } from "../estimate-table.js";
import { type LevelResults, moneyOf, shownBudget } from "../results.js";
import type { RunView } from "./view.js";

function levelTable({ keyOf, results: { scenarios }, money: fallback }: RunView, results: LevelResults): Html {
  const { level, answer, truth } = results;
  const money = answer || truth ? moneyOf(results) : fallback;
  const estimates = table<EstimateRow>(
    [
      {
        header: "Procedure",
        text: true,
        cell: ({ procedure, proxy }) => (proxy === undefined ? procedure : nameCell(swatch(keyOf(proxy)), proxy)),
      },
      { header: "Margin", cell: ({ margin }) => margin !== undefined && formatShare(margin) },
      { header: "Checks", text: true, cell: (row) => checksCell(row, money) },
      { header: "VaR", cell: (row) => money(row.var) },
      { header: "CVaR", cell: ({ cvar }) => money(cvar) },
      { header: "95% interval", cell: ({ cvarInterval }) => formatInterval(cvarInterval, money) },
      { header: "Plain CVaR", cell: ({ plain }) => money(plain?.cvar) },
      { header: "s.e.", cell: ({ cvarStandardError }) => money(cvarStandardError) },
      { header: "Bias", cell: ({ cvarBias }) => money(cvarBias) },
      { header: "Scenarios", cell: (row) => formatCount(row.scenarios) },
      { header: "Tail found", cell: ({ tailMatch }) => formatPercent(tailMatch) },
      { header: "Budget", cell: (row) => formatPercent(shownBudget(row)) },
      { header: "Spearman", cell: ({ spearman }) => formatFixed(spearman, 2) },
      { header: "ESS", cell: ({ effectiveSampleSize }) => formatCount(effectiveSampleSize) },
    ],
    estimateRows(results, scenarios),
    ({ isAnswer }) => isAnswer === true,
  );
  return html`<h3>At the ${formatShare(level)} level</h3>${estimates}`;
}

export function estimatesSection(view: RunView): Content {
  const { levels } = view.results;
  const all = levels.flatMap(({ proxies }) => proxies.flatMap(({ margins }) => margins));
  if (all.length === 0 && !view.results.truth && !view.results.standard) return null;
  const tables = levels.map((level) => levelTable(view, level));
  return section(
    "All estimates",
    html`<div id="estimates">${tables}</div>`,
    asideList(view.data.asides),
    view.answer &&
      notes(
        "The shaded row is the answer, picked without the truth. It has the most inner paths of the rows that passed their checks and have a margin above 0, if any do. A missed scenario can only lower CVaR, so among those it is the cheapest with practically the highest CVaR. estimates.csv has these rows too, with VaR's intervals.",
      ),
    notes(
      "The budget counts the inner paths of both stages and the audit, as a share of what giving every scenario stage two's paths would cost. ",
      view.answer &&
        "The standard error (s.e.) of CVaR comes from having finitely many scenarios. The bias is how far the noise of the inner paths lifts the uncorrected CVaR. The interval is for the CVaR of unlimited scenarios, and allows for both and for missed scenarios. ",
      all.some(({ plain }) => plain) &&
        "Cross-fitting errs a little low and the plain estimate errs high, so but for chance, the truth lies between them. ",
      all.some(({ audit }) => audit) &&
        "The audit bounds the tail scenarios that were missed, from how the tail thins out down the ranking and from a random sample of the scenarios left out. “May be low” means that it cannot rule out a miss that matters, and “noisy” that stage two has too few inner paths. ",
      all.some(({ adequate }) => adequate !== undefined) &&
        "“Inadequate” is the verdict of the automatic search for a margin, and Spearman is the rank correlation of proxy and simulated losses among the chosen scenarios. ",
      all.some(({ effectiveSampleSize }) => effectiveSampleSize != null) &&
        "The effective sample size (ESS) is how many inner paths of its own a scenario's pooled paths are worth.",
    ),
  );
}
