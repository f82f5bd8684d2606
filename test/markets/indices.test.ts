import { expect, test } from "vitest";
import { validate } from "../../src/input/validate.js";
import { bookMarketSchema } from "../../src/markets/book-market.js";
import { loadCurve, logDiscounts } from "../../src/markets/curve.js";
import { scenarioPath } from "../../src/markets/market-path.js";
import { scenarioAt } from "../../src/markets/scenarios.js";
import { meanEstimate } from "../../src/risk/estimate.js";
import { fileWith, marketOf, THREE_INDICES } from "../support/books.js";

test("zero rates are linear between tenors and flat outside them, and forward rates add up", async () => {
  const zeros = logDiscounts({ 10: 0.04, 0.5: 0.01, 2: 0.02 }, 240);
  for (const [month, rate] of [
    [3, 0.01],
    [15, 0.015],
    [72, 0.03],
    [240, 0.04],
  ])
    expect(zeros[month]).toBeCloseTo((-rate * month) / 12, 12);
  const rows = Array.from({ length: 24 }, (_, month) => `${month + 1},0.5,${month < 12 ? 0.01 : 0.03}\n`).join("");
  const forwards = await loadCurve({ file: fileWith("f.csv", `month,other,base\n${rows}`), column: "base" });
  expect(logDiscounts(forwards, 36)[36]).toBeCloseTo(-0.07, 12);
});

test.each([
  ["month,rate\n1,2.8\n2,2.9\n", /row 2.*Did you mean 0.028/],
  ["tenor,rate\n1,0.02\n2,0.02\n5,0.03\n", /row 4.*must be month 3.*zero rates by tenor/],
  ["month,a,b\n1,0.02,0.02\n", /several series.*market.rates.curve.column/],
])("the curve's file %j is refused", async (text, message) => {
  await expect(loadCurve({ file: fileWith("f.csv", text) })).rejects.toThrow(message);
});

test("drawn scenarios have the stated means, volatilities and correlations in each regime, and return the curve", async () => {
  const market = await marketOf(THREE_INDICES);
  const scenarios = market.draw({ months: 60, seed: 1, first: 0, count: 1500 });
  const gaps = { volatile: [], mean: [], variance: [], together: [], bond: [] };
  for (let row = 0; row < scenarios.count; row++) {
    const scenario = scenarioAt(scenarios, row);
    const { discounts, logBond } = scenarioPath(market, scenario);
    gaps.bond.push(discounts[60] * Math.exp(logBond(60, 60)) - Math.exp(-0.35));
    gaps.volatile.push(scenario.regimes[30] - 0.2);
    for (const [month, regime] of scenario.regimes.entries()) {
      const large = (scenario.returns[month] - [0.11, -0.03][regime] / 12) / ([0.11, 0.22][regime] / Math.sqrt(12));
      const small = (scenario.returns[60 + month] - [0.13, -0.05][regime] / 12) / ([0.15, 0.3][regime] / Math.sqrt(12));
      gaps.mean.push(small);
      gaps.variance.push(large ** 2 - 1);
      gaps.together.push(large * small - 0.8);
    }
  }
  for (const [name, values] of Object.entries(gaps)) {
    const { value, standardError } = meanEstimate(values);
    expect(Math.abs(value), name).toBeLessThan(4 * standardError);
  }
});

test("regimes are filtered from the past returns of all the indices, by Bayes's rule", async () => {
  const indices = {
    a: { annualMean: 0, annualVolatility: [0.1, 0.2] },
    b: { annualMean: 0, annualVolatility: [0.1, 0.3] },
  };
  const market = await marketOf({
    type: "indices",
    indices,
    correlation: [
      [1, 0.5],
      [0.5, 1],
    ],
    switchProbability: [0.1, 0.3],
    rates: { curve: 0 },
  });
  const states = new Float64Array(2);
  market.readStates({ returns: Float32Array.of(0.03125, 9, -0.0625, 9), regimes: null }, states);
  const density = (first, second) => {
    const [x, y] = [(0.03125 * Math.sqrt(12)) / first, (-0.0625 * Math.sqrt(12)) / second];
    return Math.exp(-(x * x - x * y + y * y) / 1.5) / (first * second);
  };
  const was = (0.25 * density(0.2, 0.3)) / (0.25 * density(0.2, 0.3) + 0.75 * density(0.1, 0.1));
  expect([...states]).toEqual([expect.closeTo(0.25, 12), expect.closeTo(0.7 * was + 0.1 * (1 - was), 12)]);
});

test.each([
  [
    {
      correlation: [
        [1, 0.9, 0.9],
        [0.9, 1, -0.9],
        [0.9, -0.9, 1],
      ],
    },
    /correlation is .*not positive semi-definite/,
  ],
  [
    {
      correlation: [
        [1, 0.8, 0],
        [0.7, 1, 0],
        [0, 0, 1],
      ],
    },
    /correlation\[0\]\[1\] is 0.8, but must equal correlation\[1\]\[0\], 0.7/,
  ],
  [
    {
      correlation: [
        [1, 0, 0],
        [0, 0.5, 0],
        [0, 0, 1],
      ],
    },
    /is 0.5, but must be 1/,
  ],
  [
    {
      correlation: [
        [1, 0],
        [0, 1],
      ],
    },
    /must have 3 rows of 3/,
  ],
  [{ switchProbability: undefined }, /large.annualMean is .*only one regime/],
  [{ rates: { curve: 2.8 } }, /curve is 2.8.*Did you mean 0.028/],
  [{ rates: { curve: { 1: 0.02, 10: 3.5 } } }, /curve.10 is 3.5.*Did you mean 0.035/],
  [{ rates: { curve: { "1y": 0.02 } } }, /by tenor in years/],
  [{ rates: { curve: 0.02, annualVolatility: 0.8 } }, /annualVolatility is 0.8/],
  [{ rates: { curve: 0.02, correlation: { larg: 0.1 } } }, /no index larg. Did you mean large/],
  [{ rates: { curve: 0.02, correlation: { large: 0.9, small: -0.9 } } }, /rates.correlation is .*not positive/],
  [{ indices: { large: { annualVolatility: 15 } }, correlation: undefined }, /Did you mean 0.15/],
])("the market with %j is refused", (change, message) => {
  expect(() => validate(bookMarketSchema, { ...THREE_INDICES, ...change }, () => "market")).toThrow(message);
});
