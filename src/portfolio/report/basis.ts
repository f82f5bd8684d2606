import { bookAssumptions } from "../../contracts/book/words.js";
import { bookMarketWords } from "../../markets/book-market-words.js";
import { scenarioPaths } from "../../pipeline/spec/pipeline.js";
import type { Assumption } from "../../report/basis.js";
import { formatCount } from "../../text/format.js";
import { counted, listed } from "../../text/wording.js";
import type { Origin } from "../origin.js";
import type { Outcome } from "../outcome.js";
import type { PortfolioResult } from "./result.js";
import { countsSentence, methodSentence } from "./text.js";

function scenarioAssumptions(paths: readonly string[], { market, scenarios }: Origin): Assumption[] {
  if (paths.length === 0) return [];
  const sentences = [
    `Up to the horizon, those in ${listed(paths)}. The market applies after it.`,
    scenarios.curves && "Each scenario's own yield curve at the horizon replaces the market's rates.",
    market.hasRegimes && !scenarios.regimes && "The regime at the horizon is inferred from each scenario's returns.",
  ];
  return [{ label: "Scenarios", words: sentences.filter(Boolean).join(" ") }];
}

export function portfolioAssumptions(result: PortfolioResult, { settings, file, origin }: Outcome): Assumption[] {
  const { market, scenarios } = origin;
  const { total, horizonMonths } = result;
  const account = `Those in force at the horizon have a total account value of ${formatCount(total.accountValue)} today.`;
  return [
    ...bookAssumptions(file, { ...settings, file: file.source }, market.indices),
    { label: "Market", words: bookMarketWords(settings.market, market, scenarios.curves !== undefined) },
    ...scenarioAssumptions(scenarioPaths(settings), origin),
    {
      label: "Method",
      words: `The horizon is ${counted(horizonMonths, "month")}. ${countsSentence(result)} ${account} ${methodSentence(result)}`,
    },
    { label: "Left out", words: "Any hedge, expenses and tax." },
  ];
}
