// A book's losses, against routes that share no code with them.
import { describe, expect, test } from "vitest";
import { scenarioAt } from "../../src/markets/scenarios.js";
import { mean, variance } from "../../src/math/moments.js";
import { normalCdf } from "../../src/math/normal.js";
import { DATES, fileWith, NO_DEATHS } from "../support/books.js";
import { bookKeys, bruteForce, LIFE_TABLE, MARKET } from "../support/brute-book.js";
import { modelOf, simulated } from "../support/hedged-books.js";
import { workers } from "../support/resources.js";

const sd = (values) => Math.sqrt(variance(values));
const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));

const gmmb = (maturityDate, rest) => ({
  ...DATES,
  product: "GMMB",
  maturityDate,
  accountValue: 1000,
  livingBase: 1000,
  ...rest,
});

test.each([
  ["rsln", {}],
  ["rsln", { everyMonths: 5, cost: 0.002 }],
  ["gbm", { cost: 0.001 }],
])(
  "a book of one GMMB gives the losses of the gmmb contract's grid, under %s with the hedge %o",
  async (market, hedge) => {
    const [contract, book] = await Promise.all([
      modelOf({
        contract: { type: "gmmb", premium: 1000, months: 36, grossFee: 0, netFee: 0, lapse: "none" },
        market,
        hedge,
      }),
      modelOf({ book: { policies: [gmmb("2028-01-01")], mortality: NO_DEATHS }, market, hedge }),
    ]);
    const exact = await contract.exact.losses(workers, contract.draw(3, 30));
    const { losses, errors } = await simulated(book, book.draw(3, 30), { innerPaths: 10_000 });
    const gaps = losses.map((loss, row) => loss - exact[row]);
    expect(rms(errors)).toBeLessThan(0.06 * sd(exact));
    expect(rms(gaps)).toBeLessThan(1.5 * rms(errors));
    expect(Math.abs(mean(gaps))).toBeLessThan((4 * rms(errors)) / Math.sqrt(30));
  },
);

describe("where the real world is the risk-neutral one", () => {
  const RATE = 0.03;
  const index = (volatilities) => ({
    annualVolatility: volatilities,
    annualMean: volatilities.map((own) => RATE - own ** 2 / 2),
  });
  const market = (rates, isSwitching) => ({
    type: "indices",
    indices: { a: index([0.15, isSwitching ? 0.3 : 0.15]), b: index([0.25, 0.25]) },
    correlation: [
      [1, 0.3],
      [0.3, 1],
    ],
    switchProbability: [0.1, 0.2],
    rates: { curve: RATE, ...rates },
  });
  const book = {
    policies: [gmmb("2028-01-01", { accountValue: undefined, a: 600, b: 400, fee: 0.02, riderFee: 0.01 })],
    mortality: NO_DEATHS,
  };

  test.each([[{ instruments: [] }], [{}], [{ instruments: ["a"], everyMonths: 7 }], [{}, 17]])(
    "the mean loss is today's value, with the hedge %o",
    async (hedge, horizonMonths) => {
      // One fund makes the guarantee a put, with the fee as its dividend. Its variance follows from the number of
      // volatile months, whose chances are carried forward by the last month's regime.
      const put = { ...book, policies: [{ ...book.policies[0], a: 1000, b: 0 }] };
      let [calm, volatile] = [
        [2 / 3, 0],
        [0, 1 / 3],
      ];
      for (let month = 1; month < 36; month++) {
        const mix = (stay, leave) => calm.map((chance, count) => stay * chance + leave * volatile[count]);
        [calm, volatile] = [
          [...mix(0.9, 0.2), 0],
          [0, ...mix(0.1, 0.8)],
        ];
      }
      const [forward, strike] = [1000 * (1 - 0.02 / 12) ** 36, 1000 * Math.exp(-3 * RATE)];
      let value = -(1000 - forward) / 2;
      for (const [count, chance] of calm.entries()) {
        const spread = Math.sqrt((0.15 ** 2 * (36 - count) + 0.3 ** 2 * count) / 12);
        const d = Math.log(forward / strike) / spread + spread / 2;
        value += (chance + volatile[count]) * (strike * normalCdf(spread - d) - forward * normalCdf(-d));
      }
      const model = await modelOf({ book: put, market: market({}, true), hedge, horizonMonths });
      const { losses } = await simulated(model, model.draw(5, 1500), {});
      expect(Math.abs(mean(losses) - value)).toBeLessThan((3.5 * sd(losses)) / Math.sqrt(1500));
    },
  );

  test("hedging monthly beats quarterly, and adding rates cuts the spread again", async () => {
    const spreads = [];
    for (const hedge of [
      { instruments: [] },
      { instruments: ["a", "b"], everyMonths: 3 },
      { instruments: ["a", "b"] },
      {},
    ]) {
      const model = await modelOf({ book, market: market({ annualVolatility: 0.01 }, false), hedge });
      spreads.push(sd((await simulated(model, model.draw(5, 300), { innerPaths: 256 })).losses));
    }
    // A spread from 300 scenarios has a relative standard error of about 5%.
    for (let at = 1; at < 4; at++) expect(spreads[at], String(spreads)).toBeLessThan(0.85 * spreads[at - 1]);
  });
});

describe("a brute force by bumping, on a book with every product", () => {
  const hedge = { everyMonths: 8, cost: 0.01, bondYears: 3 };
  const expenses = { perPolicy: 2, inflation: 0.1, ofAccount: 0.01 };
  const reserves = ["none", "cash-value"].map((workingReserve) => ({
    workingReserve,
    surrenderCharges: [0.09, 0.06, 0.03],
    expenses,
  }));
  const modelWith = (keys) =>
    modelOf({ book: bookKeys(fileWith("lives.csv", LIFE_TABLE)), market: MARKET, hedge, ...keys });

  test.each([undefined, ...reserves])(
    "gives the same figure with no hedge, to rounding, for the reserve %o",
    async (reserve) => {
      const model = await modelWith({ reserve });
      const scenarios = model.draw(2, 50);
      const { unhedgedLosses } = await simulated(model, scenarios, {});
      for (const [row, loss] of unhedgedLosses.entries())
        expect(loss).toBeCloseTo(bruteForce(scenarioAt(scenarios, row), { ...hedge, reserve }, 0).unhedged, 8);
      expect(new Set(unhedgedLosses).size).toBeGreaterThan(20);
    },
  );

  test.each([[{}], [{ horizonMonths: 20 }], [{ reserve: reserves[1], horizonMonths: 30 }]])(
    "agrees scenario by scenario with the hedge, and %o",
    async (keys) => {
      const model = await modelWith(keys);
      const scenarios = model.draw(2, 4);
      const { losses, errors, unhedgedLosses } = await simulated(
        model,
        scenarios,
        keys.horizonMonths ? { innerPaths: 2048 } : { policies: 3000, innerPaths: 6 },
      );
      const scores = [];
      for (const [row, loss] of losses.entries()) {
        const tries = Array.from(
          { length: 8 },
          (_, seed) => bruteForce(scenarioAt(scenarios, row), { ...hedge, ...keys }, 60, 100 * row + seed).hedged,
        );
        const error = Math.hypot(sd(tries) / Math.sqrt(8), errors[row]);
        expect(error).toBeLessThan(0.03 * rms(losses.map((own, at) => own - unhedgedLosses[at])));
        scores.push((mean(tries) - loss) / error);
      }
      // Each is about Student's t with seven degrees of freedom.
      expect(rms(scores), String(scores)).toBeLessThan(2.7);
    },
  );
});
