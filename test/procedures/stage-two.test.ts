import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gridLosses } from "../../src/hedging/contract/grid.js";
import { hedgedContract } from "../../src/hedging/contract/hedged-contract.js";
import { makeModel } from "../../src/hedging/contract/model.js";
import { simulateRows } from "../../src/hedging/contract/simulation.js";
import { groupSizes } from "../../src/hedging/plan.js";
import { mean, range } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { auditLots, planAudit } from "../../src/procedures/audit.js";
import { estimateTail } from "../../src/procedures/estimate.js";
import { runStageTwo } from "../../src/procedures/stage-two.js";
import { blackScholes } from "../../src/proxies/black-scholes.js";
import { rankDescending, tailMatch, tailMeasures } from "../../src/risk/tail.js";
import { expectMean, inlineWorkers, scenariosOf, settingsOf } from "../support/models.js";
import { NORMAL_CVAR, planFor, rankedBy, risk, toy, toyRuns } from "./toy.js";

test("with a perfect proxy and no noise, stage two gives the true VaR and CVaR", async () => {
  const { truth, ranking, simulate } = toy(1000, 1, 0, 0);
  const { estimate } = await runStageTwo(ranking, 0.01, planFor(1000, 1), simulate);
  expect(estimate.var).toBeCloseTo(tailMeasures(truth, 0.95).var, 12);
  expect(estimate.cvar).toBeCloseTo(tailMeasures(truth, 0.95).cvar, 12);
  expect(estimate).toMatchObject({ scenarios: 60, audit: { found: 0, missed: 0, cvarShift: 0, passed: true } });
});

test("over 200 runs, the 95% interval covers the population's CVaR between 90% and 99% of the time", async () => {
  const runs = await toyRuns(200, 2000, 0.25, 0.05);
  const coverage = mean(
    runs.map(({ cvarInterval: [low, high] }) => (low <= NORMAL_CVAR && NORMAL_CVAR <= high ? 1 : 0)),
  );
  expect(coverage).toBeGreaterThanOrEqual(0.9);
  expect(coverage).toBeLessThanOrEqual(0.99);
});

describe("the audit", () => {
  test("takes the asked number from below the cut, more densely near it", () => {
    const property = fc.property(
      fc.integer({ min: 20, max: 3000 }),
      fc.double({ min: 0.05, max: 1, noNaN: true }),
      fc.nat(200),
      (total, share, size) => {
        const cut = Math.ceil(share * total);
        const strata = planAudit(range(0, total), cut, 0.95, size, auditLots(1, total));
        const rows = strata.flatMap((stratum) => stratum.rows);
        expect(new Set(rows).size).toBe(rows.length);
        expect(rows.every((row) => row >= cut) && strata.every((stratum) => stratum.rows.length > 0)).toBe(true);
        expect(rows.length).toBe(Math.min(size, total - cut));
        expect(strata.reduce((sum, stratum) => sum + stratum.size, 0)).toBe(size === 0 ? 0 : total - cut);
      },
    );
    fc.assert(property, { seed: 1 });
    const densities = planAudit(range(0, 5000), 500, 0.95, 100, auditLots(1, 5000)).map(
      ({ size, rows }) => rows.length / size,
    );
    expect(densities).toEqual(densities.toSorted((a, b) => b - a));
    expect(densities[0]).toBeGreaterThan(10 * densities.at(-1));
  });

  test("fails every run of a proxy that ranks at random, and widens the interval towards the truth", async () => {
    const runs = await toyRuns(30, 5000, 1000, 0.05);
    expect(runs.filter(({ audit }) => audit.passed)).toEqual([]);
    for (const { cvar, cvarInterval } of runs) expect(cvarInterval[1]).toBeGreaterThan((cvar + NORMAL_CVAR) / 2);
  });

  test.each([
    [0.95, 0.25],
    [0.995, 0.5],
  ])("at level %f fails a proxy that is exact but ranks a share of %f blindly", async (level, share) => {
    for (let seed = 0; seed < 10; seed++) {
      const { truth, simulate } = toy(10_000, seed, 0);
      const stream = new RandomStream([seed, "blind"]);
      const ranking = rankedBy(truth.map((loss) => (stream.uniform() < share ? stream.normal() : loss)));
      const { estimate } = await runStageTwo(
        ranking,
        0.05,
        planFor(10_000, seed, { risk: { ...risk, level } }),
        simulate,
      );
      expect(estimate.audit.passed).toBe(false);
      expect(estimate.cvarInterval[1]).toBeGreaterThan(tailMeasures(truth, level).cvar);
    }
  });

  test("estimates how many tail scenarios a middling proxy missed", async () => {
    const runs = await toyRuns(60, 5000, 0.6, 0);
    const missed = runs.map(
      ({ truth, ranking }) => 250 * (1 - tailMatch(rankDescending(truth), 0.95, ranking.ranking.subarray(0, 250))),
    );
    // Inner noise blurs the cut, and so makes a few scenarios look missed that were not.
    expectMean(
      runs.map(({ audit }, run) => audit.missed - missed[run]),
      0,
      0.1 * mean(missed),
    );
  });
});

describe("margins: auto", () => {
  test("calls a proxy that ranks at random inadequate", async () => {
    const [run] = await toyRuns(1, 5000, 1000, "auto");
    expect(run).toMatchObject({ adequate: false, margin: 0.15 });
    expect(Math.abs(run.spearman)).toBeLessThan(4 / Math.sqrt(1000));
  });

  test("spends its budget and no more, and chooses a wider set under Cantelli's bound", async () => {
    const sizes = [];
    for (const bound of ["normal", "cantelli"]) {
      const { ranking, simulate, spent } = toy(5000, 1, 0.25);
      const auto = { bound, initialMargin: 0.03, maxMargin: 0.15 };
      const { estimate } = await runStageTwo(
        ranking,
        "auto",
        planFor(5000, 1, { auto, effort: { budget: 1e6 }, auditSize: 0 }),
        simulate,
      );
      expect([...spent.values()].reduce((a, b) => a + b)).toBe(
        estimate.scenarios * Math.floor(1e6 / estimate.scenarios),
      );
      sizes.push(estimate.scenarios);
    }
    expect(sizes[1]).toBeGreaterThan(sizes[0]);
  });

  test("finds 99% of the tail of the thesis's GMAB with dynamic lapses, from Black-Scholes and exact losses", async () => {
    const model = settingsOf({ type: "gmab", grossFee: 0.02 / 12, netFee: 0.006 / 12, lapse: "dynamic" });
    const scenarios = scenariosOf(makeModel(model), 5000);
    const truth = gridLosses(makeModel(model), scenarios);
    const ranking = rankedBy(
      (await blackScholes.rank({ scenarios, model: hedgedContract(model) }, inlineWorkers)).losses,
    );
    const exact = async (rows) => ({ losses: Float64Array.from(rows, (row) => truth[row]), jackknife: null });
    const { estimate } = await runStageTwo(ranking, "auto", planFor(5000, 1), exact);
    expect(estimate.adequate).toBe(true);
    expect(
      tailMatch(rankDescending(truth), 0.95, ranking.ranking.subarray(0, estimate.scenarios)),
    ).toBeGreaterThanOrEqual(0.99);
  });
});

test("the jackknife removes at least three quarters of the standard procedure's bias", async () => {
  const model = settingsOf({ months: 36, withdrawalRate: 0.025 });
  const scenarios = scenariosOf(makeModel(model), 2000);
  const { cvar } = tailMeasures(gridLosses(makeModel(model), scenarios), 0.95);
  const [plain, corrected] = [[], []];
  for (let seed = 0; seed < 20; seed++) {
    const plan = { innerPaths: 32, sampling: "shared", stream: [seed] };
    const { losses, leftOutLosses } = await simulateRows(inlineWorkers, {
      model,
      scenarios,
      rows: range(0, 2000),
      plan,
    });
    const sample = { losses, jackknife: { leftOutLosses, groupSizes: groupSizes(32) } };
    plain.push(estimateTail(sample, risk, 2000).cvar - cvar);
    corrected.push(estimateTail(sample, { ...risk, biasCorrection: "jackknife" }, 2000).cvar - cvar);
  }
  expect(Math.abs(mean(corrected))).toBeLessThan(mean(plain) / 4);
});
