import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tailMatch } from "../../src/risk/tail.js";
import { DATES, fileWith, NO_DEATHS } from "../support/books.js";
import { tempFolder } from "../support/cli.js";
import { runBook, SMALL_BOOK, shortBook } from "../support/hedged-books.js";
import { commandOutput } from "../support/in-process.js";

function column(path, name) {
  const [header, ...lines] = readFileSync(path, "utf8").trim().split(/\r?\n/);
  const at = header.split(",").indexOf(name);
  return lines.map((line) => Number(line.split(",")[at] || Number.NaN));
}

describe("two policies over three years, by hand", () => {
  // Rates are 0, nobody dies, and there is no monthly fee, so all happens on the anniversaries.
  //   P: a GMMB of 100 on an account of 100, for one year.
  //   Q: the same for three years, with a fee of 10% of its base on each anniversary.
  // Half lapse after year 1, and none after. The surrender charge is 10% in year 1, 4% in year 2 and then 0, so today's
  // account is 200 and its cash value 180. Expenses are 2 a policy in year 1, 3 in year 2 and 4.5 in year 3.
  const gmmb = { ...DATES, product: "GMMB", accountValue: 100, livingBase: 100 };
  const book = {
    policies: [
      { ...gmmb, maturityDate: "2026-01-01" },
      { ...gmmb, maturityDate: "2028-01-01", riderFeeOnBase: 0.1 },
    ],
    mortality: NO_DEATHS,
    lapse: { rates: [0.5, 0] },
  };
  // Each scenario has one move, in month 1.
  //
  // "boom" triples. Year 1: Q holds 290 after its fee, and the lapses pay 14.5. Y₁ = 4 − 10 − 14.5 = −20.5, and A₁ = 145.
  //   Y₂ = Y₁ + 1.5 − 5 = −24, and Y₃ = Y₂ + 2.25 − 5 = −26.75. The greatest is below −20 under either working reserve
  //   (with the cash value, −20.5 − 4% × 145 = −26.3 and −24), so the floor of 180 binds.
  // "flat". Year 1: Q holds 90, and the lapses pay 4.5. Y₁ = 4 − 10 − 4.5 = −10.5, A₁ = 45. Y₂ = −14, A₂ = 40. Q ends at 70
  //   and claims 15, so Y₃ = −14 + 2.25 − 5 + 15 = −1.75. That is the greatest either way: 198.25.
  // "dip" halves, and then grows fivefold in month 13. Year 1: P claims 50, Q holds 40, and the lapses pay 2. Y₁ = 4 + 50
  //   − 10 − 2 = 42, A₁ = 20. Y₂ = 38.5, A₂ = 95. Y₃ = 35.75. With no working reserve the deficiencies are 22, −56.5 and
  //   35.75: 235.75. With the cash value they are 42 − 0.8, 38.5 and 35.75, so the greatest comes in year 1: 241.2.
  // "late dip" falls to a fifth, and then grows twentyfold in month 13. Year 1: P claims 80, Q holds 10, and the lapses pay 0.5.
  //   Y₁ = 73.5, A₁ = 5. Y₂ = 70, A₂ = 95. Y₃ = 67.25. Year 1 is the greatest either way: 68.5, or 73.3.
  const moves = [
    [3, 1],
    [1, 1],
    [0.5, 5],
    [0.2, 20],
  ];
  const rows = Array.from({ length: 100 }, (_, row) => moves[row < 60 ? 0 : row < 85 ? 1 : row < 98 ? 2 : 3]);
  const levels = rows.map(([first, later]) =>
    Array.from({ length: 37 }, (_, month) => (month > 0 ? first : 1) * (month > 12 ? later : 1)),
  );

  test.each([
    ["none", [180, 198.25, 235.75, 268.5]],
    ["cash-value", [180, 198.25, 241.2, 273.3]],
  ])("with the working reserve %s", async (workingReserve, [boom, flat, dip, deep]) => {
    const file = fileWith("levels.csv", levels.map((row) => row.join(",")).join("\n"));
    const { reserve, files } = await runBook(tempFolder(), {
      ...{ book, market: { type: "gbm", annualRiskFreeRate: 0 }, hedge: { instruments: [] }, proxies: ["labels"] },
      scenarios: { file, values: "levels", allowImplausible: true },
      reserve: { workingReserve, surrenderCharges: [0.1, 0.04], expenses: { perPolicy: 2, inflation: 0.5 } },
    });
    const found = column(files.scenarios, "unhedged_loss");
    for (const [row, wanted] of [boom, flat, dip, deep].entries())
      expect(found[[0, 60, 85, 98][row]]).toBeCloseTo(wanted, 4);
    const cte70 = (2 * deep + 13 * dip + 15 * flat) / 30;
    const near = (amount) => expect.closeTo(amount, 4);
    expect(reserve).toMatchObject({
      ...{ accountValue: 200, cashValue: 180, floorShare: 0.6, floorShareAdjusted: 0.6 },
      ...{
        bestEfforts: near(cte70),
        adjusted: near(cte70),
        value: near(cte70),
        cte98: near(deep),
        cte98Adjusted: near(deep),
      },
    });
  });
});

const RESERVE = {
  ...SMALL_BOOK,
  book: shortBook(22),
  scenarios: { count: 300 },
  stageTwo: { policies: 16, innerPaths: 8, margins: [0.15], audit: 20 },
  reserve: { errorFactor: 0.3, surrenderCharges: [0.07, 0.06, 0.05], expenses: { perPolicy: 100 } },
};

test("the reserve follows from its CTEs, which are near those of all the policies", async () => {
  const { reserve, levels, files } = await runBook(tempFolder(), {
    ...RESERVE,
    truth: { method: "simulation", innerPaths: 8 },
  });
  const topMean = (name, count) =>
    column(files.scenarios, name)
      .sort((a, b) => b - a)
      .slice(0, count)
      .reduce((sum, own) => sum + own) / count;
  expect(levels.map(({ level }) => level)).toEqual([0.7, 0.98]);
  expect(reserve.adjusted).toBeGreaterThan(reserve.bestEfforts);
  expect(reserve.value).toBeCloseTo(0.7 * reserve.bestEfforts + 0.3 * reserve.adjusted, 6);
  for (const [name, source, count] of [
    ["bestEfforts", "true_loss", 90],
    ["cte98", "true_loss", 6],
    ["adjusted", "unhedged_loss", 90],
    ["cte98Adjusted", "unhedged_loss", 6],
  ]) {
    const [low, high] = reserve[`${name}Interval`];
    expect(topMean(source, count), name).toBeGreaterThanOrEqual(low);
    expect(topMean(source, count), name).toBeLessThanOrEqual(high);
    expect(low).toBeGreaterThanOrEqual(reserve.cashValue);
  }
  const { breakdown, cvar } = levels[0].proxies[0].margins[0];
  const sum = (amounts) => Object.values(amounts).reduce((total, amount) => total + amount);
  expect(breakdown.total / cvar).toBeCloseTo(1, 10);
  expect((sum(breakdown.products) + sum(breakdown.costs) + breakdown.flows.floor) / cvar).toBeCloseTo(1, 10);
  const page = readFileSync(files.report, "utf8");
  const headings = Array.from(page.matchAll(/<h2>(.*?)<\/h2>/g), ([, text]) => text);
  expect(headings.slice(0, 2)).toEqual(["The reserve", "The basis"]);
  expect(page).toMatch(/Section 3\.H.*?/s);
  expect(page).toContain("no statement of compliance");
  expect(page).not.toContain("NaN");
});

test("where the floor binds everywhere, the reserve is the cash value, and that is reliable", async () => {
  const policy = {
    ...DATES,
    product: "GMMB",
    maturityDate: "2027-01-01",
    accountValue: 100,
    livingBase: 20,
    fee: 0.03,
    riderFee: 0.01,
  };
  const { reserve, levels, warnings, files } = await runBook(tempFolder(), {
    ...{ ...RESERVE, book: { policies: [policy] }, market: "gbm", reserve: {}, horizonMonths: undefined },
  });
  expect(reserve).toMatchObject({
    value: expect.closeTo(100, 9),
    cte98: expect.closeTo(100, 9),
    floorShare: 1,
    reliable: true,
  });
  // Noise lifts the costs, but not a reserve that is at its floor.
  const { costs, costBias } = levels[0].proxies[0].margins[0].breakdown;
  expect([costs.index > 0, costBias]).toEqual([true, 0]);
  expect(warnings).toContainEqual(expect.stringMatching(/above the cash value in none of the 300 scenarios/));
  expect(readFileSync(files.report, "utf8")).not.toContain("NaN");
});

test("scenarios that tie at the tail's edge all count as found, but no more often than the tail holds them", () => {
  const losses = Float64Array.of(9, 8, 1, 1, 1, 1, 1, 1, 1, 1);
  const ranking = Int32Array.from(losses.keys());
  expect(tailMatch(ranking, 0.6, Int32Array.of(0, 1, 8, 9), losses)).toBe(1);
  expect(tailMatch(ranking, 0.6, Int32Array.of(0, 7, 8, 9), losses)).toBe(0.75);
});

test("drawn scenarios, exported with their yields and read back, give the same losses", async () => {
  const keys = {
    ...SMALL_BOOK,
    scenarios: { count: 20 },
    proxies: ["labels"],
    stageOne: { policies: "all", innerPaths: 8 },
    stageTwo: { policies: 4 },
  };
  // With one regime there is nothing to filter, so the inner paths are the same too.
  const indices = Object.entries(keys.market.indices).map(([name, own]) => [
    name,
    { annualMean: 0.05, annualVolatility: [own.annualVolatility].flat()[0] },
  ]);
  keys.market = {
    ...keys.market,
    indices: Object.fromEntries(indices),
    switchProbability: undefined,
    rates: { ...keys.market.rates, curve: 0.03 },
  };
  const root = tempFolder();
  const drawn = await runBook(root, keys);
  await commandOutput(root, ["export", drawn.files.dataset, "--to", "set.csv"]);
  const read = await runBook(tempFolder(), { ...keys, scenarios: { file: join(root, "set.csv") } });
  const [ours, theirs] = [drawn, read].map(({ files }) => column(files.scenarios, "stage_one_loss"));
  const worst = Math.max(...ours.map((loss, row) => Math.abs(loss - theirs[row])));
  // A straight line between tenors h apart misses a zero rate by at most h² / 8 times its curvature, which is a²x / 3.
  // The claims fall due within 7 years, where h is at most 2, and x is within three of its standard deviations.
  const [reversion, rateMove, years] = [0.1, 3 * 0.01 * Math.SQRT2, 7];
  const priceError = years * (2 ** 2 / 8) * ((reversion ** 2 * rateMove) / 3);
  const bases = keys.book.policies.reduce((sum, { livingBase = 0 }) => sum + livingBase, 0);
  expect(worst).toBeGreaterThan(0);
  expect(worst).toBeLessThan(priceError * bases);
  expect(priceError * bases).toBeLessThan(0.02 * (Math.max(...ours) - Math.min(...ours)));
});
