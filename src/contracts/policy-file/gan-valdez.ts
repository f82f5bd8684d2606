// The layout of Gan and Valdez's synthetic portfolio.
import { suggest } from "../../input/fields.js";
import type { LivingBenefit } from "../book/policy.js";
import type { Layout } from "./layout.js";

const LIVING: Readonly<Record<string, LivingBenefit>> = { MB: "maturity", AB: "accumulation", WB: "withdrawal" };

/** A benefit and its base (return of premium, roll-up, step-up), or a death benefit and a living one that both ratchet. */
const PRODUCTS = [
  ...["DB", "MB", "AB", "WB", "IB"].flatMap((benefit) => ["RP", "RU", "SU"].map((base) => benefit + base)),
  ...["DBMB", "DBAB", "DBWB", "DBIB"],
];

const FUNDS = Array.from({ length: 10 }, (_, fund) => [`FundValue${fund + 1}`, `FundFee${fund + 1}`]);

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
  terms(cells, row, product) {
    const [first, second] = [product.slice(0, 2), product.slice(2)];
    if (first === "IB" || second === "IB") return null;
    let [account, fundFees] = [0, 0];
    for (const [value, fee] of FUNDS) {
      if (value !== FUNDS[0][0] && !cells.find(value)) continue;
      const held = cells.amount(row, value);
      account += held;
      fundFees += held * cells.fee(row, fee, 0);
    }
    const base = {
      amount: cells.amount(row, "gbAmt"),
      rollUp: second === "RU" ? cells.rate(row, "rollUpRate") : 0,
      ratchets: second !== "RP" && second !== "RU",
    };
    const benefit = LIVING[first] ?? LIVING[second];
    const withdraws = benefit === "withdrawal";
    const riderFee = cells.fee(row, "riderFee");
    return {
      account,
      count: cells.amount(row, "survivorShip", 1),
      fee: cells.fee(row, "baseFee") + riderFee + (account > 0 ? fundFees / account : 0),
      riderFee,
      death: first === "DB" ? base : null,
      living: benefit
        ? {
            ...base,
            benefit,
            withdrawalRate: withdraws ? cells.rate(row, "wbWithdrawalRate") : 0,
            balance: withdraws ? cells.amount(row, "gmwbBalance") : 0,
          }
        : null,
    };
  },
};
