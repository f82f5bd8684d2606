// A hedged book in words.
import { bookAssumptions, maturedWarnings, policiesText } from "../../contracts/book/words.js";
import { doubtsAbout } from "../../input/remarks.js";
import type { BookMarket } from "../../markets/book-market.js";
import { bookMarketWarnings, bookMarketWords } from "../../markets/book-market-words.js";
import type { Assumption } from "../../report/basis.js";
import { formatNumber, formatShare } from "../../text/format.js";
import { counted, listed } from "../../text/wording.js";
import { RATES, type ReserveSettings, tradingWords } from "../schema.js";
import type { LoadedBook } from "./load.js";

const STILL_RATES =
  "the scenarios have no yields, so each follows today's forward rates, and rates move only in the inner paths. The tail has no interest-rate risk";

function hedgeWords({ instruments, hedge }: LoadedBook): string {
  const indices = instruments.filter((name) => name !== RATES);
  const parts = [
    ...(indices.length > 0 ? [`deltas in ${listed(indices, 20)}`] : []),
    ...(instruments.includes(RATES) ? [`rho in a ${formatNumber(hedge.bondYears)}-year zero-coupon bond`] : []),
  ];
  return parts.length > 0 ? `The guarantees' ${parts.join(", and their ")}, ${tradingWords(hedge)}` : "None.";
}

function termWords({ setup: { months }, lastMonth }: LoadedBook): string {
  return months < lastMonth
    ? `over ${counted(months, "month")}, plus the liability that is left then`
    : `until the last policy ends in month ${months}`;
}

function reserveAssumptions(book: LoadedBook, reserve: ReserveSettings): Assumption[] {
  const { workingReserve, surrenderCharges: charges, expenses } = reserve;
  const { perPolicy, inflation, ofAccount } = expenses;
  return [
    {
      label: "Scenario reserve",
      words:
        `Today's account, plus the greatest discounted deficiency at any year's end, and at least today's cash value. The deficiency is claims, expenses and trading costs, less all fees, surrender charges and the hedge's gains, ${termWords(book)}, ` +
        `less what the accounts hold beyond ${workingReserve === "none" ? "a working reserve of 0" : "their cash value"}. The general account is all cash.`,
    },
    {
      label: "Surrender charges",
      words:
        charges.length > 0 ? `${charges.map(formatShare).join(", ")} in policy year 1 and on, and then 0.` : "None.",
    },
    {
      label: "Expenses",
      words:
        perPolicy + ofAccount > 0
          ? `${formatNumber(perPolicy)} a year for each policy, rising by ${formatShare(inflation)} a year, and ${formatShare(ofAccount)} a year of the account.`
          : "None.",
    },
    {
      label: "Left out",
      words:
        "Taxes, reinsurance, revenue sharing, the standard projection, and any general account but cash. The figures follow the outline of VM-21, and are no statement of compliance with it.",
    },
  ];
}

function lossAssumptions(book: LoadedBook): Assumption[] {
  const hasCosts = book.hedge.cost > 0;
  const leftOut = `${book.book.lapse ? "Fees" : "Lapses, fees"} other than the riders', ${hasCosts ? "" : "trading costs, "}expenses and tax.`;
  return [
    {
      label: "Loss",
      words: `Claims less rider fees, less the hedge's gains${hasCosts ? ", plus its costs" : ""}, ${termWords(book)}, all discounted to today.`,
    },
    {
      label: "Left out",
      words: `${leftOut} Deaths and lapses are as expected, with no chance in them.`,
    },
  ];
}

export function assumptionsOf(book: LoadedBook, market: BookMarket): Assumption[] {
  return [
    ...bookAssumptions(book.contents, book.book, book.indices),
    { label: "Market", words: bookMarketWords(book.market, market, book.yields !== undefined) },
    { label: "Hedge", words: hedgeWords(book) },
    ...(book.reserve ? reserveAssumptions(book, book.reserve) : lossAssumptions(book)),
  ];
}

export function subjectOf({ roll, setup, instruments }: LoadedBook): string {
  return `${instruments.length > 0 ? "A hedged" : "An unhedged"} book of ${policiesText(roll.policies.length)}, over ${counted(setup.months, "month")}`;
}

export function warningsOf(book: LoadedBook, market: BookMarket): string[] {
  const { contents, horizonMonths = 0, lastMonth } = book;
  return [
    ...doubtsAbout(contents.source, contents.notes),
    ...maturedWarnings(contents),
    ...bookMarketWarnings(book.market, market),
    ...(market.rates.shock > 0 && !book.ratesMove
      ? [
          `${STILL_RATES}${book.instruments.includes(RATES) ? `, and the hedge in ${RATES} only costs` : ""}. Give scenarios.yields for that risk.`,
        ]
      : []),
    ...(horizonMonths > lastMonth
      ? [
          `horizonMonths is ${horizonMonths}, but the last policy ends in month ${lastMonth}, and the projection with it.`,
        ]
      : []),
  ];
}
