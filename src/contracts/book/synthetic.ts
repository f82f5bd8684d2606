// Books to try things on, in the simple layout.

import { type Cell, writeCsv } from "../../io/csv-writer.js";
import { monthText } from "../../io/table/dates.js";
import type { Table } from "../../io/table/table.js";
import { RandomStream } from "../../math/random.js";
import { BASE_RULES, OWN_COLUMNS, OWN_PRODUCTS } from "../policy-file/own-layout.js";
import { type PolicyRecord, tableOfRecords } from "../policy-file/records.js";

type BookRow = PolicyRecord;

/** A book with no funds has the products that mature, and only the columns that those need. */
const TERM_PRODUCTS = OWN_PRODUCTS.filter((product) => !/GLWB|GMIB/.test(product));
const TERM_COLUMNS = OWN_COLUMNS.slice(0, OWN_COLUMNS.indexOf("count"));

const VALUATION_MONTH = 2025 * 12;
const ROLL_UP = 0.03;
const WITHDRAWAL_RATE = 0.05;

function datesOf(ageMonths: number, monthsInForce: number, termYears: number): BookRow {
  const dateIn = (months: number): string => `${monthText(VALUATION_MONTH + months)}-01`;
  return {
    birthDate: dateIn(-ageMonths),
    issueDate: dateIn(-monthsInForce),
    maturityDate: dateIn(12 * termYears - monthsInForce),
    valuationDate: dateIn(0),
  };
}

function cents(amount: number): number {
  return Math.round(100 * amount) / 100;
}

/** Shares the account out among some of the funds. */
function allocate(stream: RandomStream, account: number, funds: readonly string[]): BookRow {
  const held = stream.permutation(funds.length).subarray(0, 1 + Math.floor(funds.length * stream.uniform()));
  const weights = Array.from(held, () => 0.5 + stream.uniform());
  const total = weights.reduce((sum, weight) => sum + weight);
  const amounts: Record<string, number> = {};
  for (const [at, weight] of weights.entries()) amounts[funds[held[at]]] = cents((account * weight) / total);
  return amounts;
}

/** A policy issued in the last 12 years, whose account and bases follow from a past of its own. */
function drawPolicy(stream: RandomStream, number: number, funds: readonly string[] | null): BookRow {
  const whole = (low: number, high: number): number => low + Math.floor((high - low + 1) * stream.uniform());
  const products = funds ? OWN_PRODUCTS : TERM_PRODUCTS;
  const product = products[whole(0, products.length - 1)];
  const rule = BASE_RULES[whole(0, BASE_RULES.length - 1)];
  const [hasDeath, hasLiving, withdraws] = [product.startsWith("GMDB"), product !== "GMDB", product.endsWith("GMWB")];
  const monthsInForce = whole(0, 143);
  const premium = Math.round(150 * Math.exp(0.6 * stream.normal())) * 1000;
  const life = product.endsWith("GLWB")
    ? { ageAtIssue: whole(55 * 12, 70 * 12), withdrawalAge: 5 * whole(12, 14) }
    : null;
  let account = premium;
  let [base, deathBase, balance] = [premium, premium, premium];
  for (let month = 1; month <= monthsInForce; month++) {
    account *= Math.exp(0.002 + 0.04 * stream.normal());
    if (month % 12 !== 0) continue;
    const isRetired = life !== null && life.ageAtIssue + month >= 12 * life.withdrawalAge;
    const moved = (amount: number, rollsUp: boolean): number =>
      rule === "ratchet" ? Math.max(amount, account) : amount * (rule === "roll-up" && rollsUp ? 1 + ROLL_UP : 1);
    [base, deathBase] = [moved(base, !isRetired), moved(deathBase, true)];
    const withdrawal = withdraws ? Math.min(WITHDRAWAL_RATE * base, balance) : isRetired ? WITHDRAWAL_RATE * base : 0;
    [account, deathBase, balance] = [account, deathBase, balance].map((amount) => Math.max(amount - withdrawal, 0));
  }
  const riderPoints = (hasDeath ? 25 : 0) + (hasLiving && !life ? 50 : 0) + (rule === "return-of-premium" ? 0 : 10);
  const rollUp = rule === "roll-up" ? ROLL_UP : null;
  return Object.assign(
    { id: `P${number}`, product, sex: stream.uniform() < 0.5 ? "F" : "M" },
    datesOf(monthsInForce + (life?.ageAtIssue ?? whole(35 * 12, 60 * 12)), monthsInForce, whole(15, 25)),
    funds ? allocate(stream, account, funds) : { accountValue: cents(account) },
    { fee: (150 + riderPoints) / 10_000, riderFee: riderPoints / 10_000 },
    hasDeath && { deathBase: cents(deathBase), deathRule: rule, deathRollUp: rollUp },
    hasLiving && { livingBase: cents(base), livingRule: rule, livingRollUp: rollUp },
    withdraws && { withdrawalRate: WITHDRAWAL_RATE, withdrawalBalance: cents(balance) },
    life && {
      maturityDate: null,
      withdrawalRate: WITHDRAWAL_RATE,
      withdrawalAge: life.withdrawalAge,
      riderFeeOnBase: 0.01,
    },
  );
}

function columnsOf(funds: readonly string[] | null): readonly string[] {
  return funds
    ? [...OWN_COLUMNS.filter((name) => !["accountValue", "count", "annuityRate"].includes(name)), ...funds]
    : TERM_COLUMNS;
}

/** Gives a function to call once for each row, in order. */
function policyDrawer(seed: number, funds: readonly string[] | null): (row: number) => BookRow {
  const stream = new RandomStream([seed, "book"]);
  return (row) => drawPolicy(stream, row + 1, funds);
}

/** A mix of every product, over these funds. */
export function syntheticTable(count: number, seed: number, funds: readonly string[]): Table {
  return tableOfRecords("book.synthetic", columnsOf(funds), count, () => policyDrawer(seed, funds));
}

/** `rowAt` is called once for each row, in order. */
function writeBook(
  path: string,
  names: readonly string[],
  count: number,
  rowAt: (row: number) => BookRow,
): Promise<void> {
  let current: BookRow = {};
  const columns = names.map((name, place) => ({
    name,
    cell(row: number): Cell {
      if (place === 0) current = rowAt(row);
      return current[name] ?? null;
    },
  }));
  return writeCsv(path, columns, count);
}

/** With `funds`, it is the book of `book.synthetic`. */
export function writeSyntheticBook(
  path: string,
  count: number,
  seed: number,
  funds: readonly string[] | null = null,
): Promise<void> {
  return writeBook(path, columnsOf(funds), count, policyDrawer(seed, funds));
}

const AMOUNTS = { accountValue: 100_000, deathBase: 100_000, livingBase: 100_000 };

/** Lin and Yang's two policies, as Patel (2020) gives them: newly issued, and with no fees. */
export const EXAMPLES: readonly BookRow[] = [
  {
    id: "VA1",
    product: "GMDB+GMMB",
    sex: "M",
    ...datesOf(45 * 12, 0, 20),
    ...AMOUNTS,
    deathRule: "roll-up",
    deathRollUp: 0.03,
    livingRule: "roll-up",
    livingRollUp: 0.01,
  },
  {
    id: "VA2",
    product: "GMDB+GMWB",
    sex: "F",
    ...datesOf(65 * 12, 0, 15),
    ...AMOUNTS,
    deathRule: "ratchet",
    livingRule: "return-of-premium",
    withdrawalRate: 1 / 15,
    withdrawalBalance: 100_000,
  },
];

export function writeExampleBook(path: string): Promise<void> {
  return writeBook(path, TERM_COLUMNS, EXAMPLES.length, (row) => EXAMPLES[row]);
}
