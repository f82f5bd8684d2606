import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { groupingOf, sampleRows } from "../../src/hedging/book/sampling.js";
import { selectScenarios } from "../../src/markets/scenarios.js";
import { mean, variance } from "../../src/math/moments.js";
import { DATES, NO_DEATHS } from "../support/books.js";
import { modelOf, SMALL_BOOK, shortBook, simulated } from "../support/hedged-books.js";

test("over all lots, every row's weights add up to 1, however many are drawn", () => {
  const LOTS = 2000;
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1, maxLength: 8 }),
      fc.integer({ min: 1, max: 12 }),
      (sizes, count) => {
        const whole = sizes.reduce((sum, size) => sum + size);
        const cumulative = Float64Array.from(
          sizes,
          (_, row) => sizes.slice(0, row + 1).reduce((sum, size) => sum + size) / whole,
        );
        const totals = sizes.map(() => 0);
        for (let lot = 0; lot < LOTS; lot++) {
          const { rows, weights } = sampleRows({ cumulative }, count, (lot + 0.5) / LOTS);
          for (const [at, row] of rows.entries()) totals[row] += weights[at] / LOTS;
        }
        // The grid of lots can miss a row's stretch by one step at each end.
        for (const [row, total] of totals.entries())
          expect(Math.abs(total - 1)).toBeLessThan((2 * whole) / sizes[row] / LOTS);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});

test("the groups hold all of a plan's paths", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 50 }),
      fc.integer({ min: 1, max: 50 }),
      fc.integer({ min: 1, max: 40 }),
      (rows, policies, paths) => {
        expect(groupingOf(rows, policies, paths).sizes.reduce((sum, size) => sum + size)).toBe(policies * paths);
      },
    ),
    { seed: 1 },
  );
});

let model;
let repeated;
let whole;
const REPEATS = 300;

beforeAll(async () => {
  model = await modelOf({ ...SMALL_BOOK, book: shortBook(60), hedge: { everyMonths: 6 } });
  const one = model.draw(1, 1);
  // Each row has streams of its own, so one scenario many times over shows the noise alone.
  repeated = selectScenarios(one, new Int32Array(REPEATS));
  whole = await simulated(model, one, { innerPaths: 512 });
});

test.each([
  [3, 8],
  [8, 3],
  [70, 8],
])(
  "a label from %i policies with %i paths is unbiased, and its groups show its noise",
  async (policies, innerPaths) => {
    const count = policies > 8 ? 60 : REPEATS;
    const { losses, leftOutLosses } = await simulated(model, selectScenarios(repeated, new Int32Array(count)), {
      policies,
      innerPaths,
    });
    const error = Math.hypot(Math.sqrt(variance(losses) / count), whole.errors[0]);
    expect(Math.abs(mean(losses) - whole.losses[0])).toBeLessThan(4 * error);
    const groups = Math.min(policies, 4);
    const shown = losses.map(
      (_, row) => ((groups - 1) ** 2 / groups) * variance(leftOutLosses.subarray(4 * row, 4 * row + groups)),
    );
    expect(Math.abs(Math.log(mean(shown) / variance(losses)))).toBeLessThan(5 * Math.sqrt(2 / count));
  },
);

test("centring takes the noise of the policies' different values out of a label", async () => {
  // Half are deep in the money and half far out of it, and all are of one size. The hedge leaves each nearly certain.
  const policies = Array.from({ length: 20 }, (_, row) => ({
    ...{ ...DATES, product: "GMMB", maturityDate: "2026-01-01" },
    ...(row % 2 === 0 ? { accountValue: 200, livingBase: 1000 } : { accountValue: 1000, livingBase: 200 }),
  }));
  const book = await modelOf({
    book: { policies, mortality: NO_DEATHS },
    market: { type: "gbm", annualRiskFreeRate: 0 },
  });
  const { losses } = await simulated(book, book.draw(1, 200), { policies: 1 });
  // With no centring, a label would be 0 or 16,000.
  expect(mean(losses)).toBeCloseTo(8000, -2);
  expect(Math.sqrt(variance(losses))).toBeLessThan(400);
});

test("a scenario's policies give the same cash flows in one job as in several", async () => {
  const plain = await modelOf({ ...SMALL_BOOK, hedge: { everyMonths: 12 }, horizonMonths: undefined });
  const scenario = plain.draw(1, 1);
  const [small, large] = [await simulated(plain, scenario, {}), await simulated(plain, scenario, { innerPaths: 512 })];
  expect(large.unhedgedLosses[0] / small.unhedgedLosses[0]).toBeCloseTo(1, 12);
  expect(Math.abs(large.losses[0] - small.losses[0])).toBeLessThan(6 * small.errors[0]);
});

test("the costs' bias that the groups show is at most the true one, and at least its share of it", async () => {
  const policy = { ...DATES, product: "GMMB", maturityDate: "2028-01-01", accountValue: 1000, livingBase: 1000 };
  const book = await modelOf({
    book: { policies: [policy], mortality: NO_DEATHS },
    market: "gbm",
    hedge: { cost: 0.001 },
  });
  const scenarios = book.draw(1, 100);
  async function costsWith(effort) {
    const { parts } = await simulated(book, scenarios, effort);
    const width = parts.length / 100;
    const { costs, costBias } = book.explain(
      Float64Array.from({ length: width }, (_, at) => mean(parts.filter((_, place) => place % width === at))),
    );
    return { costs: costs.index, costBias };
  }
  const [exact, noisy] = [
    await costsWith({ innerPaths: 1024 }),
    await costsWith({ innerPaths: 16, sampling: "independent" }),
  ];
  const bias = noisy.costs - exact.costs;
  expect(bias).toBeGreaterThan(0.1 * exact.costs);
  expect(noisy.costBias).toBeLessThan(1.1 * bias);
  expect(2.2 * noisy.costBias).toBeGreaterThan(bias);
});
