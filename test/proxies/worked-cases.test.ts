import { expect, test } from "vitest";
import { hedgedContract } from "../../src/hedging/contract/hedged-contract.js";
import { blackScholes } from "../../src/proxies/black-scholes.js";
import { delta } from "../../src/proxies/delta.js";
import runDeltaTask from "../../src/proxies/delta-worker.js";
import { summariseReturns, unfamiliarity } from "../../src/proxies/familiarity.js";
import { proxySchema } from "../../src/proxies/kinds.js";
import { fitScaling, scaledFeatures } from "../../src/proxies/scaling.js";
import { inlineWorkers, settingsOf } from "../support/models.js";

const context = { ...inlineWorkers, pool: { threads: 1, run: async (_, task) => runDeltaTask(task) } };
const oneMonth = (returns) => ({
  count: returns.length,
  months: 1,
  returns: Float32Array.from(returns),
  regimes: null,
});
const putWith = (lapse) =>
  hedgedContract(
    settingsOf(
      { type: "gmmb", months: 1, grossFee: 0, netFee: 0, lapse },
      { type: "gbm", riskFreeRate: 0, volatility: 0.2 },
    ),
  );
/** The index falls from 1,000 to 800. */
const FALL = oneMonth([Math.log(0.8)]);

test("returns of 0.125 and 0.625 have a mean of 0.375 and a deviation of 0.25, and are scaled to −1 and 1", () => {
  const [scenarios, train] = [oneMonth([0.125, 0.625]), Int32Array.of(0, 1)];
  expect(summariseReturns(scenarios)).toEqual({ mean: 0.375, sd: 0.25, lowest: 0.125, highest: 0.625 });
  const scaling = fitScaling({ scenarios, labels: Float64Array.of(10, 30), split: { train } });
  expect(scaling).toMatchObject({ labelMean: 20, labelSd: 10 });
  expect([...scaledFeatures(scaling, scenarios, train)]).toEqual([-1, 1]);
});

test("where all scenarios are in one state, the delta proxy hedges with the mean of all their deltas", async () => {
  // The deltas run evenly from 0 to −0.6, so no part of them has the mean of the whole.
  const train = Int32Array.from({ length: 5000 }, (_, row) => row);
  const deltas = Float32Array.from(train, (row) => (-0.6 * row) / 4999);
  const data = { scenarios: oneMonth(Array(5000).fill(0)), split: { train } };
  const simulation = { model: putWith("none"), deltas };
  const fitted = await delta.fit(proxySchema.parse("delta"), { ...data, simulation }, context);
  expect((await delta.predict(fitted, FALL, context))[0]).toBeCloseTo(200 - 0.3 * 200, 3);
});

test.each([
  ["none", 1],
  ["static", 1 - 0.00417],
  ["dynamic", 1 - 0.00417],
])(
  "with lapses %s, the Black-Scholes proxy hedges a share %f of a put whose delta is −Φ(−0.1)",
  async (lapse, stay) => {
    const { losses } = await blackScholes.rank({ scenarios: FALL, model: putWith(lapse) }, context);
    expect(losses[0]).toBeCloseTo(stay * (200 - 0.4601722 * 200), 3);
  },
);

test("scenarios are unfamiliar where their volatility, their mean or their range is far from the training's", () => {
  const trained = { mean: 0, sd: 0.05, lowest: -0.2, highest: 0.2 };
  function verdict(mean, sd, first = mean) {
    const returns = Array.from({ length: 40_000 }, (_, row) => mean + (row % 2 ? sd : -sd));
    return unfamiliarity(trained, oneMonth(returns.with(0, first)));
  }
  expect(verdict(0.005, 0.06, -0.35)).toBeNull();
  expect(verdict(0, 0.065)).toBe("their volatility is 22.5% a year, against 17.3% in training");
  expect(verdict(0.01, 0.05)).toBe("their mean log return is 12.0% a year, against 0.0% in training");
  expect(verdict(0, 0.05, -0.45)).toMatch(/from -45.0% to 5.0%, against -20.0% to 20.0%/);
});
