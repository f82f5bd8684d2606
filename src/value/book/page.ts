import { type Assumption, basisSection } from "../../report/basis.js";
import { figure } from "../../report/figure.js";
import type { Content } from "../../report/markup.js";
import { cards, notes, type Provenance, page, reproduceSection, section, warningBox } from "../../report/page.js";
import { NEUTRALS } from "../../report/palette.js";
import { errorBars } from "../../report/plots/rows.js";
import { type Column, nameCell, table } from "../../report/table.js";
import { type Estimate, NORMAL_975 } from "../../risk/estimate.js";
import { formatCount, formatPercent, moneyFormat } from "../../text/format.js";
import type { BookResult, GroupFigures } from "./result.js";
import { methodWords, moneyFor } from "./text.js";

type Group = GroupFigures & { readonly product: string };
type Money = ReturnType<typeof moneyFormat>;

function withError({ value, standardError }: Estimate, money: Money): string {
  return `${money(value)}\u00a0±\u00a0${money(standardError)}`;
}

function netOf({ netValue, netStandardError }: GroupFigures): Estimate {
  return { value: netValue, standardError: netStandardError };
}

function groupTable(result: BookResult, columns: readonly Column<Group>[]): Content {
  const total = { ...result, product: "Total" };
  const rows = [...(result.products.length > 1 ? result.products : []), total];
  return table<Group>(
    [{ header: "Product", cell: ({ product }) => nameCell(product), text: true }, ...columns],
    rows,
    (row) => row === total,
  );
}

function barFigure(
  id: string,
  title: string,
  label: string,
  estimates: readonly (readonly [string, Estimate])[],
): Content {
  if (estimates.length < 2) return null;
  const bars = estimates.map(([name, { value, standardError }]) => {
    const reach = NORMAL_975 * standardError;
    return { label: name, color: NEUTRALS.slate, value, low: value - reach, high: value + reach };
  });
  const references = [{ label: "zero", color: NEUTRALS.sand, value: 0 }];
  return figure(
    { id, title, caption: "Each bar is a 95% interval, which may be narrower than its dot." },
    errorBars(bars, { x: { label }, references }),
  );
}

export function bookPage(result: BookResult, assumptions: readonly Assumption[], provenance: Provenance): string {
  const { products, fairFee } = result;
  const money = moneyFor(result);
  const card = (label: string, value: number, error: number | null, format = money) => ({
    label,
    value: format(value),
    notes: [`standard error ${format(error)}`],
  });
  const fairCard =
    fairFee === null
      ? []
      : [card("Fair rider fee, a year", fairFee, result.fairFeeStandardError, (share) => formatPercent(share, 4))];
  const method = [
    { label: "Method", words: `The mean over ${methodWords(result)}, with derivatives taken along each path.` },
    { label: "Left out", words: "Any hedge, expenses, tax and margins for risk." },
  ];
  return page(
    { title: result.name, subtitle: `The risk-neutral value of the book's guarantees in ${result.valuationMonth}` },
    [
      cards([
        card("Net value", result.netValue, result.netStandardError),
        card("Guarantees", result.guaranteeValue, result.guaranteeStandardError),
        card("Rider fees", result.feeValue, result.feeStandardError),
        ...fairCard,
      ]),
      notes("The net value is the claims still to come less the rider fees. A negative one is an asset."),
      warningBox(result.warnings),
      basisSection([...assumptions, ...method], provenance),
      section(
        "By product",
        groupTable(result, [
          { header: "Net value", cell: (group) => withError(netOf(group), money) },
          { header: "Guarantees", cell: ({ guaranteeValue }) => money(guaranteeValue) },
          { header: "Rider fees", cell: ({ feeValue }) => money(feeValue) },
          { header: "Policies", cell: ({ policies }) => formatCount(policies) },
          { header: "Account value", cell: ({ accountValue }) => money(accountValue) },
        ]),
        notes("A figure after ± is a standard error."),
        barFigure(
          "net-by-product",
          "Net value by product",
          "Net value",
          products.map((group) => [group.product, netOf(group)]),
        ),
      ),
      section(
        "Deltas and rho",
        groupTable(result, [
          ...Object.keys(result.deltas).map((index) => ({
            header: `Delta, ${index}`,
            cell: ({ deltas }: Group) => money(deltas[index].value),
          })),
          { header: "Rho", cell: ({ rho }) => moneyFormat(result.rho.value)(rho.value) },
        ]),
        notes(
          "A delta is S ∂V/∂S: a rise of 1% in the index changes the net value by a hundredth of it. Rho is the change for a parallel rise of the zero curve by one basis point. ",
          `In total, the deltas are ${Object.entries(result.deltas)
            .map(([index, delta]) => `${withError(delta, money)} for ${index}`)
            .join(", ")}, and rho is ${withError(result.rho, moneyFormat(result.rho.value))}.`,
        ),
        barFigure("deltas", "The book's delta to each index", "Delta", Object.entries(result.deltas)),
      ),
      reproduceSection(provenance, `tailnest value settings.yaml${fairFee === null ? "" : " --fair-fee"}`),
    ],
  );
}
