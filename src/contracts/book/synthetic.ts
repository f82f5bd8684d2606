// Books to try things on, in the simple layout.

import { type Cell, writeCsv } from "../../io/csv-writer.js";
import { monthText } from "../../io/table/dates.js";
import { RandomStream } from "../../math/random.js";
import { BASE_RULES, OWN_COLUMNS, OWN_PRODUCTS } from "../policy-file/own-layout.js";

type BookRow = Partial<Record<(typeof OWN_COLUMNS)[number], Cell>>;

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

/** A policy issued in the last 12 years, whose account and bases follow from a past of its own. */
function drawPolicy(stream: RandomStream, number: number): BookRow {
  const whole = (low: number, high: number): number => low + Math.floor((high - low + 1) * stream.uniform());
  const product = OWN_PRODUCTS[whole(0, OWN_PRODUCTS.length - 1)];
  const rule = BASE_RULES[whole(0, BASE_RULES.length - 1)];
  const [hasDeath, hasLiving, withdraws] = [product.startsWith("GMDB"), product !== "GMDB", product.endsWith("GMWB")];
  const monthsInForce = whole(0, 143);
  const premium = Math.round(150 * Math.exp(0.6 * stream.normal())) * 1000;
  let [account, base, deathBase, balance] = [premium, premium, premium, premium];
  for (let month = 1; month <= monthsInForce; month++) {
    account *= Math.exp(0.002 + 0.04 * stream.normal());
    if (month % 12 !== 0) continue;
    [base, deathBase] = [base, deathBase].map((amount) =>
      rule === "ratchet" ? Math.max(amount, account) : amount * (rule === "roll-up" ? 1 + ROLL_UP : 1),
    );
    const withdrawal = withdraws ? Math.min(WITHDRAWAL_RATE * base, balance) : 0;
    [account, deathBase, balance] = [account, deathBase, balance].map((amount) => Math.max(amount - withdrawal, 0));
  }
  const riderPoints = (hasDeath ? 25 : 0) + (hasLiving ? 50 : 0) + (rule === "return-of-premium" ? 0 : 10);
  const rollUp = rule === "roll-up" ? ROLL_UP : null;
  return {
    id: `P${number}`,
    product,
    sex: stream.uniform() < 0.5 ? "F" : "M",
    ...datesOf(monthsInForce + whole(35 * 12, 60 * 12), monthsInForce, whole(15, 25)),
    accountValue: cents(account),
    fee: (150 + riderPoints) / 10_000,
    riderFee: riderPoints / 10_000,
    ...(hasDeath && { deathBase: cents(deathBase), deathRule: rule, deathRollUp: rollUp }),
    ...(hasLiving && { livingBase: cents(base), livingRule: rule, livingRollUp: rollUp }),
    ...(withdraws && { withdrawalRate: WITHDRAWAL_RATE, withdrawalBalance: cents(balance) }),
  };
}

/** `rowAt` is called once for each row, in order. */
function writeBook(path: string, count: number, rowAt: (row: number) => BookRow): Promise<void> {
  let current: BookRow = {};
  const columns = OWN_COLUMNS.map((name, place) => ({
    name,
    cell(row: number): Cell {
      if (place === 0) current = rowAt(row);
      return current[name] ?? null;
    },
  }));
  return writeCsv(path, columns, count);
}

export function writeSyntheticBook(path: string, count: number, seed: number): Promise<void> {
  const stream = new RandomStream([seed, "book"]);
  return writeBook(path, count, (row) => drawPolicy(stream, row + 1));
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
  return writeBook(path, EXAMPLES.length, (row) => EXAMPLES[row]);
}
