import { describe, expect, test } from "vitest";
import { hestonCirSchema, steppingOf } from "../../src/markets/heston-cir.js";
import { OuterSampler } from "../../src/markets/heston-cir-paths.js";
import { makeMarket, marketSchema } from "../../src/markets/kinds.js";

const marketOf = (settings) => makeMarket(marketSchema.parse(settings));
const near = (...values) => values.map((value) => expect.closeTo(value, 7));

/** The scenario that the given normal draws make. */
function drawn(market, ...normals) {
  const scenario = { returns: new Float32Array(normals.length), regimes: null };
  market.draw({ normal: () => normals.shift() }, scenario);
  return [...scenario.returns];
}

function statesAlong(market, ...returns) {
  const states = new Float64Array(returns.length);
  market.readStates({ returns: Float32Array.from(returns), regimes: null }, states);
  return [...states];
}

test("under GBM, the mean is that of the log return", () => {
  expect(drawn(marketOf({ type: "gbm", mean: 0.01, volatility: 0.2 }), 0, -1.5)).toEqual(near(0.01, -0.29));
});

describe("GARCH", () => {
  const start = { initialVolatility: 0.1, initialShock: -2 };
  const market = marketOf({ type: "garch", mean: 0.05, omega: 0.001, alpha: 0.1, beta: 0.5, ...start });
  // The first variance is 0.001 + 0.1 × 0.2² + 0.5 × 0.1² = 0.01. A draw of 2 gives a return of 0.05 + 0.2, and
  // 0.01 again. A draw of −1 then gives 0.05 − 0.1, and a variance of 0.001 + 0.1 × 0.1² + 0.5 × 0.01 = 0.007.

  test("draws returns whose shocks are measured from the mean", () => {
    expect(drawn(market, 2, -1, 1)).toEqual(near(0.25, -0.05, 0.05 + Math.sqrt(0.007)));
  });

  test("reads the same variances back from those returns", () => {
    expect(statesAlong(market, 0.25, -0.05, 0)).toEqual(near(0.01, 0.01, 0.007));
  });

  test("moves an inner path's variance by its squared shock", () => {
    expect(market.nextState(0.01, -3, 0.5)).toBeCloseTo(0.001 + 0.1 * 0.3 ** 2 + 0.5 * 0.01, 12);
  });
});

describe("two regimes", () => {
  const [mean, volatility] = [
    [0.1, -0.2],
    [0.1, 0.6],
  ];
  const market = marketOf({ type: "rsln", mean, volatility, switchProbability: [0.1, 0.3] });
  const transition = [
    [0.9, 0.1],
    [0.3, 0.7],
  ];

  test("are filtered by Bayes's rule, from the stationary chance of 0.1 / (0.1 + 0.3)", () => {
    // A return of 0.1 is the calm mean, and half a standard deviation from the volatile one.
    const [calm, volatile] = [0.75 / 0.1, (0.25 * Math.exp(-0.125)) / 0.6];
    expect(statesAlong(market, 0.1, 0)).toEqual(near(0.25, (0.1 * calm + 0.7 * volatile) / (calm + volatile)));
  });

  test("give the variance that comes of listing every sequence of regimes", () => {
    // Five months from a 40% chance of the volatile regime, of which the last three count.
    let [first, second] = [0, 0];
    for (let sequence = 0; sequence < 32; sequence++) {
      const regimes = [0, 1, 2, 3, 4].map((month) => (sequence >> month) & 1);
      const chance = regimes.reduce((p, to, at) => p * (at === 0 ? [0.6, 0.4] : transition[regimes[at - 1]])[to], 1);
      const variance = regimes.slice(2).reduce((sum, regime) => sum + volatility[regime] ** 2, 0);
      // Given the regimes, the log return less the risk-free rate has a mean of −variance / 2.
      first += chance * (-variance / 2);
      second += chance * (variance + variance ** 2 / 4);
    }
    expect(market.varianceAhead(0.4, 2, 5)).toBeCloseTo(second - first ** 2, 12);
  });
});

test("under Heston, the variance's shock explains ρ² of a step's return variance, to second order in κΔ", () => {
  const [mean, reversion, volatility, step] = [0.04, 2, 0.3, 1 / 8];
  const market = hestonCirSchema.parse({ variance: { mean, reversion, volatility } });
  const { loading, scale } = steppingOf(market, 1, 1 / step).VARIANCE;
  // The variance of a square-root process, a step after it stood at its mean.
  const surprise = (mean * volatility ** 2 * (1 - Math.exp(-2 * reversion * step))) / (2 * reversion);
  const share = ((loading / scale) ** 2 * surprise) / (0.7 ** 2 * mean * step);
  expect(Math.abs(share - 1)).toBeLessThan((reversion * step) ** 2);
});

test("under Heston, a path's drift moves with today's rate as its finite difference says", () => {
  const market = hestonCirSchema.parse({ rate: { initial: 0.03, volatility: 0.2 }, correlation: { indexRate: -0.6 } });
  const sampler = new OuterSampler(market, 2, 20);
  sampler.sample([1], true, 0.01);
  for (const { base, rateUp, rateDown } of sampler.block) {
    const differences = [0, 1].map((year) => (rateUp.drift[year] - rateDown.drift[year]) / (2 * 0.01 * 0.03));
    expect([...base.driftByRate]).toEqual(differences.map((difference) => expect.closeTo(difference, 3)));
  }
});
