import { swatch } from "../../../report/figure.js";
import { type Content, type Html, html } from "../../../report/markup.js";
import { notes, section } from "../../../report/page.js";
import { alarm, nameCell, table } from "../../../report/table.js";
import { formatCount, formatFixed, formatPercent, formatShare } from "../../../text/format.js";
import { isTrusted, type LevelResults, type MarginResult, pickAnswer } from "../results.js";
import { formatShift } from "../warnings.js";
import { type Money, moneyOf, type RunView } from "./view.js";

interface Row extends Partial<MarginResult> {
  readonly name: Content;
  readonly isAnswer?: boolean;
}

export function formatInterval(interval: readonly [number, number] | null | undefined, money: Money): string {
  return interval?.map(money).join(" to ") ?? "-";
}

function auditCell({ audit }: Row, money: Money): Content {
  if (!audit) return null;
  if (audit.passed) return "audit passed";
  return alarm(`${formatShift(audit, money)}\u00a0low, ${formatCount(Math.max(1, audit.missed))}\u00a0missed`);
}

function checksCell(row: Row, money: Money): Content {
  const audit = auditCell(row, money);
  if (row.adequate === undefined) return audit;
  return [row.adequate ? "adequate" : alarm("inadequate"), audit && ["; ", audit]];
}

function levelTable({ keyOf, results: { scenarios }, money: fallback }: RunView, results: LevelResults): Html {
  const { level, truth, standard, proxies } = results;
  const answer = pickAnswer(results);
  const money = answer || truth ? moneyOf(results) : fallback;
  const rows: Row[] = [
    ...(truth ? [{ name: "truth", ...truth }] : []),
    ...(standard ? [{ name: "standard", scenarios, ...standard }] : []),
    ...proxies.flatMap(({ name, margins }) =>
      margins.map((result) => ({
        ...result,
        name: nameCell(swatch(keyOf(name)), isTrusted(result) ? name : alarm(name)),
        isAnswer: result === answer?.estimate,
      })),
    ),
  ];
  const estimates = table<Row>(
    [
      { header: "Procedure", text: true, cell: ({ name }) => name },
      { header: "Margin", cell: ({ margin }) => margin !== undefined && formatShare(margin) },
      { header: "VaR", cell: (row) => money(row.var) },
      { header: "CVaR", cell: ({ cvar }) => money(cvar) },
      { header: "s.e.", cell: ({ cvarStandardError }) => money(cvarStandardError) },
      { header: "Bias", cell: ({ cvarBias }) => money(cvarBias) },
      { header: "95% interval", cell: ({ cvarInterval }) => formatInterval(cvarInterval, money) },
      { header: "Scenarios", cell: (row) => formatCount(row.scenarios) },
      { header: "Tail found", cell: ({ tailMatch }) => formatPercent(tailMatch) },
      { header: "Budget", cell: ({ budget }) => formatPercent(budget) },
      { header: "Audit budget", cell: ({ audit, auditBudget }) => formatPercent(audit && auditBudget) },
      { header: "Checks", text: true, cell: (row) => checksCell(row, money) },
      { header: "Spearman", cell: ({ spearman }) => formatFixed(spearman, 2) },
      { header: "ESS", cell: ({ effectiveSampleSize }) => formatCount(effectiveSampleSize) },
    ],
    rows,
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
    view.answer &&
      notes(
        "The shaded row is the answer, picked without the truth. It has the most inner paths of the rows that passed their checks and have a margin above 0, if any do. A missed scenario can only lower CVaR, so among those it is the cheapest with practically the highest CVaR. A row that failed is in red.",
      ),
    notes(
      "The budget counts the inner paths of both stages, as a share of what giving every scenario stage two's paths would cost. ",
      view.answer &&
        "The standard error (s.e.) comes from having finitely many scenarios. The bias is how far the noise of the inner paths lifts the uncorrected CVaR, by the jackknife. The interval is for the CVaR of unlimited scenarios, and allows for both. ",
      all.some(({ audit }) => audit) &&
        "The audit simulates a random sample of the scenarios left out, and estimates how many tail scenarios were missed and how low that leaves CVaR. It fails when that is over 1% of CVaR or half its standard error. ",
      all.some(({ adequate }) => adequate !== undefined) &&
        "Adequate or inadequate is the verdict of the automatic search for a margin, and Spearman is the rank correlation of proxy and simulated losses among the chosen scenarios. ",
      all.some(({ effectiveSampleSize }) => effectiveSampleSize != null) &&
        "The effective sample size (ESS) is how many inner paths of its own a scenario's pooled paths are worth.",
    ),
  );
}
