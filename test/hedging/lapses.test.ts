import { describe, expect, test } from "vitest";
import { gridLosses, solveGrid } from "../../src/hedging/contract/grid.js";
import { hedgedContract } from "../../src/hedging/contract/hedged-contract.js";
import { lossesUnderRule, mapPaths } from "../../src/hedging/contract/path.js";
import { plainInnerPath } from "../../src/hedging/contract/plain-inner.js";
import { RandomStream } from "../../src/math/random.js";
import { rankDescending, tailMatch, tailMeasures } from "../../src/risk/tail.js";
import { expectMean, modelOf, scenariosOf, settingsOf } from "../support/models.js";

describe("a three-month GMMB with dynamic lapses, worked by hand", () => {
  const contract = { type: "gmmb", months: 3, guarantee: 1.2, grossFee: 0.04, netFee: 0.01, lapse: "dynamic" };
  const model = modelOf(contract, { type: "gbm", riskFreeRate: 0.01 });
  const scenarios = { count: 1, months: 3, returns: Float32Array.of(0.9, 1.5, 0.5).map(Math.log), regimes: null };
  const measure = (of) => mapPaths(model, scenarios, of)[0];

  // month   index   fund       G/F     lapse multiplier
  //   0     1000    1000       1.2     1 − 1.25 × 0.1
  //   1      900     864       1.389   1 − 1.25 × 0.289
  //   2     1350    1244.16    0.965   1
  //   3      675     597.1968
  const stay = (fund) => 1 - 0.00417 * (1 - 1.25 * (1200 / fund - 1.1));
  const inForce1 = 1 - 0.00417 * 0.875;
  const inForce2 = inForce1 * stay(864);
  const inForce3 = inForce2 * (1 - 0.00417);
  const [v1, v2, v3] = [Math.exp(-0.01), Math.exp(-0.02), Math.exp(-0.03)];
  const cashFlows = -v1 * inForce1 * 8.64 - v2 * inForce2 * 12.4416 + v3 * inForce3 * (1200 - 597.1968 - 5.971968);

  test("only the policies in force pay fees and are topped up", () => {
    expect(measure((path) => path.unhedgedLoss)).toBeCloseTo(cashFlows, 3);
  });

  test("the hedge holds the share in force times F/S times ∂V/∂F", () => {
    const slopes = [-0.7, -0.9, -0.4];
    const hedge =
      -0.7 * (1000 - v1 * 900) -
      0.9 * inForce1 * 0.96 * (v1 * 900 - v2 * 1350) -
      0.4 * inForce2 * 0.96 ** 2 * (v2 * 1350 - v3 * 675);
    expect(lossesUnderRule(model, scenarios, (month) => slopes[month])[0]).toBeCloseTo(cashFlows + hedge, 3);
  });

  test("a delta is the derivative of the liability by the index, with the lapses of its own date", () => {
    // In month 1, let a policy that stays be worth 0.3 of the guarantee, less 0.8 for each unit that the fund gains.
    const liability = (index) => inForce1 * stay(0.96 * index) * (0.3 * 1200 - 0.8 * (0.96 * index - 864));
    const difference = (liability(900.01) - liability(899.99)) / 0.02;
    expect(measure((path) => path.delta(1, 0.3, -0.8))).toBeCloseTo(difference, 7);
  });
});

// A separate program's grid gave these on the same scenarios, so only the two grids' own errors lie between them.
test.each([
  [{ type: "gmmb", grossFee: 0.00145833, netFee: 0.00025 }, 37.33],
  [{ type: "gmab", grossFee: 0.00166667, netFee: 0.0005 }, 111.04],
])("with dynamic lapses, %o has a CTE 95 of %f on seed 1's 5,000 scenarios", (contract, expected) => {
  const model = modelOf({ ...contract, lapse: "dynamic" });
  const { cvar } = tailMeasures(gridLosses(model, scenariosOf(model, 5000)), 0.95);
  expect(cvar).toBeCloseTo(expected, 1);
});

describe("under the conventions of Dang (2021)", () => {
  const held = { lapse: "dynamic", conventions: "dang" };

  test.each(["gmwb", "gmmb", "gmab"])(
    "the grid's slope of a %s is the mean of paths that hold their lapses",
    (type) => {
      const own = type === "gmwb" ? { withdrawalRate: 0.02, months: 60 } : { months: 120 };
      const [fixed, standard] = [held, { lapse: "dynamic" }].map((keys) => modelOf({ type, ...own, ...keys }, "gbm"));
      const slopeOf = (model, path) => {
        const stream = new RandomStream(["held", path]);
        return plainInnerPath(model, 10, 0.75, 0, { normal: () => stream.normal(), uniform: () => 0.5 }).slope;
      };
      // On the same draws the two slopes differ by the lapses' effect alone, which has far less noise than either.
      const effects = Array.from({ length: 3000 }, (_, path) => slopeOf(standard, path) - slopeOf(fixed, path));
      const expected = solveGrid(standard)(10, 0.75, 0).slope - solveGrid(fixed)(10, 0.75, 0).slope;
      expect(Math.abs(expected)).toBeGreaterThan(0.002);
      expectMean(effects, expected);
    },
  );

  // These figures come from a separate program, on the same scenarios.
  test("the GMMB has a CTE 95 of 49.9, and Black-Scholes holds its tail in 631 scenarios", async () => {
    const contract = { type: "gmmb", grossFee: 0.00145833, netFee: 0.00025, ...held };
    const scenarios = scenariosOf(modelOf(contract), 5000);
    const truth = gridLosses(modelOf(contract), scenarios);
    expect(tailMeasures(truth, 0.95).cvar).toBeCloseTo(49.9, 1);
    const ranking = rankDescending(await hedgedContract(settingsOf(contract)).formula.losses(scenarios));
    const found = (count) => tailMatch(rankDescending(truth), 0.95, ranking.subarray(0, count));
    expect([found(621) < 1, found(641)]).toEqual([true, 1]);
  });
});
