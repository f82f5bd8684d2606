import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { persistence } from "../../src/contracts/lapse.js";
import { solveGrid } from "../../src/hedging/contract/grid.js";
import { makeModel, modelSchema } from "../../src/hedging/contract/model.js";
import { formatValue } from "../../src/value/report/text.js";
import { runValue } from "../../src/value/run.js";
import { loadValueSpec } from "../../src/value/schema.js";
import { valueOnTree } from "../../src/value/tree.js";
import { put } from "../support/black-scholes.js";
import { tempFolder } from "../support/cli.js";
import { overrides, resources } from "../support/resources.js";

async function value(source, values = {}, fairFee = false) {
  return runValue(await loadValueSpec(source, overrides({ paths: 8000, ...values })), resources(), { fairFee });
}

function expectWithin(estimate, standardError, expected, rounding = 0) {
  expect(Math.abs(estimate - expected)).toBeLessThan(4 * standardError + rounding);
}

function expectParity({ value, standardError, payments }) {
  expectWithin(payments.value, payments.standardError + standardError, value);
}

test("the three-year binomial GMAB's fair fee is 2.8862%, at which both sides are worth 8.411", async () => {
  const result = await value("gmab-binomial", {}, true);
  expect(result.fairFee).toBeCloseTo(0.028862, 6);
  expect(result.atFairFee.guaranteeValue).toBeCloseTo(8.411, 3);
  expect(result.atFairFee.feeValue).toBeCloseTo(8.411, 3);
  expect(result.atFairFee.netValue).toBeCloseTo(0, 7);
  expect(formatValue(result)).toContain("Fair fee: 2.8862% of the fund a year");
});

test.each([
  [{ "tree.annualVolatility": 0.3 }, 0.3],
  [{}, Math.log(1.2 / 0.85) / 2],
])("the tree %j converges to Black-Scholes as one over its steps", async (tree, volatility) => {
  const exact = put(100 * 0.99 ** 3, 100 * Math.exp(0.06), 0.05, volatility, 3);
  for (const steps of [100, 1000, 100_000]) {
    const settings = { ...tree, "tree.steps": steps, "contract.annualFee": 0.01, "contract.annualRollUp": 0.02 };
    expect(Math.abs((await value("gmab-binomial", settings)).guaranteeValue - exact)).toBeLessThan(10 / steps);
  }
});

test("on any tree, the payments add up to the premium less fees plus the guarantee", () => {
  const share = fc.double({ min: 0, max: 0.2, noNaN: true });
  const property = fc.property(fc.integer({ min: 3, max: 3000 }), share, share, (steps, annualFee, annualRollUp) => {
    const values = valueOnTree(
      { premium: 100, years: 3, annualFee, annualRollUp },
      { steps, annualRate: 0.05, up: 1.2, down: 0.85 },
    );
    expect(values.direct.value).toBeCloseTo(values.value.value, 6);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("the plain GMWB is an annuity of 80.78 and a call of 24.2, and the premium and a put", async () => {
  const result = await value("gmwb-plain", { paths: 40_000 });
  expect(result.payments.withdrawals).toBeCloseTo(80.78, 2);
  expectWithin(result.payments.account, result.payments.accountStandardError, 24.2, 0.05);
  expectWithin(result.guaranteeValue, result.guaranteeStandardError, 80.78 + 24.2 - 100, 0.05);
  expectParity(result);
});

test("a plain GMWB with fees and a last, smaller withdrawal pays back the premium and keeps parity", async () => {
  const contract = { type: "gmwb-plain", annualWithdrawalRate: 0.07, withdrawalsPerYear: 4, annualFee: 0.02 };
  const result = await value("gmwb-plain", { contract, "market.riskFreeRate": 0 });
  expect(result.payments.withdrawals).toBeCloseTo(100, 9);
  expectParity(result);
});

test("the ten-year GMDB is worth 106.478, and with a roll-up, the premium and a put", async () => {
  const plain = await value("gmdb-plain", { paths: 40_000 });
  expectWithin(plain.value, plain.standardError, 106.478);
  const rolled = await value("gmdb-plain", { "contract.annualRollUp": 0.03 });
  expectWithin(rolled.guaranteeValue, rolled.guaranteeStandardError, put(100, 100 * Math.exp(0.3), 0.04, 0.18, 10));
});

test("a two-year ratchet is a put on the first year, and another struck at the higher of fund and premium", async () => {
  let expected = 0;
  for (let normal = -8; normal < 8; normal += 0.001) {
    const fund = 100 * Math.exp(0.04 - 0.18 ** 2 / 2 + 0.18 * normal);
    const density = Math.exp(-(normal ** 2) / 2) / Math.sqrt(2 * Math.PI);
    expected += 0.001 * density * Math.exp(-0.04) * put(fund, Math.max(fund, 100), 0.04, 0.18, 1);
  }
  const result = await value("gmdb-plain", { "contract.base": "ratchet", "contract.years": 2 });
  expectWithin(result.guaranteeValue, result.guaranteeStandardError, expected);
});

test("with a life table, the GMDB is a sum of puts weighted by the chance of each month's death", async () => {
  const table = join(tempFolder(), "table.csv");
  writeFileSync(table, `age,q\n${Array.from({ length: 40 }, (_, year) => `${50 + year},0.1\n`).join("")}`);
  let expected = 0;
  for (let month = 1; month <= 120; month++) {
    expected += (0.9 ** ((month - 1) / 12) - 0.9 ** (month / 12)) * put(100, 100, 0.04, 0.18, month / 12);
  }
  const result = await value("gmdb-plain", { "contract.age": 60, "mortality.table": table });
  expectWithin(result.guaranteeValue, result.guaranteeStandardError, expected);
  expectParity(result);
});

test.each([
  { type: "gmwb", months: 60, withdrawalRate: 0.015 },
  { type: "gmmb", months: 60, lapse: "static" },
  { type: "gmab", months: 60, lapse: "dynamic" },
])("the net value of %j under rsln agrees with the grid", async (contract) => {
  const model = makeModel(modelSchema.parse({ contract, market: "rsln" }));
  const exact = 1000 * persistence(model.contract.lapse, 0, 1, 1) * solveGrid(model)(0, 1, 1 / 6).value;
  const result = await value("gmwb-paper", { contract });
  expectWithin(result.netValue, result.netStandardError, exact);
  expectParity(result);
});

test("under garch, the net value at the fair fee is zero on fresh paths too", async () => {
  const contract = { type: "gmwb", months: 48, withdrawalRate: 0.015, grossFee: 0.002, netFee: 0.001 };
  const { fairFee, atFairFee } = await value("gmwb-paper", { contract, market: "garch" }, true);
  expect(Math.abs(atFairFee.netValue)).toBeLessThan(atFairFee.netStandardError / 100);
  const fair = { ...contract, netFee: fairFee, grossFee: fairFee + 0.001 };
  const fresh = await value("gmwb-paper", { contract: fair, market: "garch", seed: 2 });
  expectWithin(fresh.netValue, Math.SQRT2 * fresh.netStandardError, 0);
  expectParity(fresh);
});

test.each([
  ["gmab-binomial", { "contract.annualRollUp": 0.1 }, "no fee up to 64% a year pays"],
  ["gmab-binomial", { "tree.annualRate": 0.3 }, "must lie between its down and up moves"],
  ["gmab-binomial", { market: "gbm" }, "takes its rate and moves from tree"],
  ["gmdb-plain", { "mortality.improvement": 0.01 }, "only a gmdb with a contract.age"],
  ["gmdb-plain", { "contract.base": "roll-up" }, "must be above 0 for a roll-up base"],
  ["gmdb-plain", { path: 5 }, "Did you mean paths?"],
])("%s with %j is refused", async (source, values, message) => {
  await expect(value(source, values, true)).rejects.toThrow(message);
});

test("a market whose rates look annual gets a warning for each, and a monthly one gets none", async () => {
  const { warnings } = await value("gmdb-plain", { paths: 16, "market.riskFreeRate": 0.04, "market.volatility": 0.18 });
  expect(warnings.join()).toMatch(/riskFreeRate is 4% a month.*volatility is 18% a month/);
  expect((await value("gmdb-plain", { paths: 16 })).warnings).toEqual([]);
});

test("a tree of one step is named in the singular", async () => {
  expect(formatValue(await value("gmab-binomial", { "tree.steps": 1 }))).toContain("a tree of 1 step\n");
});
