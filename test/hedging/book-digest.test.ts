import { expect, test } from "vitest";
import { digestRoll } from "../../src/hedging/book/digest.js";

const base = { amount: 100, rollUp: 0, ratchets: false };
const living = { benefit: "maturity", feeOnBase: 0, withdrawalRate: 0, balance: 0, withdrawalAge: 0, annuityRate: 0 };
const POLICY = {
  ...{ holdings: [0], amounts: [100], account: 100, count: 1, fee: 0.02, riderFee: 0.01, sex: "male" },
  ...{ ageMonths: 720, ageDays: 21915, valuationMonth: 24300, monthsInForce: 6, isAnniversaryDue: false },
  ...{ maturity: 12, end: 12, deathRates: Float64Array.of(0.01), death: base, living: { ...base, ...living } },
};

const digestOf = (policy) => digestRoll({ policies: [policy], products: Uint8Array.of(0), productNames: ["GMMB"] });
const reversed = (object) => Object.fromEntries(Object.entries(object).reverse());

test("a book's digest does not depend on the order in which a policy got its terms", () => {
  const other = reversed({ ...POLICY, death: reversed(POLICY.death), living: reversed(POLICY.living) });
  expect(digestOf(other)).toBe(digestOf(POLICY));
});

test("a change to any term changes the digest", () => {
  const changed = (object) => Object.keys(object).map((key) => ({ ...object, [key]: Float64Array.of(0.5) }));
  const policies = [
    POLICY,
    ...changed(POLICY),
    ...["death", "living"].flatMap((side) => changed(POLICY[side]).map((rider) => ({ ...POLICY, [side]: rider }))),
  ];
  expect(new Set(policies.map(digestOf)).size).toBe(policies.length);
});
