import { expect, test } from "vitest";
import { blackScholesRule } from "../../src/hedging/contract/black-scholes.js";
import { sampleInnerPaths } from "../../src/hedging/contract/inner-samples.js";
import { lossesUnderRule } from "../../src/hedging/contract/path.js";
import { simulatePooled } from "../../src/hedging/contract/simulation.js";
import { variance } from "../../src/math/moments.js";
import { expectMean, inlineWorkers, modelOf, scenariosOf, settingsOf, simulate } from "../support/models.js";

const NO_FEES = { grossFee: 0, netFee: 0 };
const planOf = (innerPaths) => ({ innerPaths, sampling: "shared", stream: [1, "test"] });

test("the hedge ends in the month whose withdrawal takes all that is left of the fund", () => {
  const model = modelOf({ months: 2, withdrawalRate: 0.4, ...NO_FEES }, { type: "gbm", riskFreeRate: 0 });
  const scenarios = { count: 1, months: 2, returns: Float32Array.of(0.3, 2).map(Math.log), regimes: null };
  // The fund falls to 300, so the insurer pays 100 and then 400. Half a unit sold short gains 350 in the first month.
  expect(lossesUnderRule(model, scenarios, () => -0.5)[0]).toBeCloseTo(100 + 400 - 350, 3);
});

test("Black-Scholes values a renewed guarantee at the variance expected after the renewal", () => {
  const market = { type: "garch", riskFreeRate: 0, omega: 0.03, alpha: 0.1, beta: 0.4 };
  const rule = blackScholesRule(modelOf({ type: "gmab", months: 2, ...NO_FEES }, market));
  // Far above its guarantee, a unit of fund renews into a put at the money. This month's variance is 0.02, so that
  // month's is 0.03 + 0.5 × 0.02 = 0.2², and the put is worth 2 Φ(0.1) − 1.
  expect(rule(0, 100, 0.02)).toBeCloseTo(2 * 0.5398278 - 1, 6);
});

test("the inner paths that are pooled grow at the risk-free rate, less the fee", () => {
  const contract = { type: "gmmb", months: 1, guarantee: 1.25, grossFee: 0.05 };
  const model = modelOf(contract, { type: "gbm", riskFreeRate: 0.03, volatility: 0.4 });
  const plan = { ...planOf(20_000), sampling: "independent" };
  const { positions } = sampleInnerPaths(model, scenariosOf(model, 1), Int32Array.of(0), plan);
  expectMean(positions.map(Math.exp), 0.8 * Math.exp(0.03) * 0.95);
});

test("a pool of one scenario gives the losses of plain nested simulation, with and without each group", async () => {
  const contract = { type: "gmmb", months: 24, guarantee: 1.3, lapse: "dynamic" };
  const market = { type: "gbm", riskFreeRate: 0.01, mean: 0 };
  const model = modelOf(contract, market);
  const scenarios = scenariosOf(model, 1);
  const request = { model: settingsOf(contract, market), scenarios, rows: Int32Array.of(0), plan: planOf(22) };
  const pooled = await simulatePooled(inlineWorkers, request);
  const plain = simulate(model, scenarios, 22, "shared", "leftOutLosses");
  // Binning may add a fiftieth of the loss's own error, which the jackknife gives.
  const error = 1.5 * Math.sqrt(variance(plain.leftOutLosses));
  const expected = [...plain.losses, ...plain.leftOutLosses];
  [...pooled.losses, ...pooled.leftOutLosses].forEach((loss, at) => {
    expect(Math.abs(loss - expected[at])).toBeLessThan(error / 50);
  });
});

test("a month from the end, a pooled inner path is worth its own put's payoff, discounted by that month", () => {
  const contract = { type: "gmmb", months: 2, guarantee: 2, lapse: "dynamic", ...NO_FEES };
  const model = modelOf(contract, { type: "gbm", riskFreeRate: 0.03 });
  const { positions, values } = sampleInnerPaths(model, scenariosOf(model, 1), Int32Array.of(0), planOf(4));
  const payoffs = [...positions.subarray(4)].map((position) => Math.exp(-0.03) * (1 - Math.exp(position)));
  expect([...values.subarray(4)]).toEqual(payoffs.map((payoff) => expect.closeTo(payoff, 5)));
});
