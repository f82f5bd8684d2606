import fc from "fast-check";
import { expect, test } from "vitest";
import { prepareKernel } from "../../src/hedging/contract/nested.js";
import { ScenarioPath } from "../../src/hedging/contract/path.js";
import { plainInnerPath } from "../../src/hedging/contract/plain-inner.js";
import { placeInRow } from "../../src/kernels/inner.js";
import { scenarioAt } from "../../src/markets/scenarios.js";
import { modelOf, scenariosOf, simulate } from "../support/models.js";

/** Every date's delta by the plain twin, on the draws that the kernel makes for scenario 0. */
function plainDeltas(model, scenario, innerPaths, sampling) {
  const { months } = model.contract;
  const path = new ScenarioPath(model).project(scenario);
  const { kernel } = prepareKernel(model);
  kernel.start([1, "test", 0], [], []);
  const deltas = new Float64Array(months);
  for (let first = 0; first < innerPaths; first += 8) {
    const shared = sampling === "shared" && kernel.drawShocks(months, sampling);
    for (let month = 0; month < months; month++) {
      if (path.moneyness[month] === 0) continue;
      const shocks = shared || kernel.drawShocks(months - month, sampling);
      for (let inBlock = 0; inBlock < Math.min(8, innerPaths - first); inBlock++) {
        const place = placeInRow(inBlock);
        const draws = { normal: (step) => shocks[16 * step + place], uniform: (step) => shocks[16 * step + 8 + place] };
        const { value, slope } = plainInnerPath(model, month, path.moneyness[month], path.marketStates[month], draws);
        deltas[month] += path.delta(month, value, slope) / innerPaths;
      }
    }
  }
  return deltas;
}

/** A path within single-precision rounding of a kink may fall on its other side, so one date in 100 may differ. */
function expectTwins(model, scenarios, innerPaths, sampling) {
  const plain = plainDeltas(model, scenarioAt(scenarios, 0), innerPaths, sampling);
  const { deltas } = simulate(model, scenarios, innerPaths, sampling);
  const apart = plain.filter((delta, month) => !(Math.abs(delta - deltas[month]) < 2e-5 * (1 + Math.abs(delta))));
  expect(apart.length).toBeLessThanOrEqual(Math.floor(plain.length / 100));
}

const cases = ["gmwb", "gmmb", "gmab"].flatMap((type) =>
  ["none", "static", "dynamic"].flatMap((lapse) =>
    ["rsln", "gbm", "garch"].flatMap((market) =>
      ["shared", "independent"].map((sampling) => [type, lapse, market, sampling]),
    ),
  ),
);

test.each(cases)(
  "the kernel agrees with its plain twin: %s, %s lapses, %s, %s draws",
  (type, lapse, market, sampling) => {
    const own = type === "gmwb" ? { withdrawalRate: 0.011 } : { guarantee: 1.2 };
    const model = modelOf({ type, lapse, months: 101, ...own }, market);
    expectTwins(model, scenariosOf(model, 1), 11, sampling);
  },
);

test.each(["gmwb", "gmmb", "gmab"])("the kernel agrees with its plain twin where lapses are held fixed: %s", (type) => {
  const own = type === "gmwb" ? { withdrawalRate: 0.011 } : { guarantee: 1.2 };
  const model = modelOf({ type, lapse: "dynamic", conventions: "dang", months: 101, ...own });
  expectTwins(model, scenariosOf(model, 1), 11, "shared");
});

test.each([
  ["gmwb", "shared"],
  ["gmwb", "independent"],
  ["gmab", "shared"],
])("the kernel agrees with its plain twin where the regime is only filtered: %s, %s draws", (type, sampling) => {
  const model = modelOf({ type, months: 120 });
  expectTwins(model, { ...scenariosOf(model, 1), regimes: null }, 16, sampling);
});

test("the search for the first event agrees with stepping, at any term, rates and number of paths", () => {
  const contract = fc.record({
    months: fc.oneof(fc.integer({ min: 1, max: 70 }), fc.constantFrom(127, 128, 256)),
    withdrawalRate: fc.constantFrom(0, 0.001, 0.00375, 0.03, 0.3, 1),
    grossFee: fc.constantFrom(0.002, 0.05),
    netFee: fc.constantFrom(0, 0.002),
  });
  const market = fc.record({
    riskFreeRate: fc.constantFrom(-0.01, 0, 0.002, 0.02),
    volatility: fc.constantFrom([0.035, 0.08], [0.01, 0.3]),
  });
  const property = fc.property(
    contract,
    market,
    fc.integer({ min: 1, max: 18 }),
    fc.nat(),
    (terms, rates, innerPaths, seed) => {
      const model = modelOf(terms, rates);
      expectTwins(model, scenariosOf(model, 1, seed), innerPaths, "shared");
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("the kernel holds the longest term", () => {
  const model = modelOf({ months: 1200, withdrawalRate: 0.001 });
  expectTwins(model, scenariosOf(model, 1), 2, "shared");
});
