import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ArrowFile } from "../../src/io/arrow-file.js";
import { withFloor } from "../../src/pipeline/stages/reserve.js";
import { placesNearFloor } from "../../src/pipeline/stages/reserve-floor.js";
import { cvarReach } from "../../src/risk/intervals.js";
import { tailMeasures } from "../../src/risk/tail.js";
import { DATES } from "../support/books.js";
import { tempFolder } from "../support/cli.js";
import { runBook } from "../support/hedged-books.js";

test("a scenario is near the floor within three standard errors, its own or the worst scenarios'", () => {
  // Each has its noise, its depth below the floor, and its cost bias. The pooled noise is √((1 + 0 + 0 + 9 + 9 + 5) / 6) = 2.
  const scenarios = [
    [1, 0, 0],
    [0, 5.9, 0],
    [0, 6.1, 0],
    [3, 8.9, 0],
    [3, 9.1, 0],
    [Math.sqrt(5), 50, 0],
  ];
  const sample = { losses: Float64Array.of(104, 100, 100, 100, 100, 100), parts: Float64Array.from(scenarios.flat()) };
  expect([...placesNearFloor({ ...sample, jackknife: null })]).toEqual([0, 1, 3]);
});

// The upper 97.5% bounds on a Poisson mean after so many events, which are R's qgamma(0.975, count + 1).
test.each([
  [1, 5.572],
  [3, 8.767],
  [10, 18.39],
])("with %i equal reserves above the floor, the interval reaches about as far as Poisson's", (count, bound) => {
  const reserves = new Float64Array(1000).fill(100).fill(400, 0, count);
  const { cvar, cvarStandardError } = tailMeasures(reserves, 0.7);
  const [down, up] = cvarReach(cvarStandardError, 0.7, 1000);
  const figure = { value: cvar, standardError: cvarStandardError, interval: [cvar - down, cvar + up], reliable: true };
  const [low, high] = withFloor(figure, 0.7, 100, reserves).interval;
  expect(low).toBeGreaterThanOrEqual(100);
  expect(Math.abs((high - 100) / bound - 1)).toBeLessThan(0.03);
});

const policies = Array.from({ length: 40 }, (_, row) => ({
  ...{ ...DATES, product: "GMMB", maturityDate: "2026-01-01", fee: 0.07, riderFee: 0 },
  ...{ accountValue: 100, livingBase: 60 + row },
}));
const RARELY_ABOVE = {
  ...{ book: { policies }, market: "gbm", hedge: { everyMonths: 3, cost: 0.002 }, reserve: {} },
  ...{ scenarios: { count: 400 }, proxies: ["labels"], stageTwo: { policies: 8, margins: [0.3], audit: 20 } },
  truth: { method: "simulation", innerPaths: 16 },
};

test("the few scenarios near the floor get more policies, and their figures are near those of all policies", async () => {
  const root = tempFolder();
  const { reserve, levels, warnings, files } = await runBook(root, RARELY_ABOVE);
  expect(reserve).toMatchObject({ reliable: true, floorShare: expect.closeTo(0.99, 1) });
  expect(warnings).toContainEqual(expect.stringMatching(/above the cash value in only \d of the 400 scenarios/));
  for (const { proxies, truth } of levels) {
    const [{ cvar, scenarios, nearFloor, innerPathsSpent }] = proxies[0].margins;
    expect(nearFloor.scenarios * nearFloor.policies).toBeLessThanOrEqual(100 * 8);
    expect(nearFloor.policies).toBeGreaterThanOrEqual(4 * 8);
    expect(innerPathsSpent).toBe(8 * (8 * (400 + scenarios + 20) + nearFloor.scenarios * nearFloor.policies));
    expect(truth.cvar).toBeGreaterThan(reserve.cashValue);
    expect(Math.abs(cvar - truth.cvar)).toBeLessThan(0.5 * truth.cvarStandardError);
  }
  const rounds = join(dirname(files.dataset), "stage-two");
  const { policies: more } = levels[0].proxies[0].margins[0].nearFloor;
  const second = await ArrowFile.open(join(rounds, `near-floor-${more}x8.arrow`), "stage-two");
  const excess = second.numbers("loss", Float64Array).reduce((sum, own) => sum + own - reserve.cashValue, 0);
  expect(reserve.bestEfforts).toBeCloseTo(reserve.cashValue + excess / 120, 8);
  expect((await runBook(root, RARELY_ABOVE, "evaluate")).reserve).toEqual(reserve);
});
