import { expect, test } from "vitest";
import { runStageTwo } from "../../src/procedures/stage-two.js";

// Of 100 scenarios, the proxy ranks row 0 first, and so on, and is right: row i loses 100 − i, before any noise.
const RANKING = {
  ranking: Int32Array.from({ length: 100 }, (_, row) => row),
  predicted: Float64Array.from({ length: 100 }, (_, row) => -row),
};
const PLAN = {
  risk: { level: 0.9, varMethod: "order-statistic", biasCorrection: "none" },
  effort: { budget: 1600 },
  auto: { bound: "normal", initialMargin: 0.1, maxMargin: 0.9 },
  auditSize: 0,
  auditLots: RANKING,
};

/** Four equal groups of paths, each of which adds `noise(row, group, round)` to the row's loss. */
function simulator(noise) {
  return async (rows, innerPaths, round) => {
    const groups = Array.from(rows, (row) => [0, 1, 2, 3].map((group) => 100 - row + noise(row, group, round)));
    const sum = (values) => values.reduce((a, b) => a + b);
    return {
      losses: Float64Array.from(groups, (means) => sum(means) / 4),
      jackknife: {
        leftOutLosses: Float64Array.from(groups.flatMap((means) => means.map((own) => (sum(means) - own) / 3))),
        groupSizes: Array(4).fill(innerPaths / 4),
      },
    };
  };
}

// The search may reach all 100 scenarios, so the pilot has 1600 / 100 = 16 paths. It stops far short of that, and the
// rest of the budget is the top-up.

test("a loss weighs the pilot and the top-up by their numbers of paths", async () => {
  const simulate = simulator((_row, _group, round) => (round === "top-up" ? 10 : -5));
  const { estimate, losses } = await runStageTwo(RANKING, "auto", PLAN, simulate);
  const paths = Math.floor(1600 / estimate.scenarios);
  expect(paths).toBeGreaterThan(3 * 16);
  expect(estimate).toMatchObject({ innerPaths: paths, margin: (estimate.scenarios - 10) / 100 });
  const shift = (16 * -5 + (paths - 16) * 10) / paths;
  expect(losses[0]).toBeCloseTo(100 + shift, 10);
  expect(estimate.var).toBeCloseTo(90 + shift, 10);
  expect(estimate.cvar).toBeCloseTo(95.5 + shift, 10);
  expect(estimate.cvarBias).toBeCloseTo(0, 10);
});

test("the jackknife leaves a group out of both the pilot and the top-up", async () => {
  // Row 10, the first outside the tail, has top-up groups of 90 − 15, 90 + 5, 90 + 5 and 90 + 5. Without the first it
  // gains 5 times the top-up's weight, and takes the place of 91 among the ten in the tail.
  const simulate = simulator((row, group, round) => (row === 10 && round === "top-up" ? [-15, 5, 5, 5][group] : 0));
  const { estimate } = await runStageTwo(RANKING, "auto", PLAN, simulate);
  const lift = (90 + 5 * (1 - 16 / estimate.innerPaths) - 91) / 10;
  expect(estimate.cvar).toBeCloseTo(95.5, 10);
  expect(estimate.cvarBias).toBeCloseTo((4 - 1) * (lift / 4), 10);
});

test("a pilot whose paths are all in one group gains a jackknife from the top-up's groups", async () => {
  const exact = simulator(() => 0);
  async function simulate(rows, innerPaths, round) {
    const { losses, jackknife } = await exact(rows, innerPaths, round);
    return { losses, jackknife: round ? jackknife : { ...jackknife, groupSizes: [innerPaths, 0, 0, 0] } };
  }
  const { estimate } = await runStageTwo(RANKING, "auto", PLAN, simulate);
  expect(estimate.cvarBias).not.toBeNull();
  expect(estimate.cvarBias).toBeCloseTo(0, 10);
});
