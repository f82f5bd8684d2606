import fc from "fast-check";
import { expect, test } from "vitest";
import { initialState, stepPolicy } from "../../src/contracts/book/policy-step.js";
import { bookKernel } from "../../src/kernels/book.js";
import { makeMarket, marketSchema } from "../../src/markets/kinds.js";
import { mean, range, variance } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { monthlySurvival } from "../../src/mortality/survival.js";
import { summarise, Total } from "../../src/portfolio/distribution.js";
import { liabilityJob } from "../../src/portfolio/jobs.js";
import { chooseRepresentatives, drawOuter, stateAtHorizon } from "../../src/portfolio/outer.js";
import { drawSample } from "../../src/portfolio/sample.js";
import { put } from "../support/black-scholes.js";

const BARE = {
  account: 100,
  count: 1,
  sex: "male",
  ageMonths: 725,
  monthsInForce: 0,
  isAnniversaryDue: false,
  maturity: 72,
  end: 72,
  fee: 0.02,
  riderFee: 0,
  death: null,
  living: null,
};
const BASE = { amount: 110, rollUp: 0, ratchets: false };
const LIVING = { ...BASE, benefit: "maturity", withdrawalRate: 0, balance: 0 };
const deathRates = new Float64Array(40).fill(0.05);
const gbm = marketSchema.parse("gbm");

function liability(policy, market, outer, blocks, stream = [1]) {
  const input = {
    market,
    members: [{ policy, deathRates }],
    outer,
    numbers: Int32Array.of(0),
    stream,
    months: policy.end - 12,
    blocks,
  };
  return liabilityJob.run(liabilityJob.input.parse(input))[0];
}

/** The same liability a month at a time, for a policy with no rider fee. */
function plainLiability(policy, market, outer, blocks) {
  const survival = monthlySurvival(deathRates, policy.ageMonths % 12, policy.end);
  let sum = 0;
  bookKernel().eachBlock([1, 0], { market, state: outer.states[0], months: policy.end - 12 }, blocks, (bank) => {
    for (let path = 0; path < 8; path++) {
      const state = stateAtHorizon(policy, outer, 0);
      for (let month = 13; month <= policy.end; month++) {
        const growth = bank[8 * (month - 13) + path];
        const onDeath = Math.max(state.deathBase - state.fund * growth * (1 - policy.fee / 12), 0);
        const flow =
          (survival[month - 1] - survival[month]) * onDeath +
          survival[month] * stepPolicy(policy, state, growth, month);
        sum += Math.exp(-market.riskFreeRate * (month - 12)) * flow;
      }
    }
  });
  return (policy.count * sum) / (8 * blocks);
}

test("the kernel agrees with the plain monthly step on the same draws, for any policy and market", () => {
  const base = { amount: fc.integer({ min: 0, max: 200 }), rollUp: fc.constantFrom(0, 0.04), ratchets: fc.boolean() };
  const terms = fc.record({
    account: fc.constantFrom(0, 40, 100),
    count: fc.constantFrom(1, 0.5),
    monthsInForce: fc.nat(100),
    maturity: fc.integer({ min: 13, max: 130 }),
    death: fc.option(fc.record(base)),
    living: fc.option(fc.record({ ...base, benefit: fc.constantFrom("maturity", "accumulation", "withdrawal") })),
  });
  const property = fc.property(terms, fc.constantFrom("gbm", "rsln", "garch"), fc.nat(99), (own, type, seed) => {
    const withdraws = own.living?.benefit === "withdrawal";
    const living = own.living && { ...own.living, withdrawalRate: withdraws ? 0.12 : 0, balance: withdraws ? 90 : 0 };
    const policy = { ...BARE, ...own, living, end: own.maturity + (living?.benefit === "accumulation" ? 50 : 0) };
    const settings = marketSchema.parse(type);
    const outer = drawOuter(makeMarket(settings), 12, 1, seed);
    expect(liability(policy, settings, outer, 2)).toBeCloseTo(
      plainLiability(policy, makeMarket(settings), outer, 2),
      3,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("death and maturity benefits under gbm are Black-Scholes puts, less the rider fees' closed form", () => {
  const policy = { ...BARE, riderFee: 0.01, death: BASE, living: { ...LIVING, rollUp: 0.02 } };
  const outer = drawOuter(makeMarket(gbm), 12, 1, 1);
  const kept = 1 - 0.02 / 12;
  const fund = outer.growth.reduce((account, growth) => account * growth * kept, 100);
  const alive = (month) => 0.95 ** (1 + month / 12);
  const putAt = (month, strike) => put(fund * kept ** month, strike, gbm.riskFreeRate, gbm.volatility, month);
  let expected = alive(60) * putAt(60, 110 * 1.02 ** 6);
  for (let month = 1; month <= 60; month++) {
    expected +=
      (alive(month - 1) - alive(month)) * putAt(month, 110) -
      (alive(month - 1) * fund * kept ** (month - 1) * 0.01) / 12;
  }
  const runs = Array.from({ length: 30 }, (_, run) => liability(policy, gbm, outer, 500, [run]));
  expect(Math.abs(mean(runs) - expected)).toBeLessThan(4 * Math.sqrt(variance(runs) / runs.length));
});

test("an empty account owes its remaining withdrawals, and earns no fee", () => {
  const living = { ...LIVING, amount: 100, benefit: "withdrawal", withdrawalRate: 0.1, balance: 35 };
  const policy = { ...BARE, account: 0, riderFee: 0.01, living };
  const expected = [10, 10, 5].reduce(
    (sum, paid, year) => sum + paid * 0.95 ** (year + 2) * Math.exp(-0.024 * (year + 1)),
    0,
  );
  expect(liability(policy, gbm, drawOuter(makeMarket(gbm), 12, 1, 1), 1)).toBeCloseTo(expected, 4);
});

test("an accumulation benefit tops the fund up at maturity, and renews at the fund", () => {
  const policy = { ...BARE, fee: 0, maturity: 1, end: 2, living: { ...LIVING, benefit: "accumulation" } };
  const [low, high] = [initialState(policy), initialState(policy)];
  expect([stepPolicy(policy, low, 0.5, 1), stepPolicy(policy, low, 0.5, 2)]).toEqual([60, 55]);
  expect([stepPolicy(policy, high, 2, 1), stepPolicy(policy, high, 0.75, 2)]).toEqual([0, 50]);
});

test("the representatives are the two extremes and the centre of each cluster", () => {
  const returns = Float64Array.of(5, 0.1, 0.11, 0.12, -3, 0.9, 0.91, 0.92, 0.5, 0.51, 0.52);
  expect(Array.from(chooseRepresentatives(returns, 5), (row) => returns[row])).toEqual([-3, 0.11, 0.51, 0.91, 5]);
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
