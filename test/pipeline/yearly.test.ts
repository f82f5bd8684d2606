import { expect, test } from "vitest";
import { greeksWarnings } from "../../src/greeks/report/warnings.js";
import { loadGreeksSpec } from "../../src/greeks/schema.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { loadModel } from "../../src/pipeline/spec/pipeline.js";
import { loadPortfolioSettings } from "../../src/portfolio/schema.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { loadValueSpec } from "../../src/value/schema.js";

const load = (...sets) => loadPipeline("gmwb-paper", sets.map(parseOverride));

test("yearly keys displace the monthly ones, and give the very same settings, so stored stages stay valid", async () => {
  const yearly = await load(
    "contract={ annualWithdrawalRate: 0.045, annualGrossFee: 0.024, annualNetFee: 0.012 }",
    "market.annualRiskFreeRate=0.024",
    "market.annualMean=[0.102, -0.24]",
  );
  expect(JSON.stringify(yearly)).toBe(JSON.stringify(await load()));
});

test("a yearly volatility is over the root of 12, in value and portfolio too", async () => {
  const sets = [parseOverride("market={ type: gbm, annualVolatility: 0.2, annualRiskFreeRate: 0.06 }")];
  for (const { market } of [await loadValueSpec("gmwb-paper", sets), await loadPortfolioSettings("book.csv", sets)])
    expect(market).toEqual({
      type: "gbm",
      riskFreeRate: 0.005,
      mean: 0.00375,
      volatility: expect.closeTo(0.057735, 6),
    });
});

test.each([
  ["contract={ grossFee: 0.002, annualGrossFee: 0.02 }", "annualGrossFee is 0.02, which is an alternative to grossFee"],
  [
    "contract.annualNetFee=0.03",
    "annualNetFee is 0.03, but must not exceed the gross fee: by the year, they are 3% and 2.4%",
  ],
  ["contract.withdrawalRate=5", "For 5% a year, use annualWithdrawalRate, with 0.05."],
  ["market.riskFreeRate=6%", "For 6% a year, use annualRiskFreeRate, with 0.06."],
  ["market.riskFreeRate=0.06", "For 6% a year, use annualRiskFreeRate, with 0.06."],
  ["market.riskFreeRate=0.5", "For 0.5% a year, use annualRiskFreeRate, with 0.005."],
  ["contract.annualWithdrawalRate=5", "Did you mean 0.05?"],
  ["market.annualVolatility=[12, 28]", "Did you mean 0.12?"],
])("%s is refused", (set, message) => expect(load(set)).rejects.toThrow(message));

test("monthly rates that look yearly are given in both units, and sound ones pass", async () => {
  const warningsOf = async (...sets) => (await loadModel(await load(...sets))).warnings;
  expect(await warningsOf("contract={ months: 120, withdrawalRate: 0.05, grossFee: 0.02, netFee: 0.01 }")).toEqual([
    "contract.withdrawalRate is 5% a month, which is 60% a year. If you meant 5% a year, write annualWithdrawalRate: 0.05 in its place.",
    expect.stringContaining("grossFee is 2% a month, which is 24% a year"),
    expect.stringContaining("netFee is 1% a month, which is 12% a year"),
  ]);
  expect(await warningsOf("market={ type: gbm, riskFreeRate: 0.01, mean: 0.07, volatility: 0.2 }")).toHaveLength(3);
  expect(await warningsOf("contract.months=24", "contract.withdrawalRate=0.038")).toEqual([]);
});

test("greeks warns of a yearly rate that looks monthly", async () => {
  const warningsOf = async (...sets) =>
    greeksWarnings(await loadGreeksSpec("case-a", sets.map(parseOverride)), [{ value: 1 }]);
  expect(await warningsOf()).toEqual([]);
  expect(await warningsOf("contract.withdrawalRate=0.00375")).toEqual([
    "contract.withdrawalRate is 0.00375 a year, which is 0.000313 a month. If you meant 0.00375 a month, write 0.045.",
  ]);
});
