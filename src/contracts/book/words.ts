// A book in words.

import { monthText } from "../../io/table/dates.js";
import { improvementWords } from "../../mortality/schema.js";
import type { Assumption } from "../../report/basis.js";
import { formatCount, formatNumber, formatShare } from "../../text/format.js";
import { listed, quoted } from "../../text/wording.js";
import type { Book } from "./load.js";
import { accountOf, type PolicyRow } from "./policy.js";
import type { BookSettings } from "./schema.js";

export function policiesText(count: number): string {
  return `${formatCount(count)} ${count === 1 ? "policy" : "policies"}`;
}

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

function fundWords({ basis }: Book, indices: readonly string[]): string {
  const each = basis.funds.map(({ name, weights, fee }) => {
    const parts = weights.flatMap((weight, index) => (weight > 0 ? `${formatShare(weight)} ${indices[index]}` : []));
    return `${name}: ${parts.join(", ")}${fee > 0 ? `, with its own fee of ${formatShare(fee)} a year` : ""}`;
  });
  return `${each.join("; ")}.`;
}

function deathWords({ mortality, femaleMortality, maleMortality }: BookSettings): string {
  const [female, male] = [femaleMortality, maleMortality].map((own) => mortalityWords(own ?? mortality));
  return `${female === male ? female : `For women, ${female}. For men, ${male}`}.`;
}

function mortalityWords(settings: BookSettings["mortality"]): string {
  const { table = "Makeham's law", column, improvement } = settings;
  return `${table}${column ? `, column ${column}` : ""}${improvement === 0 ? "" : `, improving by ${improvementWords(settings)}`}`;
}

function lapseWords({ lapse }: BookSettings): string {
  if (!lapse) return "None.";
  const { rates, dynamic } = lapse;
  const table =
    rates.length === 1
      ? `${formatShare(rates[0])} on each anniversary.`
      : `${rates.map(formatShare).join(", ")} after policy years 1 to ${rates.length}, and the last from then on.`;
  return dynamic
    ? `${table} They are multiplied by 1 − ${dynamic.slope} × (base / account − ${dynamic.threshold}), held between ${dynamic.floor} and 1.`
    : table;
}

/** Elsewhere each row goes by the name of a policy, whatever its count. */
export function countNotes(rows: readonly PolicyRow[]): string[] {
  if (rows.every(({ policy }) => policy.count === 1)) return [];
  const count = rows.reduce((sum, { policy }) => sum + policy.count, 0);
  return [`Each row's figures are multiplied by its count, and the counts add up to ${formatNumber(count)}.`];
}

/** Real holders keep a policy that pays them from an empty account, so these lapses make its guarantee look cheaper. */
function emptyLapseWords(rows: readonly PolicyRow[], { lapse }: BookSettings): string {
  const isMoot =
    !lapse ||
    (lapse.dynamic?.floor === 0 && lapse.dynamic.slope > 0) ||
    !rows.some(({ policy }) => policy.living?.withdrawalRate);
  return isMoot
    ? ""
    : " Holders who withdraw from an empty account lapse too, as they would not with a dynamic floor of 0.";
}

export function bookAssumptions(book: Book, settings: BookSettings, indices: readonly string[]): Assumption[] {
  const rows = book.rows.filter(({ policy }) => policy.end > 0);
  const account = accountOf(rows);
  const products = [...new Set(rows.map(({ product }) => product))].sort();
  const origin = settings.file
    ? `from ${settings.file}`
    : settings.policies
      ? "typed in the settings"
      : "made up by tailnest";
  const opening = `${policiesText(rows.length)} in force in ${monthText(book.valuationMonth)}, ${origin}, with a total account value of ${formatCount(account)}.`;
  return [
    { label: "Book", words: [opening, ...countNotes(rows), ...book.notes].join(" ") },
    { label: "Products", words: `${products.map((product) => `${product}: ${productWords(product)}`).join("; ")}.` },
    { label: "Funds", words: fundWords(book, indices) },
    { label: "Deaths", words: deathWords(settings) },
    { label: "Lapses", words: lapseWords(settings) + emptyLapseWords(rows, settings) },
    {
      label: "Conventions",
      words:
        settings.conventions === "standard"
          ? "Standard: fees are monthly, and bases move on anniversaries."
          : "Gan and Valdez's: fees are yearly, and all ends by month 360.",
    },
  ];
}

/** A warning that names the rows, if there are any. `fate` says why they are worth nothing. */
export function absenceWarnings(rows: readonly PolicyRow[], fate: string): string[] {
  const ids = rows.map(({ id }) => quoted(id));
  return ids.length === 0 ? [] : [`${policiesText(ids.length)} ${fate}: ${listed(ids, 3)}.`];
}

export function maturedWarnings({ rows }: Book): string[] {
  const matured = rows.filter(({ policy }) => policy.end === 0);
  return absenceWarnings(matured, "already matured, and so with no liability");
}
