// The simple layout of docs/reference/books.md.

import { suggest } from "../../input/fields.js";
import { doubt } from "../../input/remarks.js";
import { keyOf } from "../../io/table/names.js";
import { isNumberAt, type Row } from "../../io/table/row.js";
import { OLDEST_AGE } from "../../mortality/table-file/rates.js";
import type { LivingBenefit, Policy } from "../book/policy.js";
import { LIVING_DEFAULTS, type LivingRider } from "../book/policy.js";
import type { Cells } from "./cells.js";
import { amountsReader } from "./fund-columns.js";
import type { Layout, PolicyTerms } from "./layout.js";

const LIVING: Readonly<Record<string, LivingBenefit>> = {
  GMMB: "maturity",
  GMAB: "accumulation",
  GMWB: "withdrawal",
  GLWB: "lifetime",
  GMIB: "income",
};

export const OWN_PRODUCTS = ["GMDB", ...Object.keys(LIVING).flatMap((name) => [name, `GMDB+${name}`])];
export const BASE_RULES = ["return-of-premium", "roll-up", "ratchet"];
export const OWN_COLUMNS = [
  "id",
  "product",
  "sex",
  "birthDate",
  "issueDate",
  "maturityDate",
  "valuationDate",
  "accountValue",
  "fee",
  "riderFee",
  "deathBase",
  "deathRule",
  "deathRollUp",
  "livingBase",
  "livingRule",
  "livingRollUp",
  "withdrawalRate",
  "withdrawalBalance",
  "count",
  "riderFeeOnBase",
  "withdrawalAge",
  "annuityRate",
] as const;

const RULE_KEYS = BASE_RULES.map(keyOf);

function readBase(cells: Cells, row: Row, side: "death" | "living"): NonNullable<Policy["death"]> {
  const [ruleName, rollUpName] = [`${side}Rule`, `${side}RollUp`];
  const typed = cells.isBlank(row, ruleName) ? null : cells.text(row, ruleName);
  const rule = typed === null || BASE_RULES.includes(typed) ? typed : BASE_RULES[RULE_KEYS.indexOf(keyOf(typed))];
  if (rule === undefined)
    throw cells.error(row, ruleName, `that rule is not known. ${suggest(String(typed), BASE_RULES)}`);
  const rollUp = cells.rate(row, rollUpName, rule === "roll-up" ? undefined : 0);
  if (rule === "return-of-premium" && rollUp > 0)
    throw cells.error(row, rollUpName, `must be 0 or empty, as ${ruleName} is ${rule}.`);
  return { amount: cells.amount(row, `${side}Base`), rollUp, ratchets: rule === "ratchet" };
}

function readLiving(cells: Cells, row: Row, benefit: LivingBenefit): LivingRider {
  const { amount, rollUp, ratchets } = readBase(cells, row, "living");
  const rider = { amount, rollUp, ratchets, benefit, ...LIVING_DEFAULTS };
  rider.feeOnBase = cells.fee(row, "riderFeeOnBase", 0);
  if (benefit === "withdrawal" || benefit === "lifetime") rider.withdrawalRate = cells.rate(row, "withdrawalRate");
  if (benefit === "withdrawal") rider.balance = cells.amount(row, "withdrawalBalance");
  if (benefit === "lifetime") rider.withdrawalAge = cells.amount(row, "withdrawalAge", 0, OLDEST_AGE);
  if (benefit === "income") rider.annuityRate = cells.rate(row, "annuityRate", LIVING_DEFAULTS.annuityRate, 0.25);
  return rider;
}

/** The terms that only some products have, and those products. */
const OWNERS = {
  deathBase: /GMDB/,
  livingBase: /(?<!GMDB)$/,
  withdrawalRate: /WB$/,
  withdrawalBalance: /GMWB/,
  withdrawalAge: /GLWB/,
  annuityRate: /GMIB/,
};

/** Notes the first row that fills in each such term for nothing, as its product may be mistyped. */
function idleTermNoter(cells: Cells): (row: Row, product: string) => void {
  const watched = new Map(
    Object.entries(OWNERS).flatMap(([name, owners]) => {
      const column = cells.find(name);
      return column ? [[column, new Set(OWN_PRODUCTS.filter((product) => !owners.test(product)))] as const] : [];
    }),
  );
  return (row, product) => {
    for (const [column, others] of watched) {
      if (!(others.has(product) && isNumberAt(row, column.index) && row.numbers[column.index] > 0)) continue;
      cells.table.notes.add(
        `A ${product} has no ${column.name}, so that is not read in row ${row.line} and any like it.`,
      );
      watched.delete(column);
    }
  };
}

/** Terms that are allowed, but are likelier a slip. Each `sign` follows "In row 2 and any like it,". */
const ODD_TERMS: readonly { isOdd(terms: PolicyTerms): boolean; readonly sign: string }[] = [
  {
    isOdd: ({ living, account }) => living !== null && living.amount < account / 100,
    sign: "livingBase is under 1% of the account. It is an amount, in the account's units.",
  },
  {
    // Withdrawals wear a death base down.
    isOdd: ({ death, living, account }) => death !== null && !living?.withdrawalRate && death.amount < account / 100,
    sign: "deathBase is under 1% of the account. It is an amount, in the account's units.",
  },
  {
    isOdd: ({ living }) => living?.benefit === "lifetime" && living.rollUp > 0 && living.withdrawalAge === 0,
    sign: "a GLWB has no withdrawalAge, so it pays at once and its livingRollUp never applies.",
  },
  {
    isOdd: ({ living }) => living !== null && living.withdrawalAge > 0 && living.withdrawalAge < 30,
    sign: "withdrawalAge is under 30. It is the holder's age, and not a number of years to wait.",
  },
];

/** Warns of the first row that has each of those. */
function oddTermNoter({ table }: Cells): (row: Row, terms: PolicyTerms) => void {
  const watched = new Set(ODD_TERMS);
  return (row, terms) => {
    for (const oddity of watched) {
      if (!oddity.isOdd(terms)) continue;
      table.notes.add(doubt(`In row ${row.line} and any like it, ${oddity.sign}`));
      watched.delete(oddity);
    }
  };
}

export const ownLayout: Layout = {
  name: "tailnest",
  columns: {
    id: "id",
    product: "product",
    sex: "sex",
    birth: "birthDate",
    issue: "issueDate",
    maturity: "maturityDate",
    valuation: "valuationDate",
  },
  isStartOfMonth: false,
  product(cells, row) {
    const riders = cells
      .text(row, "product")
      .toUpperCase()
      .split(/\s*\+\s*/);
    const product = (riders[1] === "GMDB" ? riders.reverse() : riders).join("+");
    if (OWN_PRODUCTS.includes(product)) return product;
    throw cells.error(row, "product", `that product is not known. Choose from ${OWN_PRODUCTS.join(", ")}.`);
  },
  needs: (product) => [
    ...(product.startsWith("GMDB") ? ["deathBase"] : []),
    ...(product === "GMDB" ? [] : ["livingBase"]),
    ...(product.endsWith("WB") ? ["withdrawalRate"] : []),
    ...(product.endsWith("GMWB") ? ["withdrawalBalance"] : []),
  ],
  termsReader(cells, funds, isTyped) {
    const amountsAt = amountsReader(cells, OWN_COLUMNS, funds, isTyped);
    const noteIdleTerms = idleTermNoter(cells);
    const noteOddTerms = oddTermNoter(cells);
    return (row, product) => {
      noteIdleTerms(row, product);
      const riderFee = cells.fee(row, "riderFee", 0);
      const fee = cells.fee(row, "fee", riderFee);
      if (fee < riderFee)
        throw cells.error(row, "fee", `it includes the rider fee, and so must be at least ${riderFee}.`);
      const benefit = LIVING[product.slice(-4)];
      if (!benefit && !cells.isMissing(row, "riderFeeOnBase") && cells.fee(row, "riderFeeOnBase", 0) > 0)
        throw cells.error(row, "riderFeeOnBase", "must be 0 or empty, as a GMDB has no living base.");
      const terms = Object.assign(funds.hold(amountsAt(row), benefit === "accumulation"), {
        count: cells.amount(row, "count", 1),
        fee,
        riderFee,
        death: product.startsWith("GMDB") ? readBase(cells, row, "death") : null,
        living: benefit ? readLiving(cells, row, benefit) : null,
      });
      noteOddTerms(row, terms);
      return terms;
    };
  },
};
