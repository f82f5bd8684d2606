import fc from "fast-check";
import { expect, test } from "vitest";
import { makeBookMarket } from "../../src/markets/book-market.js";
import { marketSchema } from "../../src/markets/kinds.js";
import { mean, range, variance } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { summarise, Total } from "../../src/portfolio/distribution.js";
import { liabilityJob } from "../../src/portfolio/jobs.js";
import { chooseRepresentatives } from "../../src/portfolio/outer.js";
import { drawSample } from "../../src/portfolio/sample.js";
import { put } from "../support/black-scholes.js";
import { bookOf, DATES } from "../support/books.js";

const gbm = marketSchema.parse("gbm");
const market = makeBookMarket(gbm);
const scenarios = market.draw({ months: 13, seed: 1, first: 0, count: 1 });

/** A policy's liability after a year of one scenario, when a twentieth of the holders die each year. */
async function liabilityOf(row) {
  const mortality = { makeham: { a: -Math.log(0.95), b: 0 } };
  const { rows, basis } = await bookOf({
    policies: [{ ...DATES, maturityDate: "2031-01-01", fee: 0.02, riderFee: 0.01, ...row }],
    mortality,
  });
  const input = { market: gbm, basis, policies: [rows[0].policy], scenarios, numbers: Int32Array.of(0), months: 60 };
  return (blocks, stream = [1]) => liabilityJob.run(liabilityJob.input.parse({ ...input, blocks, stream }))[0];
}

test("death and maturity benefits under gbm are Black-Scholes puts, less the rider fees' closed form", async () => {
  const liability = await liabilityOf({
    product: "GMDB+GMMB",
    accountValue: 100,
    deathBase: 110,
    livingBase: 110,
    livingRollUp: 0.02,
  });
  const kept = 1 - 0.02 / 12;
  const fund = [...scenarios.returns.subarray(0, 12)].reduce((account, log) => account * Math.exp(log) * kept, 100);
  const alive = (month) => 0.95 ** (1 + month / 12);
  const putAt = (month, strike) => put(fund * kept ** month, strike, gbm.riskFreeRate, gbm.volatility, month);
  let expected = alive(60) * putAt(60, 110 * 1.02 ** 6);
  for (let month = 1; month <= 60; month++) {
    expected +=
      (alive(month - 1) - alive(month)) * putAt(month, 110) -
      (alive(month - 1) * fund * kept ** (month - 1) * 0.01) / 12;
  }
  const runs = Array.from({ length: 30 }, (_, run) => liability(500, [run]));
  expect(Math.abs(mean(runs) - expected)).toBeLessThan(4 * Math.sqrt(variance(runs) / runs.length));
});

test("an empty account owes its remaining withdrawals, and earns no fee", async () => {
  const liability = await liabilityOf({
    product: "GMWB",
    accountValue: 0,
    livingBase: 100,
    withdrawalRate: 0.1,
    withdrawalBalance: 35,
  });
  const expected = [10, 10, 5].reduce(
    (sum, paid, year) => sum + paid * 0.95 ** (year + 2) * Math.exp(-0.024 * (year + 1)),
    0,
  );
  expect(liability(1)).toBeCloseTo(expected, 4);
});

test("the representatives are the two extremes and the centre of each cluster", () => {
  const returns = Float64Array.of(5, 0.1, 0.11, 0.12, -3, 0.9, 0.91, 0.92, 0.5, 0.51, 0.52);
  expect(Array.from(chooseRepresentatives(returns, 5), (row) => returns[row])).toEqual([-3, 0.11, 0.51, 0.91, 5]);
});

test("the representatives of tied returns are not the first of each tie, which may all share a curve", () => {
  // 300 index paths, each with the same three curves.
  const returns = Float64Array.from({ length: 900 }, (_, row) => Math.sin(Math.floor(row / 3)));
  const rows = chooseRepresentatives(returns, 150);
  // Each curve's count is binomial, with a mean of 50 and an sd of 5.8.
  for (const curve of [0, 1, 2]) expect(rows.filter((row) => row % 3 === curve).length).toBeGreaterThan(50 - 4 * 5.8);
});

test("a sample has exactly the size asked for, and its weights add up to each product's count", () => {
  const property = fc.property(fc.array(fc.nat(5), { minLength: 7, maxLength: 60 }), fc.nat(60), (amounts, extra) => {
    const sizes = Float64Array.from(amounts, (amount) => amount ** 6);
    const products = [range(0, 1), range(1, 4), range(4, sizes.length)];
    const count = Math.min(5 + extra, sizes.length);
    const sample = drawSample(products, sizes, sizes, count, extra);
    expect(sample.size).toBe(count);
    for (const members of products) {
      expect(members.reduce((sum, member) => sum + (sample.get(member)?.weight ?? 0), 0)).toBeCloseTo(
        members.length,
        9,
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("a sampled total is unbiased, and its standard error is its spread between samples", () => {
  const stream = new RandomStream([1]);
  const pilot = new Float64Array(200).map(() => Math.exp(stream.normal()));
  const truth = pilot.map((rough) => rough * (1 + 0.3 * stream.normal()));
  const runs = 300;
  const summaries = Array.from({ length: runs }, (_, seed) => {
    const total = new Total(2, true);
    for (const [member, sampled] of drawSample([range(0, 80), range(80, 200)], pilot, pilot, 41, seed)) {
      total.add(Float64Array.of(truth[member], truth[member]), sampled);
    }
    return total.summary(0.5);
  });
  const estimates = summaries.map((summary) => summary.mean);
  expect(Math.abs(mean(estimates) - 200 * mean(truth))).toBeLessThan(4 * Math.sqrt(variance(estimates) / runs));
  const claimed = mean(summaries.map(({ samplingErrors }) => samplingErrors.mean ** 2));
  expect(Math.abs(variance(estimates) / claimed - 1)).toBeLessThan(4 * Math.sqrt(2 / runs));
});

test("the VaR's standard error for normal draws is the asymptotic one", () => {
  const stream = new RandomStream([2]);
  const errors = Array.from(
    { length: 40 },
    () =>
      summarise(
        new Float64Array(4000).map(() => stream.normal()),
        0.95,
      ).standardErrors.var,
  );
  const asymptotic = Math.sqrt((0.95 * 0.05) / 4000) / 0.103136;
  expect(Math.abs(mean(errors) - asymptotic)).toBeLessThan(4 * Math.sqrt(variance(errors) / errors.length));
});
