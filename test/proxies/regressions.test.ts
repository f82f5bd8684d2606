import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { gridLosses } from "../../src/hedging/contract/grid.js";
import { hedgedContract } from "../../src/hedging/contract/hedged-contract.js";
import { makeModel } from "../../src/hedging/contract/model.js";
import { meanSquaredError, variance } from "../../src/math/moments.js";
import { blackScholes } from "../../src/proxies/black-scholes.js";
import { delta } from "../../src/proxies/delta.js";
import runDeltaTask from "../../src/proxies/delta-worker.js";
import { proxySchema } from "../../src/proxies/kinds.js";
import { mlr } from "../../src/proxies/mlr.js";
import { qpr } from "../../src/proxies/qpr.js";
import { fitScaling } from "../../src/proxies/scaling.js";
import { splitRows } from "../../src/proxies/split.js";
import { rankDescending, tailMatch } from "../../src/risk/tail.js";
import { inlineWorkers, scenariosOf, settingsOf, simulate } from "../support/models.js";

const context = { ...inlineWorkers, pool: { threads: 1, run: async (_, task) => runDeltaTask(task) } };

function dataFor(settings, count, innerPaths) {
  const model = makeModel(settings);
  const scenarios = scenariosOf(model, count);
  const { losses: labels, deltas } = simulate(model, scenarios, innerPaths);
  return { scenarios, labels, split: splitRows(count, 1), simulation: { model: { settings }, deltas } };
}

test("50,000 rows split into 42,300, 4,700 and 3,000, with none in two parts", () => {
  const { train, validation, test } = splitRows(50_000, 1);
  expect([train.length, validation.length, test.length]).toEqual([42_300, 4700, 3000]);
  expect(new Set([...train, ...validation, ...test]).size).toBe(50_000);
});

test("scaling ignores the rows outside the training part", () => {
  const data = dataFor(settingsOf({ months: 3 }), 100, 2);
  const before = fitScaling(data);
  for (const row of [...data.split.validation, ...data.split.test])
    data.labels[row] = data.scenarios.returns[3 * row] = 1e6;
  expect(fitScaling(data)).toEqual(before);
});

describe.each([
  ["mlr", mlr, 1, 241],
  ["qpr", qpr, 2, 481],
])("%s", (_, kind, degree, parameters) => {
  test("is the least-squares fit that a QR decomposition gives", async () => {
    const data = dataFor(settingsOf({ months: 12, withdrawalRate: 0.08 }), 500, 4);
    const terms = (row) => {
      const returns = [...data.scenarios.returns.subarray(12 * row, 12 * row + 12)];
      return [1, ...returns, ...(degree === 2 ? returns.map((x) => x * x) : [])];
    };
    const rows = [...data.split.train];
    const coefficients = solve(
      new Matrix(rows.map(terms)),
      Matrix.columnVector(rows.map((row) => data.labels[row])),
    ).to1DArray();
    const expected = data.labels.map((_, row) =>
      terms(row).reduce((sum, term, at) => sum + term * coefficients[at], 0),
    );
    const losses = await kind.predict(await kind.fit({}, data, context), data.scenarios, context);
    // Standardised features are rounded to single precision.
    expect(Math.sqrt(meanSquaredError(losses, expected) / variance(expected))).toBeLessThan(1e-6);
  });

  test.each([20, 285])(
    `has ${parameters} parameters, and with %i rows does about as well as a constant or better`,
    async (count) => {
      const settings = settingsOf();
      const fitted = await kind.fit({}, dataFor(settings, count, 100), context);
      const fresh = scenariosOf(makeModel(settings), 500, 2);
      const { losses } = simulate(makeModel(settings), fresh, 100);
      expect(fitted.parameters).toBe(parameters);
      expect(meanSquaredError(await kind.predict(fitted, fresh, context), losses)).toBeLessThan(2 * variance(losses));
    },
  );
});

test.each(["gmwb", "gmmb", "gmab"].flatMap((type) => ["rsln", "gbm", "garch"].map((market) => [type, market])))(
  "delta sees through the noise of a %s under %s, on scenarios that it never saw",
  async (type, market) => {
    const settings = settingsOf(
      { type, months: 24, lapse: "dynamic", ...(type === "gmwb" && { withdrawalRate: 0.04 }) },
      market,
    );
    const model = makeModel(settings);
    const fitted = await delta.fit(proxySchema.parse("delta"), dataFor(settings, 4000, 4), context);
    const fresh = scenariosOf(model, 100, 2);
    const truth = market === "garch" ? simulate(model, fresh, 8000).losses : gridLosses(model, fresh);
    const labelError = meanSquaredError(simulate(model, fresh, 4).losses, truth);
    expect(meanSquaredError(await delta.predict(fitted, fresh, context), truth)).toBeLessThan(labelError / 10);
  },
);

test.each([
  ["gmmb", "none", 0.99],
  ["gmab", "none", 0.99],
  ["gmmb", "dynamic", 0.95],
])("black-scholes finds the tail of a %s with lapses %s with a margin of 0.05, to %f", async (type, lapse, target) => {
  const model = settingsOf({ type, lapse, grossFee: 0, netFee: 0 });
  const scenarios = scenariosOf(makeModel(model), 4000);
  const { losses } = await blackScholes.rank({ scenarios, model: hedgedContract(model) }, context);
  const trueRanking = rankDescending(gridLosses(makeModel(model), scenarios));
  expect(tailMatch(trueRanking, 0.95, rankDescending(losses).subarray(0, 400))).toBeGreaterThanOrEqual(target);
});
