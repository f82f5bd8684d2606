// What a head of hedging asks: what the hedge takes off the tail, and what the tail's loss is made of.
import type { Breakdown } from "../../../hedging/model.js";
import type { Content } from "../../../report/markup.js";
import { html } from "../../../report/markup.js";
import { capitalize, notes, paragraph, section } from "../../../report/page.js";
import { nameCell, table } from "../../../report/table.js";
import { formatPercent, formatShare } from "../../../text/format.js";
import { type BreakdownLine, linesOf } from "../breakdown.js";
import type { RunView } from "./view.js";

const HIGHER_VAR =
  " A hedge can raise VaR, as it gives up the gains of good markets, the indices' expected growth among them.";

function amountTable(
  header: string,
  lines: readonly BreakdownLine[],
  { total }: Breakdown,
  { money }: RunView,
  hasShares: boolean,
): Content {
  const whole = { label: "total", amount: total };
  return table(
    [
      { header, text: true, cell: ({ label }) => nameCell(capitalize(label)) },
      { header: "Amount", cell: ({ amount }) => money(amount) },
      { header: "Share", cell: ({ amount }) => hasShares && total !== 0 && formatPercent(amount / total) },
    ],
    [...lines, whole],
    (line) => line === whole,
  );
}

function productTable(breakdown: Breakdown, view: RunView): Content {
  const lines = Object.entries(breakdown.products ?? {}).map(([label, amount]) => ({ label, amount }));
  if (lines.length < 2) return null;
  const shared = [
    { label: "trading costs", amount: Object.values(breakdown.costs).reduce((sum, cost) => sum + cost, 0) },
    { label: "raised to the cash value", amount: breakdown.flows.floor ?? 0 },
  ];
  const sorted = [...lines.sort((a, b) => b.amount - a.amount), ...shared.filter(({ amount }) => amount !== 0)];
  return [
    html`<h3>Each product's share</h3>`,
    amountTable("Product", sorted, breakdown, view, true),
    notes(
      "A product's amount is its own mean in the book's tail, with the gains of its own part of the hedge. Trades are netted over the book, so their costs belong to no product.",
    ),
  ];
}

export function hedgeSection(view: RunView): Content {
  const { answer, results, money } = view;
  const { unhedged, reserve, level } = results;
  const breakdown = answer?.estimate.breakdown;
  if (!answer || !breakdown) return null;
  const { costBias, gains } = breakdown;
  const noun = reserve ? "reserve" : "loss";
  const isHedged = Object.keys(gains).length > 0;
  return section(
    `What the tail's ${noun} is made of`,
    unhedged &&
      isHedged &&
      !reserve &&
      paragraph(
        `With no hedge, the ${formatShare(level)} VaR would be ${money(unhedged.var)} and the CVaR ${money(unhedged.cvar)}. With it, they are ${money(answer.estimate.var)} and ${money(answer.estimate.cvar)}.${answer.estimate.var > unhedged.var ? HIGHER_VAR : ""}`,
      ),
    amountTable("Part", linesOf(breakdown), breakdown, view, false),
    notes(
      `These are discounted means over the worst ${formatShare(1 - level)} of the scenarios, by stage two's first round${reserve ? ", each up to the date of its greatest deficiency" : ""}. `,
      `Each is signed as it adds to the ${noun}, so fees and a hedge's gains are negative. The total is the plain CVaR of that round, with no correction. `,
      costBias !== null &&
        costBias > 0 &&
        `Noise in the deltas accounts for at least ${money(costBias)} of the costs, which the intervals allow for.`,
    ),
    productTable(breakdown, view),
  );
}
