import { describe, expect, test } from "vitest";
import { blackScholesRule } from "../../src/hedging/contract/black-scholes.js";
import { gridLosses, solveGrid } from "../../src/hedging/contract/grid.js";
import { gridObstacle } from "../../src/hedging/contract/grid-axis.js";
import { lossesUnderRule, mapPaths } from "../../src/hedging/contract/path.js";
import { InputError } from "../../src/input/error.js";
import { variance } from "../../src/math/moments.js";
import { tailMeasures } from "../../src/risk/tail.js";
import { tempFolder } from "../support/cli.js";
import { expectMean, modelOf, scenariosOf } from "../support/models.js";
import { runSmall } from "../support/runs.js";

// The expected values were computed by separate programs, for the settings of Li, Feng and Wirjanto (2023) and Dang
// (2021). Their CVaRs come from 50,000 scenarios or more, so their own error is taken as that of so many.
function expectCvar(losses, level, expected) {
  const { cvar, cvarStandardError } = tailMeasures(losses, level);
  expect(Math.abs(cvar - expected)).toBeLessThan(4 * cvarStandardError * Math.sqrt(1 + losses.length / 50_000));
}

describe("the paper's GMWB", () => {
  const model = modelOf();
  const grid = solveGrid(model);

  test.each([
    [0, 0.0, -0.0707],
    [1, 16.5, -0.0881],
  ])("from regime %i is worth %f with a delta of %f", (regime, value, delta) => {
    expect(1000 * grid(0, 1, regime).value).toBeCloseTo(value, 1);
    expect(grid(0, 1, regime).slope).toBeCloseTo(delta, 4);
  });

  test.each([
    [120, 0.4, 0, -0.592, 3],
    [200, 0.1, 1, -0.9416, 4],
    [230, 0.03, 0, -0.9877, 4],
  ])("at month %i, moneyness %f and regime %i has a slope of %f", (month, moneyness, regime, slope, digits) =>
    expect(grid(month, moneyness, regime).slope).toBeCloseTo(slope, digits),
  );

  test("has a hedged loss with mean 8.05, sd 31.5 and CVaR 80.4, and a CVaR near 320 with no hedge", () => {
    const scenarios = scenariosOf(model, 10_000);
    const losses = gridLosses(model, scenarios, grid);
    expectMean(losses, 8.05, 0.005);
    expectMean(
      losses.map((loss) => (loss - 8.05) ** 2),
      31.5 ** 2,
      2 * 31.5 * 0.05,
    );
    expectCvar(losses, 0.95, 80.4);
    expectCvar(
      mapPaths(model, scenarios, (path) => path.unhedgedLoss),
      0.95,
      320,
    );
  });
});

const NO_FEES = { grossFee: 0, netFee: 0 };

test("the GMMB is worth 78.77 from calm and 82.31 from volatile, with deltas of −0.1496 and −0.1512", () => {
  const grid = solveGrid(modelOf({ type: "gmmb", ...NO_FEES }));
  expect(
    [0, 1].map((regime) => [(1000 * grid(0, 1, regime).value).toFixed(2), grid(0, 1, regime).slope.toFixed(4)]),
  ).toEqual([
    ["78.77", "-0.1496"],
    ["82.31", "-0.1512"],
  ]);
});

test.each([
  ["gmmb", 109.9, 131.2],
  ["gmab", 260.0, 309.9],
])("the %s's CTEs at levels 0.8 and 0.95 are %f and %f", (type, low, high) => {
  const model = modelOf({ type, ...NO_FEES });
  const losses = gridLosses(model, scenariosOf(model, 10_000));
  expectCvar(losses, 0.8, low);
  expectCvar(losses, 0.95, high);
});

test.each(["gmmb", "gmab"])(
  "under GBM, the grid and Black-Scholes give the same %s losses, with fees and static lapses",
  (type) => {
    const model = modelOf({ type, months: 100, guarantee: 0.9, lapse: "static" }, "gbm");
    const scenarios = scenariosOf(model, 200);
    const formula = lossesUnderRule(model, scenarios, blackScholesRule(model));
    const errors = gridLosses(model, scenarios).map((loss, row) => Math.abs(loss - formula[row]));
    expect(Math.max(...errors)).toBeLessThan(0.002 * Math.sqrt(variance(formula)));
  },
);

test("the grid declines GARCH, and a volatility too small for its nodes", () => {
  expect(gridObstacle(modelOf({}, "garch"))).toMatch(/variance/);
  expect(gridObstacle(modelOf({}, { volatility: [1e-5, 0.08] }))).toMatch(/0.00001/);
  expect(gridObstacle(modelOf())).toBeNull();
});

test("in a wild market, the grid gives no loss where a path leaves its range, and Black-Scholes's elsewhere", () => {
  const model = modelOf({ type: "gmmb", months: 240 }, { type: "gbm", volatility: 0.5 });
  const scenarios = scenariosOf(model, 400);
  const formula = lossesUnderRule(model, scenarios, blackScholesRule(model));
  const errors = gridLosses(model, scenarios).map((loss, row) => Math.abs(loss - formula[row]));
  const served = errors.filter(Number.isFinite);
  // A path must climb 1.7 standard deviations, which about a tenth of them do.
  expect(served.length).toBeGreaterThan(320);
  expect(Math.max(...served)).toBeLessThan(0.005 * model.contract.premium);
});

test("a run whose scenarios leave the grid's range is refused", async () => {
  const wild = { contract: { type: "gmmb", months: 120 }, market: { type: "gbm", volatility: 0.7 } };
  const failure = await runSmall(tempFolder(), { ...wild, proxies: ["black-scholes"] }).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(/grid's range is too small .* in scenario \d+/);
});
