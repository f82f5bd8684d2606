// The layout of Gan and Valdez's synthetic portfolio.

import { InputError } from "../../input/error.js";
import { suggest } from "../../input/fields.js";
import type { LivingBenefit } from "../book/policy.js";
import { LIVING_DEFAULTS } from "../book/policy.js";
import type { Cells } from "./cells.js";
import type { FundList } from "./funds.js";
import type { Layout } from "./layout.js";

const LIVING: Readonly<Record<string, LivingBenefit>> = {
  MB: "maturity",
  AB: "accumulation",
  WB: "withdrawal",
  IB: "income",
};

/** A benefit and its base (return of premium, roll-up, step-up), or a death benefit and a living one that both ratchet. */
const PRODUCTS = [
  ...["DB", "MB", "AB", "WB", "IB"].flatMap((benefit) => ["RP", "RU", "SU"].map((base) => benefit + base)),
  ...["DBMB", "DBAB", "DBWB", "DBIB"],
];

/** The names of the columns of fund values and of fund fees, in order. */
function fundColumns(cells: Cells, { named, areGiven }: FundList): (readonly [value: string, fee: string])[] {
  const numbers = cells.table.columns.map(({ key }) => Number(/^fundvalue(\d+)$/.exec(key)?.[1] ?? 0));
  const count = Math.max(...numbers);
  const { path } = cells.table;
  if (!areGiven && named.length > 1)
    throw new InputError(
      `${path}: has FundValue1 to FundValue${count}, but nothing says which indices they follow. Give funds, in their order.`,
    );
  if (areGiven && count > named.length)
    throw new InputError(
      `${path}: the column FundValue${count} matches no fund, as funds has only ${named.length}. They are taken in order.`,
    );
  return Array.from({ length: count }, (_, fund) => [`FundValue${fund + 1}`, `FundFee${fund + 1}`]);
}

export const ganValdez: Layout = {
  name: "Gan and Valdez",
  columns: {
    id: "recordID",
    product: "productType",
    sex: "gender",
    birth: "birthDate",
    issue: "issueDate",
    maturity: "matDate",
    valuation: "currentDate",
  },
  isStartOfMonth: true,
  product(cells, row) {
    const product = cells.text(row, "productType").toUpperCase();
    if (PRODUCTS.includes(product)) return product;
    throw cells.error(row, "productType", `that product is not known. ${suggest(product, PRODUCTS)}`);
  },
  needs: (product) => [
    ...["baseFee", "riderFee", "gbAmt", "FundValue1"],
    ...(product.endsWith("RU") ? ["rollUpRate"] : []),
    ...(product.includes("WB") ? ["wbWithdrawalRate", "gmwbBalance"] : []),
  ],
  termsReader(cells, funds) {
    const columns = fundColumns(cells, funds);
    return (row, product) => {
      const [first, second] = [product.slice(0, 2), product.slice(2)];
      const benefit = LIVING[first] ?? LIVING[second];
      const amounts = columns.map(([value]) => (cells.find(value) ? cells.amount(row, value) : 0));
      const fees = columns.map(([, fee], fund) => cells.fee(row, fee, funds.areGiven ? funds.named[fund].fee : 0));
      const account = amounts.reduce((sum, amount) => sum + amount);
      // With no funds given they all follow the one index, and their fees join the policy's.
      const fundFee =
        funds.areGiven || account === 0 ? 0 : fees.reduce((sum, fee, fund) => sum + fee * amounts[fund], 0) / account;
      const base = {
        amount: cells.amount(row, "gbAmt"),
        rollUp: second === "RU" ? cells.rate(row, "rollUpRate") : 0,
        ratchets: second !== "RP" && second !== "RU",
      };
      const withdrawals = benefit === "withdrawal" && {
        withdrawalRate: cells.rate(row, "wbWithdrawalRate"),
        balance: cells.amount(row, "gmwbBalance"),
      };
      const riderFee = cells.fee(row, "riderFee");
      return {
        ...(funds.areGiven ? funds.hold(amounts, benefit === "accumulation", fees) : funds.hold([account], true)),
        count: cells.amount(row, "survivorShip", 1),
        fee: cells.fee(row, "baseFee") + riderFee + fundFee,
        riderFee,
        death: first === "DB" ? base : null,
        living: benefit ? { ...base, benefit, ...LIVING_DEFAULTS, ...withdrawals } : null,
      };
    };
  },
};
