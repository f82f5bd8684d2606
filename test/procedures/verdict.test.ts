import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mean } from "../../src/math/moments.js";
import { crossChecked } from "../../src/pipeline/stages/estimate.js";
import { crossCheck } from "../../src/procedures/cross-check.js";
import { countMisses } from "../../src/procedures/misses.js";
import { runStageTwo } from "../../src/procedures/stage-two.js";
import { rankBounds } from "../../src/risk/intervals.js";
import { tailMeasures } from "../../src/risk/tail.js";
import { planFor, rankedBy, risk, toy, toyRuns } from "./toy.js";

const NORMAL_VAR = 1.644854;
const share = (runs, holds) => mean(runs.map((run) => (holds(run) ? 1 : 0)));
const exactly = (losses, extra) => async (rows) => ({
  losses: Float64Array.from(rows, (row) => losses[row]),
  jackknife: null,
  ...extra,
});
const estimateOf = async (...given) => (await runStageTwo(...given)).estimate;
const inOrder = (total) => rankedBy(Float64Array.from({ length: total }, (_, row) => -row));

test("VaR's ranks are the binomial's: of 1,000 at 95%, 37 to 64 losses exceed the population's VaR", () => {
  // P(B ≤ 36) = 0.0212 and P(B ≤ 37) = 0.0307; P(B ≤ 63) = 0.9716 and P(B ≤ 64) = 0.9793.
  expect(rankBounds(0.95, 1000).map(Math.floor)).toEqual([37, 64]);
});

test("over 200 runs, varInterval covers the population's VaR between 90% and 99% of the time", async () => {
  const runs = await toyRuns(200, 2000, 0.25, 0.05);
  const coverage = share(runs, ({ varInterval: [low, high] }) => low <= NORMAL_VAR && NORMAL_VAR <= high);
  expect(coverage).toBeGreaterThanOrEqual(0.9);
  expect(coverage).toBeLessThanOrEqual(0.99);
});

test("hits that thin out as the cube of the rank leave as many beyond the cut as that law says", () => {
  // Of 400 hits after rank 1,000, a share of (1,000 / r)² lies after r: 100 after the cut at 2,000.
  const hits = Array.from({ length: 300 }, (_, at) => 1000 / Math.sqrt(1 - (at + 0.5) / 400));
  const { least, likely, most } = countMisses(hits, 1000, 2000, [], 1e6);
  expect(Math.abs(likely - 100)).toBeLessThan(15);
  expect([least < 80, most > 120]).toEqual([true, true]);
});

test("a tail that lingers to the cut fails the audit, although the sample finds nothing", async () => {
  // Every eleventh of the 550 chosen scenarios is in their tail, and nothing beyond them is.
  const losses = Float64Array.from({ length: 10_000 }, (_, row) =>
    row < 550 && row % 11 === 0 ? 100 + ((row * 7) % 50) : -row / 100,
  );
  const plan = planFor(10_000, 1, { risk: { ...risk, level: 0.995 } });
  expect(await estimateOf(inOrder(10_000), 0.05, plan, exactly(losses))).toMatchObject({
    audit: { found: 0, strays: 0, passed: false },
    reliable: false,
  });
});

test("an audited loss counts towards both measures", async () => {
  const losses = Float64Array.from({ length: 100 }, (_, row) => (row === 50 ? 1000 : 100 - row));
  const estimate = await estimateOf(inOrder(100), 0.02, planFor(100, 1, { auditSize: 93 }), exactly(losses));
  expect(estimate).toMatchObject({ var: 96, cvar: expect.closeTo((1000 + 100 + 99 + 98 + 97) / 5, 10) });
  expect(estimate).toMatchObject({ audit: { found: 1, missed: 1, cvarShiftBounds: [0, 0] }, reliable: true });
});

test("an audited loss that noise lifts into the quoted tail counts as found", async () => {
  const { ranking, simulate } = toy(200, 1, 0, 4);
  const plan = planFor(200, 1, { effort: { innerPaths: 16 }, auditSize: 190 });
  const { estimate, losses } = await runStageTwo(ranking, 0, plan, simulate);
  const found = losses.subarray(10).filter((loss) => loss >= estimate.var).length;
  expect(found).toBeGreaterThan(2);
  expect(estimate.audit.found).toBe(found);
});

test("with a perfect ranking and 4 inner paths, the fault is found in the noise, and not in misses", async () => {
  const runs = [];
  for (let seed = 0; seed < 20; seed++) {
    const { ranking, simulate } = toy(4000, seed, 0, 1.5);
    runs.push(await estimateOf(ranking, 0.05, planFor(4000, seed, { effort: { innerPaths: 4 } }), simulate));
  }
  expect(share(runs, ({ doubts, cvarBias }) => doubts.includes("noise") && cvarBias > 0)).toBe(1);
  expect(share(runs, ({ audit }) => audit.passed)).toBeGreaterThanOrEqual(0.75);
});

test("no audit, and a tail of under five scenarios, are each a doubt", async () => {
  const { ranking, simulate } = toy(1000, 1, 0, 0);
  const doubtsWith = async (margin, changes) =>
    (await estimateOf(ranking, margin, planFor(1000, 1, changes), simulate)).doubts;
  expect(await doubtsWith(0.05, {})).toEqual([]);
  expect(await doubtsWith(0.05, { auditSize: 0 })).toEqual(["unaudited"]);
  expect(await doubtsWith(0.95, { auditSize: 0 })).toEqual([]);
  expect(await doubtsWith(0.05, { risk: { ...risk, level: 0.996 } })).toEqual(["few-scenarios"]);
});

test("a bias in the costs that the jackknife may miss lowers both intervals, and fails a run where it is large", async () => {
  const { ranking, truth } = toy(1000, 1, 0, 0);
  const [alone, slight, large] = await Promise.all(
    [0, 0.01, 0.3].map((bias) => {
      const simulate = async (rows) => ({
        ...(await exactly(truth)(rows)),
        parts: new Float64Array(rows.length).fill(bias),
      });
      return estimateOf(ranking, 0.05, planFor(1000, 1), simulate);
    }),
  );
  for (const interval of ["varInterval", "cvarInterval"]) {
    expect(large[interval][0]).toBeCloseTo(alone[interval][0] - 1.2 * 0.3, 9);
    expect(large[interval][1]).toBe(alone[interval][1]);
  }
  expect([slight.doubts, large.doubts]).toEqual([[], ["noise"]]);
});

test("a tail that is mostly at a floor is reliable, with the floor as its VaR", async () => {
  const { ranking, truth } = toy(2000, 1, 0.1, 0);
  const floored = truth.map((loss) => Math.max(loss, 2));
  const estimate = await estimateOf(ranking, 0.02, planFor(2000, 1), exactly(floored));
  expect(estimate).toMatchObject({
    var: 2,
    cvar: tailMeasures(floored, 0.95).cvar,
    audit: { found: 0 },
    reliable: true,
  });
});

test("adding a constant to every loss moves the figures by it, and leaves the verdict as it is", async () => {
  const property = fc.asyncProperty(
    fc.nat(1000),
    fc.constantFrom(0.1, 0.6, 3),
    fc.boolean(),
    async (seed, error, crossFits) => {
      const { ranking, simulate } = toy(600, seed, error);
      const moved = async (...request) => {
        const { losses, jackknife } = await simulate(...request);
        const add = (values) => values.map((loss) => loss + 500);
        return { losses: add(losses), jackknife: { ...jackknife, leftOutLosses: add(jackknife.leftOutLosses) } };
      };
      const plan = planFor(600, seed, { crossFits });
      const [near, far] = [
        await estimateOf(ranking, 0.05, plan, simulate),
        await estimateOf(ranking, 0.05, plan, moved),
      ];
      const figures = (estimate) => [estimate.var, estimate.cvar, ...estimate.varInterval, ...estimate.cvarInterval];
      expect(figures(far)).toEqual(figures(near).map((figure) => expect.closeTo(figure + 500, 6)));
      expect(far.doubts).toEqual(near.doubts);
      expect(near.varInterval[0] <= near.var && near.var <= near.varInterval[1]).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

describe("an estimate that passed alone", () => {
  const { ranking, simulate } = toy(2000, 1, 0.1);
  const sound = () => estimateOf(ranking, 0.05, planFor(2000, 1), simulate);

  test("fails if the same proxy fails at a wider margin, but not at a narrower one, or another proxy does", async () => {
    const estimate = await sound();
    const failedAt = (scenarios) => ({ ...estimate, scenarios, audit: { ...estimate.audit, passed: false } });
    const verdict = (peer, isSameRanking) => crossCheck(estimate, [{ estimate: peer, isSameRanking }], risk).reliable;
    expect([verdict(failedAt(300), true), verdict(failedAt(100), true), verdict(failedAt(300), false)]).toEqual([
      false,
      true,
      true,
    ]);
  });

  test("fails if its wider margin, with other paths, fails only beside another proxy", async () => {
    const estimate = await sound();
    const task = (proxy, changes) => ({ proxy, plan: { risk }, outcome: { estimate: { ...estimate, ...changes } } });
    const wider = { scenarios: 300, innerPaths: 200 };
    const tasks = [task("poor"), task("poor", wider), task("good", { ...wider, cvar: estimate.cvar + 0.5 })];
    expect(crossChecked(tasks).map(({ outcome }) => outcome.estimate.reliable)).toEqual([false, false, true]);
  });

  test("fails if another proxy finds a much higher CVaR on the same draws, and is low by at least the gap", async () => {
    const estimate = await sound();
    const peer = { estimate: { ...estimate, cvar: estimate.cvar + 0.5 }, isSameRanking: false };
    const { doubts, audit } = crossCheck(estimate, [peer], risk);
    expect([doubts, audit.cvarShiftBounds[0]]).toEqual([["missed"], expect.closeTo(0.5, 10)]);
  });
});
