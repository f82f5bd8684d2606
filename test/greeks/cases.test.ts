import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { estimateGreeks } from "../../src/greeks/estimate.js";
import { GREEKS, isBest } from "../../src/greeks/estimators.js";
import { problemOf } from "../../src/greeks/run.js";
import { loadGreeksSpec } from "../../src/greeks/schema.js";
import { mean, variance } from "../../src/math/moments.js";
import { normalCdf } from "../../src/math/normal.js";
import { loadMortality } from "../../src/mortality/schema.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { ROOT } from "../support/cli.js";

const RMC00 = join(ROOT, "..", "shared", "data", "tables", "t2349_RMC00.xml");
const HERE = { executor: { slots: 1, run: async (job, input) => job.run(job.input.parse(input)) }, onProgress() {} };

async function problemFor(name, ...settings) {
  const spec = await loadGreeksSpec(name, settings.map(parseOverride));
  return problemOf(spec, await loadMortality(spec.mortality));
}

const estimate = async (...request) => estimateGreeks(await problemFor(...request), HERE);
const pick = (estimates, quantity, method) =>
  estimates.find((row) => row.quantity === quantity && (method ? row.method === method : true));

function expectAgreement(one, other) {
  const allowed = 4 * Math.hypot(one.standardError, other.standardError ?? 0);
  expect(Math.abs(one.value - other.value), `${one.quantity} by ${one.method}`).toBeLessThan(allowed);
}

test.each(["a", "b", "c", "d", "e"])("in case %s, the methods agree, and so do the two schemes", async (name) => {
  const all = await estimate(`case-${name}`, "methods=all", "paths.outer=2000");
  for (const greek of GREEKS) {
    const rows = all.filter(({ quantity }) => quantity === greek);
    const best = rows.find(({ method }) => isBest(method));
    expect(rows).toHaveLength(3);
    for (const row of rows) expectAgreement(row, best);
  }
  // On common random numbers, a bump is far closer to the pathwise estimate than either is to the truth.
  for (const greek of ["delta", "vega", "rho"]) {
    const [pathwise, bump] = [pick(all, greek, "pathwise"), pick(all, greek, "bump")];
    expect(Math.abs(bump.value - pathwise.value)).toBeLessThan(pathwise.standardError);
  }
  for (const row of await estimate(`case-${name}`, "market.scheme=gl", "paths.outer=2000", "seed=2")) {
    expectAgreement(row, pick(all, row.quantity, row.method));
  }
});

test("in case A, the mixed gamma's standard error is at most a third of the bump's", async () => {
  const all = await estimate("case-a", "methods=all");
  expect(3 * pick(all, "gamma", "mixed").standardError).toBeLessThan(pick(all, "gamma", "bump").standardError);
});

test.skipIf(!existsSync(RMC00)).each([
  ["a", 2.37, -0.0144],
  ["b", 2.55, -0.0076],
  ["c", 2.39, -0.0147],
  ["d", 2.59, -0.0075],
  ["e", 2.63, -0.005],
])(
  "with RMC00, case %s has the value %f and the delta %f of an Euler scheme that is good to 1 in 50 and 0.001",
  async (name, value, delta) => {
    const rows = await estimate(`case-${name}`, `mortality.table=${JSON.stringify(RMC00)}`, "paths.outer=5000");
    const miss = (row, expected) => Math.abs(row.value - expected) - 3 * row.standardError;
    expect(miss(pick(rows, "value"), value)).toBeLessThan(0.02 * value);
    expect(miss(pick(rows, "delta"), delta)).toBeLessThan(0.001);
  },
);

test("for one year with nothing random but the index, the guarantee is Black and Scholes's put", async () => {
  const rows = await estimate(
    "case-a",
    "methods=all",
    "contract={years: 1, fund: 80, withdrawalRate: 0.75, ratchetYears: 0, managementCharge: 0.05, lapseRate: 0.1}",
    "market={index: 40, variance: {volatility: 0}, rate: {volatility: 0}}",
    "mortality={makeham: {a: 0.2, b: 0}}",
    "paths={outer: 2001, inner: 100}",
  );
  const inForce = 0.9 * Math.exp(-0.2);
  const put = (index, volatility, rate) => {
    // Today's variance and rate fade towards 0.04 at their speeds of reversion.
    const average = (initial, reversion) => 0.04 - ((initial - 0.04) * Math.expm1(-reversion)) / reversion;
    const [fund, deviation] = [2 * index, Math.sqrt(average(volatility ** 2, 2))];
    const strike = (75 + 0.05 * fund) * Math.exp(-average(rate, 1.5));
    const edge = Math.log(strike / fund) / deviation + deviation / 2;
    return inForce * (strike * normalCdf(edge) - fund * normalCdf(edge - deviation));
  };
  const by = (at, of) => (inputs) => {
    const moved = (move) => of(inputs.map((input, place) => input + (place === at ? move : 0)));
    return (moved(1e-3) - moved(-1e-3)) / 2e-3;
  };
  const value = (inputs) => put(...inputs);
  const fairCharge = (inputs) => value(inputs) / (100 * inForce * Math.exp(-0.04));
  const [delta, vega, rho] = [0, 1, 2].map((at) => by(at, value));
  const exact = { value, fairCharge, delta, vega, rho, gamma: by(0, delta), vanna: by(0, vega), deltaRho: by(0, rho) };
  for (const row of rows) expectAgreement(row, { value: exact[row.quantity]([40, 0.2, 0.04]) });
});

test("standard errors match the spread over seeds, where inner paths have much in common", async () => {
  const settings = ["contract={years: 6, withdrawalRate: 0.2}", "paths={outer: 101, inner: 30, stepsPerYear: 4}"];
  const problem = await problemFor("case-e", ...settings);
  const runs = [];
  for (let seed = 0; seed < 100; seed++) runs.push(await estimateGreeks({ ...problem, seed }, HERE));
  for (const quantity of ["value", "fairCharge", "delta", "rho"]) {
    const rows = runs.map((run) => pick(run, quantity));
    const ratio = variance(rows.map(({ value }) => value)) / mean(rows.map((row) => row.standardError ** 2));
    expect(Math.abs(ratio - 1), quantity).toBeLessThan(4 * Math.sqrt(2 / 99));
  }
});

test("an estimate does not depend on which other methods run", async () => {
  const run = (methods) => estimate("case-d", `methods=${methods}`, "paths.outer=50");
  const all = await run("all");
  for (const methods of ["best", "bump", "mixed"]) expect(all).toEqual(expect.arrayContaining(await run(methods)));
});

describe("bad input names its cause", () => {
  test.each([
    [["market.correlation={indexVariance: -0.8, indexRate: 0.6}"], /not positive definite: .* add up to 1,/],
    [["market.scheme=gl", "market.rate.volatility=0.5"], /GL scheme needs .* market.rate they are 0.24 and 0.25/],
    [["contract.age=140"], /age 140 is outside the life table/],
    [["contract.age=130"], /contract.age is 130, .* Nobody lives to the first payment/],
    [["contract.withdrawalRate=4"], /Did you mean 0.04\?/],
    [["market.variance.volatility=0.00001"], /must be 0, or at least 0.001/],
  ])("%j", async (settings, message) => {
    await expect(problemFor("case-a", ...settings)).rejects.toThrow(message);
  });
});

test("every estimate is finite, at any corner of the settings", async () => {
  const ends = fc.constantFrom;
  const process = fc.record({
    initial: ends(0.0001, 1),
    mean: ends(0.0001, 1),
    reversion: ends(0.001, 50),
    volatility: ends(0, 0.001, 5),
  });
  const correlation = ends({ indexVariance: 0.9999, indexRate: 0 }, { indexVariance: -0.7, indexRate: 0.7 });
  const settings = fc.record({
    market: fc.record({ variance: process, rate: process, correlation, index: ends(1e-6, 1e9) }),
    contract: fc.record({ premium: ends(1e-6, 1e15), years: ends(1, 100), withdrawalRate: ends(0, 0.04, 1) }),
    paths: fc.record({ outer: ends(10), inner: ends(1), stepsPerYear: ends(1, 20) }),
  });
  const property = fc.asyncProperty(settings, async (sections) => {
    const overrides = Object.entries(sections).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
    for (const row of await estimate("case-a", "methods=all", ...overrides)) {
      expect(Number.isFinite(row.value + row.standardError), `${row.quantity} by ${row.method}`).toBe(true);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
