import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { readScenarioSet } from "../../src/markets/scenario-set/read.js";
import { loadPortfolioSettings } from "../../src/portfolio/schema.js";
import { csv } from "../io/sample-files.js";
import { wideRows } from "../markets/scenario-set/samples.js";
import { put } from "../support/black-scholes.js";
import { DATES, NO_DEATHS, THREE_INDICES } from "../support/books.js";
import { tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";

const root = tempFolder();
const write = (name, text) => writeFileSync(join(root, name), typeof text === "string" ? text : JSON.stringify(text));
const json = async (...args) => JSON.parse(await commandOutput(root, [...args, "--json"]));
const rowsOf = ({ files }) => parse(readFileSync(join(root, files.scenarios)), { columns: true, cast: true });

const POLICY = { id: 1, product: "GMMB", ...DATES, maturityDate: "2031-01-01", accountValue: 100, livingBase: 200 };
write("book.csv", csv([Object.keys(POLICY), Object.values(POLICY)]));

// An index that no longer moves, and flat curves that end at rates from -1% to 3.75%.
const paths = (end) =>
  Array.from({ length: 20 }, (_, row) => Array.from({ length: 13 }, (_, month) => end(row, month / 12)));
const level = (row, share) => 1 + (share * (row - 10)) / 50;
const rate = (row, share) => 0.02 + share * (row / 400 - 0.03);
write("fund.csv", csv(wideRows(paths(level))));
write("rate.csv", csv(wideRows(paths(rate))));
const STILL = {
  market: { type: "indices", indices: { fund: { annualVolatility: 0 } } },
  scenarios: { files: { fund: { file: "fund.csv", values: "levels" } }, yields: { 5: "rate.csv" }, yieldType: "zero" },
};
write("still.json", { ...STILL, mortality: NO_DEATHS, method: "nested", nested: { innerPaths: 8 } });
const still = (...sets) =>
  json("portfolio", "book.csv", "--settings", "still.json", ...sets.flatMap((set) => ["--set", set]));

test("a sure claim is discounted on each scenario's own curve, from files that end at the horizon", async () => {
  const result = await still();
  const rows = rowsOf(result);
  expect(rows.map(({ id }) => id)).toEqual(Array.from({ length: 20 }, (_, row) => row + 1));
  for (const [row, { total }] of rows.entries())
    expect(total).toBeCloseTo(200 * Math.exp(-5 * rate(row, 1)) - 100 * level(row, 1), 2);
  expect(readFileSync(join(root, result.files.report), "utf8")).toContain("yield curve at the horizon replaces");
});

test.each([
  [1, 60],
  [4, 15],
])(
  "where %i index paths each meet %i curves, the surrogate simulates as many scenarios as asked, and follows the rates",
  async (shocks, curves) => {
    const grid = (end) =>
      Array.from({ length: shocks * curves }, (_, row) =>
        Array.from({ length: 13 }, (_, month) => end(row, month / 12)),
      );
    const shocked = (row, share) => level((20 * Math.floor(row / curves)) / shocks + 1, share);
    const moved = (row, share) => rate((20 * (row % curves)) / curves, share);
    write("shocks.csv", csv(wideRows(grid(shocked))));
    write("curves.csv", csv(wideRows(grid(moved))));
    const files = { fund: { file: "shocks.csv", values: "levels" } };
    const scenarios = { ...STILL.scenarios, files, yields: { 5: "curves.csv" } };
    write("grid.json", { ...STILL, scenarios, mortality: NO_DEATHS, surrogate: { scenarios: 20, innerPaths: 8 } });
    const result = await json("portfolio", "book.csv", "--settings", "grid.json");
    const gaps = rowsOf(result).map(({ total }, row) =>
      Math.abs(total - 200 * Math.exp(-5 * moved(row, 1)) + 100 * shocked(row, 1)),
    );
    // Over a range of 0.25 in ln P, the claim moves by 47, and bends from a straight line by at most 210 × 0.25² / 8.
    expect(Math.max(...gaps)).toBeLessThan(1.64);
    expect(result.simulatedScenarios).toBe(20);
  },
);

test("from 30 scenarios, the surrogate follows a put's curvature in rates, which is most of what straight lines miss", async () => {
  const grid = (end) =>
    Array.from({ length: 120 }, (_, row) => Array.from({ length: 13 }, (_, month) => end(row, month / 12)));
  const grown = (row, share) => 1 + share * (0.6 + row / 150);
  const moved = (row, share) => 0.02 + share * (((row * 49) % 120) / 1500 - 0.03);
  write("grown.csv", csv(wideRows(grid(grown))));
  write("moved.csv", csv(wideRows(grid(moved))));
  write("put.json", {
    market: { type: "indices", indices: { fund: { annualVolatility: 0.15 } } },
    scenarios: {
      files: { fund: { file: "grown.csv", values: "levels" } },
      yields: { 5: "moved.csv" },
      yieldType: "zero",
      allowImplausible: true,
    },
    ...{ mortality: NO_DEATHS, surrogate: { innerPaths: 10_000 } },
  });
  const rmsError = async (count) => {
    const result = await json(
      "portfolio",
      "book.csv",
      "--settings",
      "put.json",
      "--set",
      `surrogate.scenarios=${count}`,
    );
    const gaps = rowsOf(result).map(({ total }, row) => total - put(100 * grown(row, 1), 200, moved(row, 1), 0.15, 5));
    return Math.hypot(...gaps) / Math.sqrt(120);
  };
  // What is left is of the third order, and inner noise.
  expect((await rmsError(30)) / (await rmsError(29))).toBeLessThan(0.25);
});

test("value takes today's curve from a pipeline's yields, and needs one without them", async () => {
  const spec = { book: { file: "book.csv", mortality: NO_DEATHS }, market: STILL.market, paths: 16 };
  write("value.json", { ...spec, scenarios: STILL.scenarios });
  expect((await json("value", "value.json")).netValue).toBeCloseTo(200 * Math.exp(-6 * 0.02) - 100, 2);
  write("value.json", spec);
  await expect(json("value", "value.json")).rejects.toThrow("market.rates.curve is missing");
  write("value.json", { ...spec, market: "gbm", scenarios: STILL.scenarios });
  await expect(json("value", "value.json")).rejects.toThrow("would discount at the one rate of the market gbm");
});

test.each([
  ["horizonMonths=24", /fund.csv: .*12 months, but 24 are needed.* lower horizonMonths/],
  ["risk.level=0.99", /less than one of 20 scenarios in the tail. Supply more/],
  ["market.indices.other.annualVolatility=0.1", /no scenarios for the market's index other/],
  ["scenarios={ values: levels }", /scenarios.values says how to read a file, but the scenarios are drawn/],
  ["scenarios={ files: { fund: fund.csv }, yields: { 5: rate.csv } }", /yieldType is missing/],
])("%s is refused", (set, message) => expect(still(set)).rejects.toThrow(message));

test("drawn scenarios give the same liabilities from their files, within the interpolation of tenors", async () => {
  const { switchProbability, indices, ...rest } = THREE_INDICES;
  const calm = { annualMean: 0.06, annualVolatility: 0.15 };
  const market = { ...rest, indices: { ...indices, large: calm, small: calm } };
  const settings = {
    market,
    funds: { mix: { indices: { large: 0.5, bonds: 0.5 } } },
    method: "nested",
    nested: { innerPaths: 8 },
  };
  write("drawn.json", { ...settings, scenarios: { count: 30 } });
  const sets = [];
  for (const form of [["wide"], ["long", "--long"]]) {
    const { files } = await json("make-scenarios", "drawn.json", "--count", "30", "--months", "18", "--to", ...form);
    expect(files.tables).toHaveLength(form.length === 1 ? 14 : 1);
    sets.push((await loadPortfolioSettings("book.csv", [], join(root, files.settings))).scenarios);
  }
  const [wide, long] = [await readScenarioSet(sets[0]), await readScenarioSet(sets[1])];
  expect(long.scenarios).toEqual(wide.scenarios);
  await expect(json("make-scenarios", "drawn.json", "--to", "wide")).rejects.toThrow("already exists");

  await json("import", "long/scenarios.yaml", "--to", "set.arrow");
  const drawn = rowsOf(await json("portfolio", "book.csv", "--settings", "drawn.json"));
  const result = await json("portfolio", "book.csv", "--settings", "drawn.json", "--set", "scenarios.file=set.arrow");
  expect(result.warnings.join()).not.toMatch(/far from|Check this/);
  // The policy has five years left, which is a tenor, so its discount at the end is exact.
  for (const [row, { total }] of rowsOf(result).entries()) expect(total).toBeCloseTo(drawn[row].total, 2);
  const onDataset = (...sets) =>
    json("portfolio", "book.csv", ...["scenarios.file=set.arrow", ...sets].flatMap((set) => ["--set", set]));
  await expect(onDataset()).rejects.toThrow("has the indices large, small, bonds, but the market has only one");
  const { warnings } = await onDataset("market={ type: indices, indices: { large: { annualVolatility: 0.15 } } }");
  expect(warnings.join()).toMatch(/no index small, so its scenarios were not read/);
  expect(new Set(drawn.map(({ total }) => total)).size).toBe(30);
});
