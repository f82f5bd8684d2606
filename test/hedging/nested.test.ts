import { describe, expect, test } from "vitest";
import { persistence } from "../../src/contracts/lapse.js";
import { blackScholesRule } from "../../src/hedging/contract/black-scholes.js";
import { gridLosses, solveGrid } from "../../src/hedging/contract/grid.js";
import { ScenarioPath } from "../../src/hedging/contract/path.js";
import { plainInnerPath } from "../../src/hedging/contract/plain-inner.js";
import { groupSizes } from "../../src/hedging/plan.js";
import { scenarioAt, selectScenarios } from "../../src/markets/scenarios.js";
import { variance } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { expectMean, modelOf, scenariosOf, simulate } from "../support/models.js";

/** Many independent estimates of one scenario's deltas, by month, and the scenario's path. */
function repeatedDeltas(model, copies, innerPaths, sampling = "shared") {
  const scenarios = selectScenarios(scenariosOf(model, 1), new Int32Array(copies));
  const { deltas } = simulate(model, scenarios, innerPaths, sampling);
  const at = (month) => Float64Array.from({ length: copies }, (_, row) => deltas[row * scenarios.months + month]);
  return { at, path: new ScenarioPath(model).project(scenarioAt(scenarios, 0)) };
}

/** The grid's own error in a delta. */
const GRID_SLACK = 2e-4;

test.each([
  ["the paper's GMWB", {}, "shared"],
  ["a GMWB on independent draws", { months: 60, withdrawalRate: 0.015 }, "independent"],
  ["a GMWB with static lapses", { months: 100, withdrawalRate: 0.01, lapse: "static" }, "shared"],
  ["a GMWB with dynamic lapses", { months: 100, withdrawalRate: 0.01, lapse: "dynamic" }, "shared"],
  ["a GMMB with dynamic lapses", { type: "gmmb", months: 100, guarantee: 1.3, lapse: "dynamic" }, "shared"],
  ["a GMAB with dynamic lapses", { type: "gmab", months: 100, guarantee: 1.3, lapse: "dynamic" }, "shared"],
])("simulated deltas of %s agree with the grid", (_, contract, sampling) => {
  const model = modelOf(contract);
  const grid = solveGrid(model);
  const { at, path } = repeatedDeltas(model, 100, 400, sampling);
  for (const share of [0, 0.2, 0.49, 0.5, 0.8]) {
    const month = Math.floor(share * model.contract.months);
    const { value, slope } = grid(month, path.moneyness[month], path.marketStates[month]);
    expectMean(at(month), path.delta(month, value, slope), GRID_SLACK);
  }
});

test.each(["gmmb", "gmab"])(
  "the simulated %s delta under GBM is within four standard errors of Black-Scholes",
  (type) => {
    const model = modelOf({ type, months: 48 }, "gbm");
    const { at, path } = repeatedDeltas(model, 100, 2000);
    const rule = blackScholesRule(model);
    for (const month of [0, 10, 23, 24, 30])
      expectMean(at(month), path.exposure[month] * rule(month, path.moneyness[month], 0), 1e-6);
  },
);

test.each([
  ["gmwb", "dynamic", "rsln"],
  ["gmmb", "dynamic", "garch"],
  ["gmab", "dynamic", "garch"],
  ["gmwb", "none", "garch"],
])("the %s delta with %s lapses under %s matches a finite difference of its value", (type, lapse, market) => {
  const model = modelOf(
    { type, lapse, months: 36, ...(type === "gmwb" ? { withdrawalRate: 0.025 } : { guarantee: 1.3 }) },
    market,
  );
  const { at, path } = repeatedDeltas(model, 100, 2000);
  const month = 8;
  const [fund, guarantee] = [path.fund[month], path.guarantee[month]];
  const bump = 1e-3 * fund;
  const stream = new RandomStream([1, "bump"]);
  const differences = Float64Array.from({ length: 20_000 }, () => {
    const [normals, uniforms] = ["normal", "uniform"].map((kind) => Array.from({ length: 37 }, () => stream[kind]()));
    const draws = { normal: (step) => normals[step], uniform: (step) => uniforms[step] };
    const valueAt = (shift) =>
      persistence(lapse, month, guarantee, fund + shift) *
      guarantee *
      plainInnerPath(model, month, path.moneyness[month] + shift / guarantee, path.marketStates[month], draws).value;
    return (path.exposure[month] * (valueAt(bump) - valueAt(-bump))) / (2 * bump);
  });
  const pathwise = at(month);
  expectMean(differences, pathwise.reduce((a, b) => a + b) / 100, 4 * Math.sqrt(variance(pathwise) / 100));
});

describe("stage-one losses", () => {
  const noise = (model, count, innerPaths, sampling, scenarios = scenariosOf(model, count)) => {
    const truth = gridLosses(model, scenarios);
    return simulate(model, scenarios, innerPaths, sampling).losses.map((loss, row) => loss - truth[row]);
  };

  test("in the paper's setting are unbiased, with noise of sd at most 10 at 100 inner paths", () => {
    const errors = noise(modelOf(), 4000, 100, "shared");
    expectMean(errors, 0);
    expect(Math.sqrt(variance(errors))).toBeLessThan(10);
  });

  test.each([
    [{ months: 37, withdrawalRate: 0.04, grossFee: 0.01, netFee: 0.01 }, { riskFreeRate: 0.01 }, 3, "shared"],
    [
      { months: 61, withdrawalRate: 0.02, netFee: 0 },
      { riskFreeRate: -0.003, volatility: [0.02, 0.2], switchProbability: [0.3, 1] },
      1,
      "independent",
    ],
    [{ months: 1, withdrawalRate: 0.9 }, { volatility: [0.1, 0.3] }, 5, "shared"],
    [{ months: 50, withdrawalRate: 0 }, { type: "gbm", mean: 0.03 }, 9, "shared"],
    [
      { type: "gmab", months: 45, renewalMonth: 7, guarantee: 1.2, lapse: "dynamic" },
      { mean: [0.02, -0.05] },
      7,
      "shared",
    ],
  ])("are unbiased for %j in %j with %i %s paths", (contract, market, innerPaths, sampling) => {
    expectMean(noise(modelOf(contract, market), 5000, innerPaths, sampling), 0, 1e-3);
  });

  test("are unbiased where the regimes are only filtered", () => {
    const model = modelOf({ months: 48, withdrawalRate: 0.02 });
    expectMean(noise(model, 0, 8, "shared", { ...scenariosOf(model, 5000), regimes: null }), 0);
  });

  test("with a group left out average to the loss itself, weighted by their paths", () => {
    const model = modelOf({ months: 24, withdrawalRate: 0.04 });
    const { losses, leftOutLosses } = simulate(model, scenariosOf(model, 1), 13, "shared", "leftOutLosses");
    expect(groupSizes(13)).toEqual([4, 4, 3, 2]);
    expect(groupSizes(13).reduce((sum, size, group) => sum + (13 - size) * leftOutLosses[group], 0) / 39).toBeCloseTo(
      losses[0],
      3,
    );
  });
});

test("the GMWB of Dang's appendix A has losses of 795 and 44", () => {
  const model = modelOf(
    { months: 3, withdrawalRate: 0.3, grossFee: 0, netFee: 0 },
    { type: "gbm", riskFreeRate: 0.02, volatility: 0.3 },
  );
  const outer = [
    [1000, 512, 786, 928],
    [1000, 1024, 1237, 1176],
  ];
  // By scenario, hedge date and inner path: the index from that date on.
  const inner = [
    [
      [
        [993, 1019, 978],
        [985, 1132, 1312],
        [1040, 1054, 1273],
      ],
      [
        [924, 865],
        [1152, 1350],
        [887, 895],
      ],
      [[651], [800], [919]],
    ],
    [
      [
        [969, 973, 837],
        [1218, 1337, 1258],
        [1150, 1421, 1494],
      ],
      [
        [605, 760],
        [1845, 1950],
        [1945, 2077],
      ],
      [[1036], [1324], [1171]],
    ],
  ];
  const logReturns = (levels) => levels.slice(1).map((level, at) => Math.log(level / levels[at]));
  const losses = outer.map((levels, scenario) => {
    const path = new ScenarioPath(model).project({ returns: Float32Array.from(logReturns(levels)), regimes: null });
    return path.hedgedLoss((month) => {
      const slopes = inner[scenario][month].map((ahead) => {
        const normals = logReturns([levels[month], ...ahead]).map((logReturn) => (logReturn + 0.025) / 0.3);
        return plainInnerPath(model, month, path.moneyness[month], 0, {
          normal: (step) => normals[step - 1],
          uniform: () => 0,
        }).slope;
      });
      return path.delta(month, 0, slopes.reduce((a, b) => a + b) / 3);
    });
  });
  // The tables round every level to a whole number, which moves a loss by up to about 1.
  expect(Math.abs(losses[0] - 795)).toBeLessThan(1.5);
  expect(Math.abs(losses[1] - 44)).toBeLessThan(1.5);
});
