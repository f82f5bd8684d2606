import fc from "fast-check";
import { expect, test } from "vitest";
import { scheduleOf } from "../../src/contracts/book/schedule.js";
import { fundPath, initialState, MonthFlows, stepPolicy } from "../../src/contracts/book/step.js";
import { pathFrom, scenarioPath } from "../../src/markets/market-path.js";
import { bookOf, DATES, fileWith, LAPSES, marketOf, NO_DEATHS, THREE_FUNDS, THREE_INDICES } from "../support/books.js";

/** Steps a policy along an index that moves only in the given months, at a flat rate. Gives each month from 1. */
async function follow(row, moves, settings = {}, rate = 0) {
  const { rows, basis } = await bookOf({ policies: [{ ...DATES, ...row }], mortality: NO_DEATHS, ...settings });
  const [{ policy }] = rows;
  const growth = Float64Array.from({ length: policy.end }, (_, month) => moves[month + 1] ?? 1);
  const path = fundPath(
    pathFrom(growth, policy.end, (_, months) => (-rate * months) / 12),
    basis.funds,
  );
  const [schedule, state, flows] = [scheduleOf(policy, basis), initialState(policy, basis), new MonthFlows()];
  const months = [{ ...state }];
  for (let month = 1; month <= policy.end; month++) {
    stepPolicy(schedule, state, month, path, flows);
    months.push({ ...state, ...flows, funds: [...state.funds] });
  }
  return months;
}

const near = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 9)]));
const table = (rates, first = 65) => ({
  table: fileWith("q.csv", `age,q\n${rates.map((q, year) => `${first + year},${q}\n`).join("")}`),
});

test("a GLWB's anniversary takes the fee on the base, rolls up until withdrawals start, ratchets, and pays for life", async () => {
  const glwb = {
    product: "GMDB+GLWB",
    accountValue: 100,
    deathBase: 100,
    livingBase: 100,
    livingRule: "ratchet",
    livingRollUp: 0.1,
  };
  const terms = { riderFeeOnBase: 0.02, withdrawalRate: 0.2, withdrawalAge: 67 };
  const months = await follow({ ...glwb, ...terms }, { 13: 1.5, 25: 0.1 }, { mortality: table([0, 0, 0, 0, 0, 1]) });
  // Age 66: the fee is 2, and the base rolls up to 110. Age 67: 147 − 2.2, no roll-up, a ratchet, and a fifth is drawn.
  expect(months[12]).toMatchObject(near({ closingRiderFees: 2, account: 98, livingBase: 110, withdrawn: 0 }));
  expect(months[24]).toMatchObject(
    near({ closingRiderFees: 2.2, livingBase: 144.8, account: 115.84, deathBase: 71.04 }),
  );
  // Age 68: 11.584 less a fee of 2.896 leaves 8.688 of the 28.96. After that there is nothing to take a fee from.
  expect(months[36]).toMatchObject(near({ withdrawalClaims: 20.272, account: 0, livingBase: 144.8 }));
  expect(months[48]).toMatchObject(near({ withdrawalClaims: 28.96, closingRiderFees: 0, deathBase: 13.12 }));
  // Month 61 is the first that starts at 70, where q is 1.
  expect(months).toHaveLength(62);
  expect(months[61].inForce).toBe(0);
});

test("a death costs the base less the account before the anniversary moves it, at a constant force", async () => {
  const row = {
    product: "GMDB",
    maturityDate: "2027-01-01",
    accountValue: 80,
    deathBase: 100,
    deathRollUp: 0.1,
    fee: 0.06,
    riderFee: 0.012,
    count: 3,
  };
  const months = await follow(row, {}, { mortality: table([0.1, 0.2]) });
  const alive = (month) => 3 * 0.9 ** (month / 12);
  expect(months[12]).toMatchObject(
    near({
      deathClaims: (alive(11) - alive(12)) * (100 - 80 * 0.995 ** 12),
      openingRiderFees: alive(11) * 0.001 * 80 * 0.995 ** 11,
    }),
  );
  expect(months[13].deathClaims).toBeCloseTo(2.7 * (1 - 0.8 ** (1 / 12)) * (110 - 80 * 0.995 ** 13), 9);
});

test("lapses follow the policy year and the dynamic factor, a GMAB can lapse at its renewal, and none lapse at the end", async () => {
  const row = {
    product: "GMAB",
    issueDate: "2024-01-01",
    maturityDate: "2027-01-01",
    accountValue: 100,
    livingBase: 104,
  };
  const lapse = { rates: [0.9, 0.1, 0.2], dynamic: { floor: 0.5, slope: 1.25, threshold: 1.1 } };
  const months = await follow(row, { 1: 0.8, 30: 0.25 }, { lapse });
  // G/A is 1.3, so the factor is 0.75. At the renewal it is 1, and after the fall it is at its floor.
  expect(months[12]).toMatchObject(near({ inForce: 0.925, accountsLapsed: 6 }));
  expect(months[24]).toMatchObject(near({ maturityClaims: 0.925 * 24, account: 104, inForce: 0.74 }));
  expect(months[48].inForce).toBeCloseTo(0.74 * 0.81, 9);
  expect(months[60]).toMatchObject(near({ maturityClaims: 0.74 * 0.81 * 78, accountsLapsed: 0, inForce: 0 }));
});

test("a GMWB pays up to its balance, and what is left of that at maturity", async () => {
  const row = {
    product: "GMWB",
    maturityDate: "2027-07-01",
    accountValue: 50,
    livingBase: 100,
    withdrawalRate: 0.3,
    withdrawalBalance: 75,
  };
  const months = await follow(row, {});
  expect([12, 24, 30].map((month) => months[month].withdrawalClaims + months[month].maturityClaims)).toEqual([
    0, 10, 15,
  ]);
});

test("a GMIB pays the base times the market's annuity over the guaranteed one, less the account", async () => {
  const row = { product: "GMIB", maturityDate: "2026-01-01", accountValue: 90, livingBase: 100, annuityRate: 0.06 };
  const months = await follow(row, {}, { mortality: table([0, 0.2, 0.5, 1]) }, 0.02);
  const annuity = (rate) => 1 + 0.8 * Math.exp(-rate) + 0.4 * Math.exp(-2 * rate);
  expect(months[12].maturityClaims).toBeCloseTo((100 * annuity(0.02)) / annuity(0.06) - 90, 9);
});

test("an empty account is topped up in the first fund", async () => {
  const funds = { first: { indices: { index: 1 } }, second: { indices: { index: 1 }, fee: 0.06 } };
  const row = { product: "GMAB", maturityDate: "2026-01-01", second: 1, livingBase: 100, riderFeeOnBase: 0.05 };
  expect((await follow(row, {}, { funds }))[13].funds).toEqual([100, 0]);
});

test("under Gan and Valdez's conventions, events come a month later, fees are yearly, and a GMAB renews until month 360", async () => {
  const row = {
    product: "GMAB",
    maturityDate: "2035-01-01",
    accountValue: 100,
    livingBase: 100,
    fee: 0.03,
    riderFee: 0.01,
  };
  const months = await follow(row, {}, { conventions: "gan-valdez" });
  expect(months[12].account).toBe(100);
  expect(months[13]).toMatchObject(near({ account: 97, closingRiderFees: 1, openingRiderFees: 0 }));
  expect(months.flatMap(({ maturityClaims }, month) => (maturityClaims > 0 ? month : []))).toEqual([121, 241, 360]);
});

test.each(["standard", "gan-valdez"])(
  "on any path, the account rolls forward under the conventions %s",
  async (conventions) => {
    const market = await marketOf(THREE_INDICES);
    const { rows, basis } = await bookOf(
      { synthetic: 100, funds: THREE_FUNDS, lapse: LAPSES, conventions },
      market.indices,
    );
    const property = fc.property(fc.constantFrom(...rows), fc.nat(), ({ policy }, seed) => {
      const path = fundPath(
        scenarioPath(market, market.draw({ months: policy.end, seed, first: 0, count: 1 })),
        basis.funds,
      );
      const [schedule, state, flows] = [scheduleOf(policy, basis), initialState(policy, basis), new MonthFlows()];
      let worst = 0;
      for (let month = 1; month <= policy.end; month++) {
        const start = state.account;
        stepPolicy(schedule, state, month, path, flows);
        const rolled =
          start + flows.growth - flows.fee - flows.fundFees - flows.baseFee - flows.withdrawn + flows.topUp;
        const held = state.funds.reduce((sum, amount) => sum + amount);
        worst = Math.max(
          worst,
          Math.abs(rolled - held) / (1 + start + held),
          Math.abs(state.account - held) / (1 + start + held),
        );
      }
      expect(worst).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  },
);
