import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { writeExampleBook, writeSyntheticBook } from "../../src/contracts/book/synthetic.js";
import { runPortfolio } from "../../src/portfolio/run.js";
import { loadPortfolioSettings } from "../../src/portfolio/schema.js";
import { fileWith, LAPSES, THREE_FUNDS, THREE_INDICES, valueWith } from "../support/books.js";
import { tempFolder } from "../support/cli.js";
import { onTwoThreads, overrides, resources } from "../support/resources.js";

const SMALL = { "scenarios.count": 200, "surrogate.scenarios": 20, "surrogate.innerPaths": 40 };

async function portfolio(path, values, using = resources()) {
  return runPortfolio(path, await loadPortfolioSettings(path, overrides(values)), using);
}

async function book(write, ...args) {
  const path = join(tempFolder(), "book.csv");
  await write(path, ...args);
  return path;
}

const readCsv = (path) => parse(readFileSync(path), { columns: true, cast: true });

test("for VA1 and VA2, the surrogate is within 1% of the range of a full simulation, on average", async () => {
  const settings = { check: true, "scenarios.count": 250, "surrogate.scenarios": 100, "nested.innerPaths": 4000 };
  const { check, files } = await portfolio(await book(writeExampleBook), settings);
  expect(check.policies.map(({ id }) => id)).toEqual(["VA1", "VA2"]);
  for (const { error } of check.policies) expect(error).toBeLessThan(0.01);
  expect(readFileSync(files.report, "utf8")).toContain("The surrogate against the full simulation");
}, 120_000);

test("every row of the file is in the CSV with its status, and the totals add up", async () => {
  const path = await book(writeExampleBook);
  const row = (id, product, maturity, account) =>
    `${id},${product},F,1960-01-01,2010-01-01,${maturity},2025-01-01,${account},,,50,,,${product === "GMIB" ? 50 : ""},,,,\n`;
  appendFileSync(path, row("old", "GMDB", "2024-01-01", 9) + row("soon", "GMDB", "2026-01-01", 9));
  appendFileSync(path, row("<b>empty", "GMDB", "2030-01-01", 0) + row("=income", "GMIB", "2030-01-01", 9));
  const result = await portfolio(path, { ...SMALL, skipUnsupported: true });
  expect(result.policies).toEqual({ read: 6, valued: 4, notSampled: 0, matured: 1, endsByHorizon: 1, unsupported: 0 });
  expect(result.warnings).toHaveLength(2);
  const policies = readCsv(result.files.policies);
  expect(policies.map(({ status }) => status)).toEqual([
    "valued",
    "valued",
    "matured",
    "endsByHorizon",
    "valued",
    "valued",
  ]);
  expect(policies[4]).toMatchObject({ accountValue: 0, count: 1 });
  expect(policies[4].mean).toBeGreaterThan(0);
  expect(policies[4].cvar).toBeCloseTo(policies[4].mean, 6);
  expect(policies.reduce((sum, { mean }) => sum + Number(mean), 0)).toBeCloseTo(result.total.mean, 6);
  const totals = readCsv(result.files.scenarios)
    .map(({ total }) => total)
    .sort((a, b) => a - b);
  expect(result.total.var).toBe(totals[189]);
  expect(result.total.cvar).toBeCloseTo(totals.slice(190).reduce((sum, total) => sum + total) / 10, 6);
  expect(readFileSync(result.files.report, "utf8")).not.toMatch(/<b>|NaN/);
}, 60_000);

test("a book keeps a policy whose id starts with #, and warns of a market rate that looks annual", async () => {
  const path = await book(writeExampleBook);
  appendFileSync(path, "# 12,GMDB,F,1960-01-01,2010-01-01,2030-01-01,2025-01-01,40,,,50,,,,,,,\n");
  const result = await portfolio(path, { ...SMALL, "market.riskFreeRate": 0.03, horizonMonths: 1 });
  expect(readCsv(result.files.policies).map(({ id }) => id)).toEqual(["VA1", "VA2", "# 12"]);
  expect(result.warnings).toEqual([expect.stringContaining("riskFreeRate is 3% a month")]);
  expect(readFileSync(result.files.report, "utf8")).toContain("1 month after");
});

test("a sample's totals are within four sampling errors of the whole book's", async () => {
  const path = await book(writeSyntheticBook, 400, 1);
  const settings = { method: "nested", "scenarios.count": 40, "nested.innerPaths": 192, "risk.level": 0.75 };
  const [whole, sampled] = [await portfolio(path, settings), await portfolio(path, { ...settings, sample: 60 })];
  expect(sampled.policies).toMatchObject({ valued: 60, notSampled: 340 });
  for (const key of ["mean", "var", "cvar"]) {
    expect(Math.abs(sampled.total[key] - whole.total[key])).toBeLessThan(4 * sampled.total.samplingErrors[key]);
  }
  await expect(portfolio(path, { sample: 5 })).rejects.toThrow("--sample is 5, but must be at least 14");
}, 60_000);

test("one thread and two give the same figures for a made book, bit for bit", async () => {
  const path = await book(writeSyntheticBook, 40, 1);
  const run = async (using) => ({ ...(await portfolio(path, { ...SMALL, sample: 20 }, using)), files: null });
  expect(await onTwoThreads(run)).toEqual(await run());
});

test("a book's keys mean the same under book, in a settings file and in an override", async () => {
  const load = (text, values = {}) => loadPortfolioSettings("a.csv", overrides(values), fileWith("s.yaml", text));
  const mortality = "mortality: { makeham: { a: 0.5 }, improvement: 0.01 }";
  const expected = await load("mortality: { makeham: { a: 0.5 }, improvement: 0.02 }");
  expect(await load(mortality, { "book.mortality.improvement": 0.02 })).toEqual(expected);
  expect(await load(`book: { file: b.csv, ${mortality} }`, { "mortality.improvement": 0.02 })).toEqual(expected);
  expect(await load(mortality, { book: { mortality: { makeham: { a: 0.5 }, improvement: 0.02 } } })).toEqual(expected);
  await expect(load(`${mortality}\nbook: { ${mortality} }`)).rejects.toThrow("are the same key");
  await expect(load(mortality, { "book.file": "b.csv" })).rejects.toThrow("unknown key file");
});

test("with means at the risk-free rate, a book's discounted liability a month ahead is today's value, in several funds under moving rates", async () => {
  // Nothing is paid in the first month: there is no death benefit, monthly fee or anniversary in it.
  const row = (id, product, maturity) =>
    `${id},${product},M,1958-01-01,2020-06-01,${maturity},2025-01-01,60,40,120,0.05,0.01\n`;
  const header =
    "id,product,sex,birthDate,issueDate,maturityDate,valuationDate,equity,balanced,livingBase,withdrawalRate,riderFeeOnBase\n";
  const file = fileWith("book.csv", header + row("a", "GMIB", "2032-06-01") + row("b", "GLWB", ""));
  const index = (sd) => ({ annualMean: 0.02 - sd ** 2 / 2, annualVolatility: sd });
  const market = {
    ...THREE_INDICES,
    indices: { large: index(0.15), small: index(0.2), bonds: index(0.04) },
    switchProbability: undefined,
  };
  const basis = { funds: THREE_FUNDS, lapse: LAPSES };
  const today = await valueWith("glwb", { book: { file, ...basis }, market, paths: 20_000 });
  const sizes = { horizonMonths: 1, method: "nested", "scenarios.count": 400, "nested.innerPaths": 32 };
  const { total } = await portfolio(file, { ...basis, market, ...sizes });
  const gap = Math.exp(-0.02 / 12) * total.mean - today.netValue;
  expect(Math.abs(gap)).toBeLessThan(4 * Math.hypot(total.standardErrors.mean, today.netStandardError));
});
