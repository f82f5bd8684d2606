import { expect, test } from "vitest";
import { gridLosses } from "../../src/hedging/contract/grid.js";
import { sampleInnerPaths } from "../../src/hedging/contract/inner-samples.js";
import { makeModel } from "../../src/hedging/contract/model.js";
import { ScenarioPath } from "../../src/hedging/contract/path.js";
import { simulatePooled } from "../../src/hedging/contract/simulation.js";
import { scenarioAt } from "../../src/markets/scenarios.js";
import { meanSquaredError, range, variance } from "../../src/math/moments.js";
import { inlineWorkers, scenariosOf, settingsOf, simulate } from "../support/models.js";

const planOf = (innerPaths) => ({ innerPaths, sampling: "shared", stream: [1, "test"] });

/** The self-normalised mixture likelihood ratio as its double sum, with no bins. */
function exactSum(model, scenarios, innerPaths) {
  const { count, months } = scenarios;
  const { volatility, transition } = model.market.lognormal;
  const drift = model.market.riskFreeRate + Math.log1p(-model.contract.grossFee);
  const { positions, regimes, values, slopes } = sampleInnerPaths(
    model,
    scenarios,
    range(0, count),
    planOf(innerPaths),
  );
  const paths = Array.from({ length: count }, (_, row) => new ScenarioPath(model).project(scenarioAt(scenarios, row)));
  const losses = Float64Array.from(paths, (path) => path.unhedgedLoss);
  const sizes = [];
  for (let month = 0; month < months; month++) {
    const alive = range(0, count).filter((row) => paths[row].moneyness[month] > 0);
    const samples = [...alive].flatMap((row) =>
      [...range(0, innerPaths)].map((path) => (row * months + month) * innerPaths + path),
    );
    const density = (row, at) =>
      volatility.reduce((sum, sd, regime) => {
        const chance = regime === 1 ? paths[row].marketStates[month] : 1 - paths[row].marketStates[month];
        const z = (positions[at] - Math.log(paths[row].moneyness[month]) - drift + sd ** 2 / 2) / sd;
        return sum + (chance * transition[regime][regimes[at]] * Math.exp((-z * z) / 2)) / sd;
      }, 0);
    const mixture = samples.map((at) => alive.reduce((sum, row) => sum + density(row, at), 0));
    for (const row of alive) {
      const weights = samples.map((at, place) => density(row, at) / mixture[place]);
      const total = weights.reduce((a, b) => a + b);
      const average = (amounts) => samples.reduce((sum, at, place) => sum + weights[place] * amounts[at], 0) / total;
      const path = paths[row];
      losses[row] +=
        path.holdingCost[month] * path.delta(month, average(values), average(slopes) / path.moneyness[month]);
      sizes.push(total ** 2 / weights.reduce((sum, weight) => sum + weight ** 2, 0));
    }
  }
  return { losses, effectiveSampleSize: sizes.reduce((a, b) => a + b) / sizes.length };
}

test.each([
  [{ months: 24, withdrawalRate: 0.045 }, "rsln", true],
  [{ type: "gmab", months: 24, guarantee: 1.2, lapse: "dynamic" }, "rsln", false],
  [{ type: "gmmb", months: 24 }, "gbm", true],
])("binned pooling agrees with the exact sum for %j under %s", async (contract, market, keepsRegimes) => {
  const settings = settingsOf(contract, market);
  const model = makeModel(settings);
  const drawn = scenariosOf(model, 60);
  const scenarios = keepsRegimes ? drawn : { ...drawn, regimes: null };
  const exact = exactSum(model, scenarios, 5);
  const binned = await simulatePooled(inlineWorkers, {
    model: settings,
    scenarios,
    rows: range(0, 60),
    plan: planOf(5),
  });
  // Binning must add nothing that matters: under a fiftieth of the estimator's own error.
  const ownError = meanSquaredError(exact.losses, gridLosses(model, scenarios));
  expect(Math.sqrt(meanSquaredError(binned.losses, exact.losses) / ownError)).toBeLessThan(0.02);
  if (keepsRegimes) expect(binned.effectiveSampleSize / exact.effectiveSampleSize).toBeCloseTo(1, 1);
  else expect(binned.effectiveSampleSize).toBeLessThan(exact.effectiveSampleSize);
});

test("pooling over 1,000 scenarios cuts the squared error of their losses more than twentyfold", async () => {
  const settings = settingsOf({ months: 36, withdrawalRate: 0.025, lapse: "dynamic" });
  const model = makeModel(settings);
  const scenarios = scenariosOf(model, 1000);
  const truth = gridLosses(model, scenarios);
  const { losses } = await simulatePooled(inlineWorkers, {
    model: settings,
    scenarios,
    rows: range(0, 1000),
    plan: planOf(8),
  });
  const alone = variance(simulate(model, scenarios, 8).losses.map((loss, row) => loss - truth[row]));
  expect(meanSquaredError(losses, truth)).toBeLessThan(alone / 20);
});
