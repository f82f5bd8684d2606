// What the pages of a run and of a comparison show alike: a verdict, a table of answers, and remarks on other proxies.
import { type Content, html } from "../../report/markup.js";
import { capitalize } from "../../report/page.js";
import { alarm, type Column, nameCell } from "../../report/table.js";
import { formatInterval, formatPercent, formatShare } from "../../text/format.js";
import { type LevelAnswer, type MarginResult, type Money, shownBudget } from "./results.js";
import { verdictOf } from "./warnings.js";

export function checksCell(result: Partial<MarginResult>, money: Money): Content {
  const verdict = verdictOf(result, money);
  return result.reliable === false ? alarm(verdict) : verdict;
}

/** A phone shows only the first few, so the figure to quote and its verdict lead. */
export const ANSWER_COLUMNS: readonly Column<LevelAnswer>[] = [
  { header: "Level", cell: ({ level }) => formatShare(level) },
  { header: "CVaR", cell: ({ estimate, money }) => money(estimate.cvar) },
  { header: "Checks", text: true, cell: ({ estimate, money }) => checksCell(estimate, money) },
  { header: "CVaR's interval", cell: ({ estimate, money }) => formatInterval(estimate.cvarInterval, money) },
  { header: "VaR", cell: ({ estimate, money }) => money(estimate.var) },
  { header: "VaR's interval", cell: ({ estimate, money }) => formatInterval(estimate.varInterval, money) },
  { header: "Proxy", text: true, cell: ({ proxy }) => nameCell(proxy.name) },
  { header: "Margin", cell: ({ estimate }) => formatShare(estimate.margin) },
  { header: "Budget", cell: ({ estimate }) => formatPercent(shownBudget(estimate)) },
];

/** Warnings that do not bear on an answer, and so are not in red. */
export function asideList(asides: readonly string[]): Content {
  return asides.length > 0 && html`<ul id="asides">${asides.map((aside) => html`<li>${capitalize(aside)}</li>`)}</ul>`;
}
