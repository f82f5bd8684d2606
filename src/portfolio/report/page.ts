import { dot } from "@observablehq/plot";
import { policiesText } from "../../contracts/book/words.js";
import { range } from "../../math/moments.js";
import { type Assumption, basisSection } from "../../report/basis.js";
import { figure, type Panel, panelFigure } from "../../report/figure.js";
import type { Content } from "../../report/markup.js";
import {
  capitalize,
  cards,
  notes,
  type Provenance,
  page,
  paragraph,
  reproduceSection,
  section,
  warningBox,
} from "../../report/page.js";
import { COLORS, type Key, NEUTRALS } from "../../report/palette.js";
import { histogram, tailReferences } from "../../report/plots/histogram.js";
import { type Column, table } from "../../report/table.js";
import { formatCount, formatPercent } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { PolicyCurve, PortfolioResult } from "./result.js";
import { checkSentence, errorSentence, MEASURES, measureNames, moneyOf } from "./text.js";

export interface PortfolioPage extends Provenance {
  readonly result: PortfolioResult;
  readonly assumptions: readonly Assumption[];
  readonly policiesPath: string;
  /** The book's liability in each scenario. */
  readonly totals: Float64Array;
  readonly curves: readonly PolicyCurve[];
}

const SURROGATE: Key = { label: "surrogate", color: COLORS.vermilion };
const NESTED: Key = { label: "full simulation", color: COLORS.sky };
const MOST_POINTS = 300;
const MOST_FULL_SIZE = 2;

function curvePanel({ id, product, accounts, surrogate, nested }: PolicyCurve): Panel {
  const order = range(0, accounts.length).sort((a, b) => accounts[a] - accounts[b]);
  const stride = Math.ceil(order.length / MOST_POINTS);
  // The ends are kept whole: they are sparse, and the tail lies there.
  const rows = order.filter((_, place) => place % stride === 0 || place < 25 || place >= order.length - 25);
  const points = (values: Float64Array): number[][] => Array.from(rows, (row) => [accounts[row], values[row]]);
  return {
    title: `${id} (${product})`,
    options: {
      marginLeft: 76,
      x: { label: "Account value" },
      y: { label: "Liability", nice: true },
      marks: [
        nested && dot(points(nested), { r: 2.6, fill: NESTED.color }),
        surrogate && dot(points(surrogate), { r: 1.1, fill: SURROGATE.color }),
      ],
    },
    legend: [...(surrogate ? [SURROGATE] : []), ...(nested ? [NESTED] : [])],
  };
}

function productTable(result: PortfolioResult): Content {
  const [money, names] = [moneyOf(result), measureNames(result)];
  const rows = [...result.products, { ...result.total, product: "Total" }];
  const columns: Column<(typeof rows)[number]>[] = [
    { header: "Product", cell: ({ product }) => product, text: true },
    { header: "Policies", cell: ({ policies }) => formatCount(policies) },
    { header: "Account value", cell: ({ accountValue }) => money(accountValue) },
    ...MEASURES.map((key) => ({
      header: capitalize(names[key]),
      cell: (row: (typeof rows)[number]) => `${money(row[key])}\u00a0±\u00a0${money(row.standardErrors[key])}`,
    })),
  ];
  return table(columns, rows, (row) => row === rows.at(-1));
}

function policySection({ result, curves }: PortfolioPage): Content {
  const { check } = result;
  const errors = check?.policies.map(({ id, error }) => `${id} ${formatPercent(error, 2)}`).join(", ");
  const caption = [
    "Each dot is a scenario. At one account value, the liability still depends on the market's state and on any ratchet. ",
    errors && `The mean difference, as a share of the full simulation's range, is: ${errors}.`,
  ];
  const [title, panels] = ["Liability against account value at the horizon", curves.map(curvePanel)];
  return section(
    check ? "The surrogate against the full simulation" : "Some of the policies",
    check && paragraph(checkSentence(result, check)),
    panels.length > MOST_FULL_SIZE
      ? panelFigure({ id: "policy-curves", title, caption }, panels)
      : panels.map((panel, place) =>
          figure({ id: `policy-curve-${place}`, title: `${title}: ${panel.title}`, caption }, panel),
        ),
  );
}

export function portfolioPage(data: PortfolioPage): string {
  const { result, totals, policiesPath } = data;
  const { total } = result;
  const [money, names] = [moneyOf(result), measureNames(result)];
  const distribution = histogram([{ label: "the book's liability", color: NEUTRALS.slate, values: totals }], {
    x: { label: "Liability" },
    references: tailReferences(total, COLORS.black, money),
  });
  const meaning =
    "The liability is the risk-neutral value, at the horizon, of the guaranteed benefits still to come less the rider fees. A negative one is an asset.";
  return page(
    {
      title: result.name,
      subtitle: `The book's liability ${counted(result.horizonMonths, "month")} after ${result.valuationMonth}`,
    },
    [
      cards([
        ...MEASURES.map((key) => ({
          label: capitalize(names[key]),
          value: money(total[key]),
          notes: [`standard error ${money(total.standardErrors[key])}`],
        })),
        { label: "Account value", value: money(total.accountValue), notes: [`of ${policiesText(total.policies)}`] },
      ]),
      warningBox(result.warnings),
      basisSection(data.assumptions, data),
      section(
        "The distribution",
        figure(
          { id: "liability-distribution", title: "Total liability over all scenarios", caption: meaning },
          distribution,
        ),
      ),
      section(
        "By product",
        productTable(result),
        notes(
          errorSentence(result),
          " Products' tails need not fall in the same scenarios, so their VaR and CVaR need not add up to the total's.",
        ),
      ),
      policySection(data),
      reproduceSection(
        data,
        `tailnest portfolio ${/[^\w./-]/.test(policiesPath) ? JSON.stringify(policiesPath) : policiesPath} --settings settings.yaml`,
      ),
    ],
  );
}
