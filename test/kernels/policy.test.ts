import { expect, test } from "vitest";
import { pathInBlock } from "../../src/contracts/book/inner-path.js";
import { scheduleOf } from "../../src/contracts/book/schedule.js";
import { fundPath, initialState, MonthFlows, netCashFlow, stepPolicy } from "../../src/contracts/book/step.js";
import { EVERY_MONTH, PolicyValuer, RESULT } from "../../src/contracts/book/valuer.js";
import { PathBlock } from "../../src/kernels/policy/paths.js";
import { modelBonds } from "../../src/markets/market-path.js";
import { meanEstimate } from "../../src/risk/estimate.js";
import { bookOf, DATES, LAPSES, marketOf, THREE_FUNDS, THREE_INDICES } from "../support/books.js";

const market = await marketOf(THREE_INDICES);
const today = (_, months) => market.curve[months];

/** The plain step's value on one path of the block, with an index or the curve moved. */
function plainValue(schedule, block, path, { index = 0, share = 0, rise = 0 } = {}) {
  const { policy, basis } = schedule;
  const curve = market.curve.map((log, months) => log - (rise * months) / 12);
  const moved = fundPath(pathInBlock(block, path, policy.end, market, curve), basis.funds);
  const amounts = policy.amounts.map(
    (amount, at) => amount * (1 + share * basis.funds[policy.holdings[at]].weights[index]),
  );
  const state = initialState({ ...policy, amounts, account: amounts.reduce((a, b) => a + b) }, basis);
  const flows = new MonthFlows();
  let value = 0;
  for (let month = 1; month <= policy.end; month++) {
    stepPolicy(schedule, state, month, moved, flows);
    value += netCashFlow(flows, month, moved);
  }
  return value;
}

function walked(policy, basis, seed) {
  const valuer = new PolicyValuer(market, basis);
  const schedule = scheduleOf(policy, basis);
  valuer.setCurve(0, policy.end, today);
  valuer.setSchedule(0, schedule);
  valuer.setState(0, initialState(policy, basis), 0, today);
  valuer.paths.start([seed]);
  valuer.paths.simulate(policy.end, market.firstState);
  valuer.paths.compound(policy.end);
  valuer.plan(0, 0, EVERY_MONTH);
  valuer.walk(0, true);
  return { valuer, schedule };
}

/** A fee on the base empties these on some paths, and a renewal then refills them. */
const DRAINED = ["GMAB", "GMDB+GMAB", "GMDB+GMWB", "GMDB+GLWB"].map((product) => ({
  ...{ ...DATES, product, maturityDate: "2030-04-01", balanced: 20, growth: 25, riderFee: 0.01, riderFeeOnBase: 0.1 },
  ...{
    deathBase: 90,
    deathRule: "ratchet",
    livingBase: 100,
    livingRule: "ratchet",
    withdrawalRate: 0.09,
    withdrawalBalance: 40,
  },
}));
const RATCHETS = [
  {
    ...DRAINED[2],
    balanced: 80,
    riderFeeOnBase: 0.01,
    withdrawalRate: 0.13,
    withdrawalBalance: 60,
    maturityDate: "2029-04-01",
  },
];

test.each([
  ["standard", { synthetic: 70 }, 11],
  ["gan-valdez", { synthetic: 70 }, 11],
  ["standard", { policies: [...DRAINED, ...RATCHETS, ...DRAINED] }, 4],
])(
  "under the conventions %s, the kernel's value is the plain step's, and every delta and rho is its bump",
  async (conventions, source, products) => {
    const { rows, basis } = await bookOf(
      { ...source, funds: THREE_FUNDS, lapse: LAPSES, conventions, mortality: { makeham: { b: 3e-5 } } },
      market.indices,
    );
    expect(new Set(rows.map(({ product }) => product)).size).toBe(products);
    for (const [seed, { policy, product }] of rows.entries()) {
      const { valuer, schedule } = walked(policy, basis, seed);
      // Single precision holds about seven digits of the largest amounts on a path.
      const tolerance = 2e-5 * Math.max(policy.account, policy.living?.amount ?? 0);
      for (const path of rows.length > 10 ? [seed % 8] : [0, 1, 2, 3, 4, 5, 6, 7]) {
        const result = (row) => valuer.results[8 * row + path];
        const plain = (move) => plainValue(schedule, valuer.paths, path, move);
        const gaps = [
          result(RESULT.claims) - result(RESULT.fees) - plain(),
          // Per unit of the log of a ten-year discount.
          1e3 * result(RESULT.rho) - (plain({ rise: 1e-8 }) - plain({ rise: -1e-8 })) / 2e-7,
          ...[0, 1, 2].map(
            (index) =>
              result(RESULT.deltas + index) - (plain({ index, share: 1e-7 }) - plain({ index, share: -1e-7 })) / 2e-7,
          ),
        ];
        expect(Math.max(...gaps.map(Math.abs)), `${product}, row ${seed}: ${gaps}`).toBeLessThan(tolerance);
      }
    }
  },
);

test("over all picks, a walk that probes one month a year gives the figures of one that probes them all", async () => {
  const row = {
    ...DATES,
    product: "GMDB+GMMB",
    issueDate: "2024-04-01",
    maturityDate: "2031-10-01",
    equity: 60,
    balanced: 40,
  };
  const policies = [{ ...row, deathBase: 130, livingBase: 100, riderFee: 0.01 }];
  const { rows, basis } = await bookOf({ policies, funds: THREE_FUNDS, lapse: LAPSES }, market.indices);
  const { valuer } = walked(rows[0].policy, basis, 1);
  const whole = valuer.results.slice();
  // Its periods have 3, 12 and 6 months, so twelve even picks take each month equally often.
  const sums = new Float64Array(whole.length);
  for (let pick = 0.5; pick < 12; pick++) {
    valuer.plan(0, 0, pick / 12);
    valuer.walk(0, true);
    for (const [at, value] of valuer.results.entries()) sums[at] += value / 12;
  }
  expect(valuer.results[0]).not.toBeCloseTo(whole[0], 2);
  for (const [at, value] of whole.entries()) expect(sums[at]).toBeCloseTo(value, 3);
});

test("a plan that builds on the last date's gives the bits of a fresh one", async () => {
  const { rows, basis } = await bookOf({ synthetic: 12, funds: THREE_FUNDS, lapse: LAPSES }, market.indices);
  const bonds = (date, months) => market.curve[date + months] - market.curve[date] - 1e-5 * date * months;
  for (const { policy } of rows) {
    const { valuer, schedule } = walked(policy, basis, 1);
    const resultsAt = (slot, date) => {
      valuer.setState(slot, initialState(policy, basis), date, bonds);
      valuer.plan(slot, date, 0.3);
      valuer.walk(slot, true);
      return valuer.results.slice();
    };
    for (const date of [0, 1, 2, 5, 11, 12, 13, 14, 20, 21].filter((month) => month < policy.end)) {
      valuer.setCurve(date, policy.end - date, bonds);
      valuer.setSchedule(1, schedule);
      expect(resultsAt(0, date)).toEqual(resultsAt(1, date));
    }
  }
});

test.each(["standard", "gan-valdez"])(
  "under %s, the kernel's own bonds give the bits of the plain ones",
  async (conventions) => {
    const policies = [{ ...DATES, product: "GMIB", maturityDate: "2031-10-01", equity: 60, livingBase: 200 }];
    const { rows, basis } = await bookOf({ policies, funds: THREE_FUNDS, conventions }, market.indices);
    const [{ policy }] = rows;
    const { valuer } = walked(policy, basis, 1);
    const [own, plain, other] = [0.01, modelBonds(market, market.curve, new Array(7).fill(0.01)), 0].map((bonds) => {
      valuer.setCurve(7, 20, bonds);
      valuer.setCurve(7, policy.end - 7, bonds, 21);
      valuer.setState(0, initialState(policy, basis), 7, bonds);
      valuer.plan(0, 7, EVERY_MONTH);
      valuer.walk(0, true);
      return valuer.results.slice();
    });
    expect(own).toEqual(plain);
    expect(own[0]).toBeLessThan(0.99 * other[0]);
  },
);

test("paths that restart in the other regime are those that start in it", () => {
  const block = new PathBlock(market, []);
  for (let seed = 0; seed < 8; seed++) {
    block.start([seed]);
    block.simulate(60, 1);
    const wanted = block.growth.slice();
    block.grow(60, 0);
    block.grow(60, 1, true);
    expect(block.growth.every((factor, at) => Object.is(factor, wanted[at]))).toBe(true);
  }
});

test("discounted indices are martingales, simulated bonds return the curve, and shocks have their correlations", () => {
  const block = new PathBlock(market, []);
  block.start([1]);
  const draws = {};
  for (let round = 0; round < 1500; round++) {
    block.simulate(120, 0);
    for (let pair = 0; pair < 4; pair++) {
      const [first, second] = [pair, pair + 4].map((place) => {
        const { growth, discounts, logBond } = pathInBlock(block, place, 120, market);
        const level = (index) =>
          growth.subarray(120 * index, 120 * index + 120).reduce((a, b) => a * b) * discounts[120];
        const shock = (index, sd) =>
          (Math.log(growth[120 * index] * discounts[1]) + sd ** 2 / 24) / (sd / Math.sqrt(12));
        const rateShock = block.rateFactors[8 + place] / (0.01 * Math.sqrt((1 - Math.exp(-0.2 / 12)) / 0.2));
        return {
          ...{ large: level(0) - 1, small: level(1) - 1, bonds: level(2) - 1 },
          tenYears: discounts[120] - Math.exp(-0.35),
          // Five years on, a bond with fifteen more to run.
          twentyYears: discounts[60] * Math.exp(logBond(60, 180)) - Math.exp(-0.7),
          indices: shock(0, 0.11) * shock(1, 0.15) - 0.8,
          withBonds: shock(1, 0.15) * shock(2, 0.03) + 0.2,
          withRates: shock(0, 0.11) * rateShock + 0.2,
          rates: rateShock ** 2 - 1,
        };
      });
      for (const name of Object.keys(first)) {
        draws[name] ??= [];
        draws[name].push((first[name] + second[name]) / 2);
      }
    }
  }
  for (const [name, gaps] of Object.entries(draws)) {
    const { value, standardError } = meanEstimate(gaps);
    expect(Math.abs(value), name).toBeLessThan(4 * standardError);
  }
});
