import { bookAssumptions } from "../../contracts/book/words.js";
import { bookMarketWords } from "../../markets/book-market-words.js";
import type { Assumption } from "../../report/basis.js";
import { formatCount } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { Outcome } from "../outcome.js";
import type { PortfolioResult } from "./result.js";
import { countsSentence, methodSentence } from "./text.js";

export function portfolioAssumptions(result: PortfolioResult, { settings, file, market }: Outcome): Assumption[] {
  const { total, horizonMonths } = result;
  const account = `Those in force at the horizon have a total account value of ${formatCount(total.accountValue)} today.`;
  return [
    ...bookAssumptions(file, { ...settings, file: file.source }, market.indices),
    { label: "Market", words: bookMarketWords(settings.market, market) },
    {
      label: "Method",
      words: `The horizon is ${counted(horizonMonths, "month")}. ${countsSentence(result)} ${account} ${methodSentence(result)}`,
    },
    { label: "Left out", words: "Any hedge, expenses and tax." },
  ];
}
