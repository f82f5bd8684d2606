import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ArrowFile } from "../../src/io/arrow-file.js";
import { Run } from "../../src/pipeline/run.js";
import { withFloor } from "../../src/pipeline/stages/reserve.js";
import { simulationsOf } from "../../src/pipeline/stages/workload.js";
import { placesNearFloor, resampleNearFloor } from "../../src/procedures/near-floor.js";
import { cvarReach } from "../../src/risk/intervals.js";
import { tailMeasures } from "../../src/risk/tail.js";
import { tempFolder } from "../support/cli.js";
import { pipelineOf, RARELY_ABOVE, runBook } from "../support/hedged-books.js";
import { commandOutput } from "../support/in-process.js";
import { resourcesIn } from "../support/runs.js";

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

/** `near` scenarios are above the floor of 100, and the rest of 40 far below it. A second round gives 200. */
function secondRound(near, plan, total) {
  const sampleOf = (losses) => ({
    losses,
    parts: Float64Array.from([...losses].flatMap((loss) => [1, loss > 100 ? 0 : 50, 0])),
    jackknife: null,
  });
  const first = sampleOf(new Float64Array(40).fill(100).fill(104, 0, near));
  return resampleNearFloor(first, plan, total, async ({ length }) => sampleOf(new Float64Array(length).fill(200)));
}

test.each([
  { near: 1, total: 10_000, mostPolicies: 1e5, policies: 640 },
  { near: 5, total: 10_000, mostPolicies: 1e5, policies: 320 },
  { near: 5, total: 400, mostPolicies: 1e5, policies: 160 },
  { near: 1, total: 10_000, mostPolicies: 100, policies: 80 },
])("$near near the floor, of $total, get $policies policies", async ({ near, total, mostPolicies, policies }) => {
  const { sample, nearFloor } = await secondRound(near, { policies: 10, mostPolicies }, total);
  expect(nearFloor).toEqual({ scenarios: near, policies });
  expect(sample.losses).toEqual(new Float64Array(40).fill(100).fill(200, 0, near));
});

test.each([
  ["none is near the floor", 0, 1e5, 10_000],
  ["most are", 21, 1e5, 10_000],
  ["four times the policies cost too much", 10, 1e5, 100],
  ["four times the policies are too many", 1, 39, 10_000],
])("there is no second round where %s", async (_, near, mostPolicies, total) => {
  const { sample, nearFloor } = await secondRound(near, { policies: 10, mostPolicies }, total);
  expect([nearFloor, sample.losses.includes(200)]).toEqual([undefined, false]);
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

test("cross-fitting keeps to its own second round", async () => {
  const stageTwo = { ...RARELY_ABOVE.stageTwo, estimator: "cross-fit" };
  const { levels } = await runBook(tempFolder(), { ...RARELY_ABOVE, stageTwo, truth: "none" });
  expect(levels.map(({ proxies }) => proxies[0].margins[0].nearFloor)).toEqual([undefined, undefined]);
});

test("a repeated comparison pays for the round near the floor, and so gives a run's figure", async () => {
  const folder = tempFolder();
  const keys = { ...RARELY_ABOVE, stageTwo: { ...RARELY_ABOVE.stageTwo, audit: 0 } };
  writeFileSync(join(folder, "book.json"), JSON.stringify(keys));
  const { procedures } = JSON.parse(await commandOutput(folder, ["compare", "book.json", "--repeat", "2", "--json"]));
  const [{ cvar, nearFloor }] = (await runBook(folder, keys)).levels[0].proxies[0].margins;
  expect(nearFloor).toBeDefined();
  expect(procedures[0].estimates[0]).toBe(cvar);
  expect(procedures[0].totalPaths).toBeGreaterThan(8 * 8 * (400 + 240));
});

test("a forecast allows for the round near the floor, which the standard procedure cannot reuse", async () => {
  const keys = { ...RARELY_ABOVE, standard: { policies: 8, innerPaths: 8 } };
  const run = await Run.open(await pipelineOf(keys), resourcesIn(tempFolder()));
  // The tail of 120, a margin of 120 and an audit of 20; then a quarter of all scenarios.
  expect(simulationsOf(run, "estimate", 400)).toMatchObject([
    { step: "stage two", scenarios: 260 + 100 },
    { step: "standard procedure", scenarios: 400 - 260 },
  ]);
});
