import { marketWords } from "../../markets/units.js";
import { improvementWords } from "../../mortality/schema.js";
import type { Assumption } from "../../report/basis.js";
import { formatCount } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { PortfolioSettings } from "../schema.js";
import type { PortfolioResult } from "./result.js";
import { countsSentence, methodSentence, modelSentence } from "./text.js";

/** A product's code is made of these pairs of letters. */
const PARTS: Readonly<Record<string, string>> = {
  DB: "death benefit",
  MB: "maturity benefit",
  AB: "accumulation benefit",
  WB: "withdrawal benefit",
  IB: "income benefit",
  LB: "lifetime withdrawal benefit",
};
const BASES: Readonly<Record<string, string>> = { RP: "return of premium", RU: "roll-up", SU: "yearly ratchet" };

/** What a code such as DBRU or GMDB+GMWB stands for. */
export function productWords(code: string): string {
  const pairs = code.replace("GLWB", "LB").replaceAll(/GM|\+/g, "").match(/../g) ?? [];
  const benefits = pairs.flatMap((pair) => PARTS[pair] ?? []).join(" and ");
  return [benefits || code, ...pairs.flatMap((pair) => BASES[pair] ?? [])].join(", ");
}

export function portfolioAssumptions(result: PortfolioResult, { market, mortality }: PortfolioSettings): Assumption[] {
  const { total, products, valuationMonth, horizonMonths, notes } = result;
  const account = `Those in force at the horizon have a total account value of ${formatCount(total.accountValue)} in ${valuationMonth}.`;
  const improvement = mortality.improvement === 0 ? "" : ` mortality.improvement is ${improvementWords(mortality)}.`;
  return [
    { label: "Book", words: [countsSentence(result), account, ...notes].join(" ") },
    {
      label: "Products",
      words: `${products.map(({ product }) => `${product}: ${productWords(product)}`).join("; ")}.`,
    },
    { label: "Market", words: marketWords(market) },
    { label: "Model", words: modelSentence(result) + improvement },
    { label: "Method", words: `The horizon is ${counted(horizonMonths, "month")}. ${methodSentence(result)}` },
    { label: "Left out", words: "Lapses, any hedge, expenses and tax." },
  ];
}
