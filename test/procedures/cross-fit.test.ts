import { expect, test } from "vitest";
import { mean } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { noiseVariances } from "../../src/procedures/sample.js";
import { fitPrior } from "../../src/procedures/shrinkage.js";
import { runStageTwo } from "../../src/procedures/stage-two.js";
import { tailMeasures } from "../../src/risk/tail.js";
import { expectMean } from "../support/models.js";
import { planFor, toy } from "./toy.js";

/** Each seed's errors against the truth on the same scenarios. A loss has noise of sd 4 / √paths. */
async function errorsOver(seeds, proxyNoise, innerPaths) {
  const runs = [];
  for (let seed = 0; seed < seeds; seed++) {
    const { truth, ranking, simulate } = toy(2000, seed, proxyNoise);
    const plan = planFor(2000, seed, { crossFits: true, effort: { innerPaths } });
    const { estimate } = await runStageTwo(ranking, 0.15, plan, simulate);
    const exact = tailMeasures(truth, 0.95);
    const [cvar, plain] = [estimate.cvar - exact.cvar, estimate.plain.cvar - exact.cvar];
    runs.push({ cvar, plain, var: estimate.var - exact.var, corrected: cvar - estimate.cvarBias });
  }
  return (key) => runs.map((run) => run[key]);
}

test("groups of unequal size give the noise of a weighted mean", () => {
  // Groups of 4, 2 and 2 paths have means 1, 3 and 7, so the loss is 3, and Σ share × deviation² / 2 is 3.
  const leftOutLosses = Float64Array.of(5, 3, 10 / 6, 3);
  const sample = { losses: Float64Array.of(3), jackknife: { leftOutLosses, groupSizes: [4, 2, 2, 0] } };
  expect(noiseVariances(sample)[0]).toBeCloseTo(3, 12);
});

test("with no noise, cross-fitting gives the true VaR and CVaR, and asks for no more paths", async () => {
  const { truth, ranking, simulate } = toy(1000, 1, 0.1, 0);
  const { estimate } = await runStageTwo(ranking, 0.05, planFor(1000, 1, { crossFits: true }), simulate);
  const exact = tailMeasures(truth, 0.95);
  expect(estimate).toMatchObject({
    var: expect.closeTo(exact.var, 9),
    cvar: expect.closeTo(exact.cvar, 9),
    reliable: true,
  });
});

test("under a perfect ranking, 16 paths lift the plain CVaR by half, and the cross-fitted one not at all", async () => {
  const errors = await errorsOver(40, 0, 16);
  expect(mean(errors("plain"))).toBeGreaterThan(0.5);
  expectMean(errors("cvar"), 0, 0.01);
});

test("under a rough ranking, the two estimates bracket the truth, and the stated bias and VaR are right", async () => {
  const errors = await errorsOver(60, 0.35, 64);
  expect([mean(errors("cvar")) < -0.02, mean(errors("plain")) > 0.1]).toEqual([true, true]);
  expectMean(errors("corrected"), 0);
  expectMean(errors("var"), 0);
});

test("the extra paths go to scenarios near the VaR, and a budget covers them", async () => {
  const { truth, ranking, simulate, spent } = toy(4000, 1, 0.2);
  const plan = planFor(4000, 1, { crossFits: true, effort: { budget: 100_000 }, auditSize: 0 });
  const { estimate } = await runStageTwo(ranking, 0.05, plan, simulate);
  const refined = [...spent.keys()]
    .filter((key) => key.endsWith("near-var"))
    .map((key) => truth[Number.parseInt(key, 10)]);
  expect(refined).toHaveLength(estimate.refined);
  expect(refined.length).toBeGreaterThan(50);
  expect(mean(refined.map((loss) => Math.abs(loss - 1.645)))).toBeLessThan(0.2);
  const paths = [...spent.values()].reduce((a, b) => a + b);
  expect(paths).toBe((estimate.scenarios + estimate.refined) * estimate.innerPaths);
  expect(paths).toBeLessThanOrEqual(100_000);
});

test("the proxy's error varies along the ranking only where noise cannot explain that", () => {
  const predicted = new Float64Array(2000).map((_, at) => -at);
  const endsOf = (seed, sdAt) => {
    const stream = new RandomStream([seed, "spreads"]);
    const losses = predicted.map((loss, at) => loss + sdAt(at) * stream.normal() + 10 * stream.normal());
    const { spreads } = fitPrior(
      predicted,
      losses,
      predicted.map(() => 100),
      2000,
    );
    return spreads[0] - spreads[1999];
  };
  const seeds = Array.from({ length: 40 }, (_, seed) => seed);
  // Each half's spread has a standard error of 109 √(2 / 1,000), so unpooled ones would differ by 6.9.
  expect(Math.sqrt(mean(seeds.map((seed) => endsOf(seed, () => 3) ** 2)))).toBeLessThan(6.9 / 2);
  expect(mean(seeds.map((seed) => endsOf(seed, (at) => (at < 1000 ? 10 : 0))))).toBeGreaterThan(90);
});

test("noise that hides the proxy's error does not bring the audit's upper bound to 0", async () => {
  for (let seed = 0; seed < 10; seed++) {
    const { truth, ranking, simulate } = toy(4000, seed, 0.15);
    const plan = planFor(4000, seed, { crossFits: true, effort: { innerPaths: 16 } });
    const { estimate, rows } = await runStageTwo(ranking, 0, plan, simulate);
    const simulated = Float64Array.from(rows, (row) => truth[row]);
    const lost = tailMeasures(truth, 0.95).cvar - tailMeasures(simulated, 0.95, 4000).cvar;
    expect(estimate.audit.cvarShiftBounds[1]).toBeGreaterThan(lost);
  }
});
