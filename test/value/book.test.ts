import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { FIGURE } from "../../src/contracts/book/value-job.js";
import { valueToday } from "../../src/contracts/book/value-today.js";
import { bookMarketSchema } from "../../src/markets/book-market.js";
import { mean, variance } from "../../src/math/moments.js";
import { meanEstimate } from "../../src/risk/estimate.js";
import { formatBook } from "../../src/value/book/text.js";
import { put } from "../support/black-scholes.js";
import {
  bookOf,
  DATA,
  DATES,
  fileWith,
  HAS_DATA,
  LAPSES,
  NO_DEATHS,
  THREE_FUNDS,
  THREE_INDICES,
  valueWith,
} from "../support/books.js";
import { onTwoThreads, resources, workers } from "../support/resources.js";

const readCsv = (path) => parse(readFileSync(path), { columns: true, cast: true });
const sumOf = (rows, name) => rows.reduce((sum, row) => sum + row[name], 0);
const expectWithin = ({ value, standardError }, expected, other = 0) =>
  expect(Math.abs(value - expected)).toBeLessThan(4 * Math.hypot(standardError, other));
const netOf = ({ netValue, netStandardError }) => ({ value: netValue, standardError: netStandardError });

const PUT = { ...DATES, product: "GMMB", maturityDate: "2035-01-01", accountValue: 100, livingBase: 120 };
const MIXED = { book: { synthetic: 40, funds: THREE_FUNDS, lapse: LAPSES }, market: THREE_INDICES, paths: 64 };

test("a ten-year put under moving rates has its closed form's value, delta and rho", async () => {
  const rates = { curve: { 1: 0.02, 10: 0.04 }, annualVolatility: 0.015, correlation: { equity: -0.3 } };
  const result = await valueWith("glwb", {
    book: { policies: [PUT], mortality: NO_DEATHS },
    "market.indices.equity.annualVolatility": 0.2,
    "market.rates": rates,
  });
  expectWithin(netOf(result), 13.143);
  expectWithin(result.deltas.equity, -25.4);
  expectWithin(result.rho, -0.03854);
  expect(result.netStandardError).toBeLessThan(0.05);
});

test("the first month's regime is drawn from the stationary distribution", async () => {
  const result = await valueWith("glwb", {
    book: { policies: [{ ...PUT, maturityDate: "2025-02-01", livingBase: 100 }], mortality: NO_DEATHS },
    "market.indices.equity.annualVolatility": [0.1, 0.5],
    "market.switchProbability": [0.05, 0.15],
    paths: 4000,
  });
  expectWithin(netOf(result), 0.75 * put(100, 100, 0.04, 0.1, 1 / 12) + 0.25 * put(100, 100, 0.04, 0.5, 1 / 12));
});

test("policies, products and the total add up, and the page and the text show users' names as text", async () => {
  const result = await valueWith("glwb", { ...MIXED, name: "<b>" });
  const policies = readCsv(result.files.policies);
  expect(Object.keys(policies[0]).slice(0, 8)).toEqual([
    "id",
    "product",
    "netValue",
    "netStandardError",
    "delta_large",
    "delta_small",
    "delta_bonds",
    "rho",
  ]);
  expect(sumOf(policies, "netValue")).toBeCloseTo(result.guaranteeValue - result.feeValue, 4);
  for (const { product, netValue, deltas, rho } of result.products) {
    const own = policies.filter((row) => row.product === product);
    expect([netValue, deltas.small.value, rho.value]).toEqual(
      ["netValue", "delta_small", "rho"].map((name) => expect.closeTo(sumOf(own, name), 4)),
    );
  }
  expect(
    readFileSync(result.files.report, "utf8") + formatBook({ ...result, name: "", files: { a: "b" } }),
  ).not.toMatch(/<b>|NaN|undefined/);
});

test("the total's standard error is its spread between seeds, and batches draw their own paths", async () => {
  const policies = Array.from({ length: 64 }, () => ({ ...PUT, maturityDate: "2027-01-01" }));
  const { rows, basis } = await bookOf({ policies });
  const request = { market: bookMarketSchema.parse("gbm"), basis, rows, paths: 200, greeks: false };
  const runs = [];
  for (let seed = 0; seed < 60; seed++) runs.push(await valueToday(workers, { ...request, stream: [seed] }));
  const totals = runs.map(({ total }) => total(FIGURE.net));
  const claimed = Math.sqrt(mean(totals.map(({ standardError }) => standardError ** 2)));
  const spread = Math.sqrt(variance(totals.map(({ value }) => value)));
  expect(Math.abs(spread / claimed - 1)).toBeLessThan(4 / Math.sqrt(2 * 59));
  // Four batches halve the error that common paths would give.
  const own = rows.map((_, row) => runs[0].byRow(row)(FIGURE.net));
  expect(claimed / sumOf(own, "standardError")).toBeLessThan(0.7);
});

test("one thread and two give the same bits", async () => {
  const run = async (using) => ({ ...(await valueWith("glwb", MIXED, {}, using)), files: null });
  expect(await onTwoThreads(run)).toEqual(await run());
});

test("the fair rider fee holds the rest of the fee, and a row counts for as many policies as it says", async () => {
  const at = (fee, riderFee, count, options) => {
    const policies = [{ ...PUT, maturityDate: "2030-01-01", livingBase: 90, fee, riderFee, count }];
    return valueWith("glwb", { book: { policies }, paths: 400 }, options);
  };
  const { fairFee, atFairFee } = await at(0.03, 0.01, 1, { fairFee: true });
  const again = await at(0.02 + fairFee, fairFee, 3);
  expect(Math.abs(again.netValue)).toBeLessThan(again.netStandardError / 100);
  expect(again.guaranteeValue).toBeCloseTo(3 * atFairFee.guaranteeValue, 4);
});

test("a curve that is high enough to be in percent gets a warning", async () => {
  const { warnings } = await valueWith("glwb", { "market.rates.curve": { 1: 0.28, 2: 0.1 }, paths: 16 });
  expect(warnings).toEqual([expect.stringContaining("market.rates.curve reaches 28.0% a year")]);
});

describe("path files", () => {
  const lines = (count, months, factor) =>
    Array.from(
      { length: count },
      (_, path) => `${Array.from({ length: months }, (_, month) => factor(path, month)).join(",")}\n`,
    ).join("");
  const wobble = (path, month) =>
    Math.exp(0.04 / 12) * (1 + 0.03 * Math.sin(1 + month * month + 7 * (path >> 1)) * (path % 2 ? -1 : 1));
  const source = (count, months, factor = wobble) => ({
    file: fileWith("paths.csv", lines(count, months, factor)),
    values: "factors",
  });
  const book = { policies: [{ ...PUT, id: "=A", maturityDate: "2027-01-01", riderFee: 0.012 }], mortality: NO_DEATHS };

  test("give the mean over those very paths, and the trace follows the first", async () => {
    const result = await valueWith("glwb", { book, pathFiles: { equity: source(10, 30) } }, { trace: "=A" });
    const values = Array.from({ length: 10 }, (_, path) => {
      let [account, value] = [100, 0];
      for (let month = 0; month < 24; month++) {
        value -= Math.exp((-0.04 * month) / 12) * 0.001 * account;
        account *= 0.999 * wobble(path, month);
      }
      return value + Math.exp(-0.08) * Math.max(120 - account, 0);
    });
    const expected = meanEstimate(values);
    expect(netOf(result)).toEqual({
      value: expect.closeTo(expected.value, 3),
      standardError: expect.closeTo(expected.standardError, 3),
    });
    expect(result.warnings).toEqual([]);
    const trace = readCsv(result.files.trace);
    expect(sumOf(trace, "presentValue")).toBeCloseTo(values[0], 3);
    for (const line of trace)
      expect(
        line.accountAtStart + line.growth - line.fee - line.fundFees - line.feeOnBase - line.withdrawal + line.topUp,
      ).toBeCloseTo(line.accountAtEnd, 9);
  });

  test("that earn more than the curve get a warning", async () => {
    const { warnings } = await valueWith("glwb", {
      book,
      pathFiles: { equity: source(400, 24, (path, month) => 1.005 * wobble(path, month)) },
    });
    expect(warnings).toEqual([
      expect.stringMatching(/paths.csv fails a martingale test.* more than market.rates.curve/),
    ]);
  });

  test("that are too short, differ in size or match no index are refused", async () => {
    const two = {
      "market.indices.other": { annualVolatility: 0.1 },
      book: { ...book, funds: { only: { indices: { equity: 1 } } } },
    };
    await expect(valueWith("glwb", { book, pathFiles: { equity: source(10, 20) } })).rejects.toThrow(
      /have 20 months, but 24 are needed. The policy "=A" runs for that long/,
    );
    await expect(
      valueWith("glwb", { ...two, pathFiles: { equity: source(10, 30), other: source(12, 30) } }),
    ).rejects.toThrow(/has 12 scenarios, but .* has 10/);
    await expect(valueWith("glwb", { ...two, pathFiles: { equity: "a.csv" } })).rejects.toThrow("no file for other");
    await expect(valueWith("glwb", { book, pathFiles: { equty: "a.csv" } })).rejects.toThrow("Did you mean equity?");
  });
});

const csv = (row) => fileWith("book.csv", `id,${Object.keys(row)}\nA,${Object.values(row)}\n`);
const { accountValue: _, ...UNFUNDED } = PUT;
const TWO_FUNDS = { a: { indices: { equity: 1 } }, balanced: { indices: { equity: 1 } } };

test.each([
  [
    () => ({ "book.funds": { a: { indices: { equity: 0.9 } } } }),
    /funds.a.indices is .*must sum to 1, and they sum to 0.9/,
  ],
  [() => ({ "book.funds": { a: { indices: { equty: 1 } } } }), /fund a holds the index equty.*Did you mean equity/],
  [() => ({ "book.funds": { fee: { indices: { equity: 1 } } } }), /fund fee has the name of another column/],
  [() => ({ "book.funds": TWO_FUNDS }), /no column named after a fund: a, balanced/],
  [
    () => ({ book: { file: csv({ ...PUT, a: 60, balanced: 30 }), funds: TWO_FUNDS } }),
    /accountValue.* must be the sum of its funds, 90/,
  ],
  [
    () => ({ book: { file: csv({ ...UNFUNDED, a: 60, balnced: 40 }), funds: TWO_FUNDS } }),
    /"balnced" matches no fund. Did you mean balanced/,
  ],
  [
    () => ({ "book.file": csv({ product: "GMDB+GMWB", sex: "F", accountValue: 1, issueDate: "2020-01-01" }) }),
    /lacks the columns birthDate, valuationDate, maturityDate, deathBase, livingBase, withdrawalRate, withdrawalBalance/,
  ],
  [() => ({ "book.policies.0.riderFe": 0.01 }), /"riderFe" is no column .*Did you mean riderFee/],
  [() => ({ "book.policies.0.withdrawalRate": 5 }), /withdrawalRate.*Did you mean 0.05/],
  [() => ({ "book.funds": { a: { indices: { equity: 1 }, fee: 0.4 } } }), /fee is 0.4.*Did you mean 0.004/],
  [
    () => ({ book: { file: csv({ ...UNFUNDED, balnced: 40 }), funds: { balanced: TWO_FUNDS.a } } }),
    /no column named accountValue or balanced/,
  ],
  [() => ({ "book.lapse.rates": [2, 5] }), /Did you mean 0.02/],
  [
    () => ({ "book.mortality.table": fileWith("q.csv", "age,q\n65,0.1\n66,0.2\n67,0.4\n") }),
    /a GLWB pays for life, .* never closes: it ends at age 67/,
  ],
  [
    () => ({ "book.policies": [{ ...PUT, issueDate: "2010-01-01", maturityDate: "2020-01-01" }] }),
    /no policy is in force/,
  ],
  [() => ({ "market.rates.curve": [0.03, 0.04] }), /must be one rate such as 0.03, zero rates by tenor/],
  [() => ({ "market.rates.curve": "curve.csv" }), /or { file: forwards.csv }/],
  [() => ({ contract: "gmmb" }), /market indices takes a book/],
  [() => ({ "mortality.improvement": 0.01 }), /Move it to book.mortality/],
])("bad input %# is refused with its cause", async (values, message) => {
  await expect(valueWith("glwb", values())).rejects.toThrow(message);
});

test("a policies file in place of the spec is told from a faulty spec", async () => {
  await expect(valueWith(csv(PUT), {})).rejects.toThrow(/is a table, but value takes a spec/);
});

test("a run with no trace removes an earlier one's, and counts and fees on the base are spoken of", async () => {
  const using = resources();
  const values = { "book.policies.0.count": 40, "book.policies.0.riderFeeOnBase": 0.001, paths: 16 };
  const { files, notes } = await valueWith("glwb", values, { trace: "GLWB", fairFee: true }, using);
  expect(notes).toEqual([
    expect.stringContaining("add up to 40."),
    expect.stringContaining("on top of riderFeeOnBase"),
  ]);
  expect(existsSync(files.trace)).toBe(true);
  expect((await valueWith("glwb", { paths: 16 }, {}, using)).notes).toEqual([]);
  expect(existsSync(files.trace)).toBe(false);
});

test("the page says where holders with an empty account lapse", async () => {
  const says = async (lapse) => {
    const { files } = await valueWith("glwb", { "book.lapse": lapse, paths: 16 });
    return readFileSync(files.report, "utf8").includes("from an empty account lapse too");
  };
  expect([await says({ rates: [0.05] }), await says({ rates: [0.05], dynamic: { floor: 0 } })]).toEqual([true, false]);
});

test("--trace of an unknown id is refused", async () => {
  await expect(valueWith("glwb", {}, { trace: "X" })).rejects.toThrow(/no such id. Its ids are "GLWB"/);
});

describe.skipIf(!HAS_DATA)("on the public files", () => {
  test.each([
    [{}, 36.18, 0.07],
    [{ "book.policies.0.livingRule": "ratchet" }, 78.95, 0.13],
    [
      { "market.rates": { curve: 0.04, annualVolatility: 0.2, meanReversion: 1, correlation: { equity: -0.5 } } },
      46.5,
      0.3,
    ],
  ])("a new GLWB with %j has a fair fee of %d basis points", async (values, points, error) => {
    const table = join(DATA, "tables/dav2004r-male-65.csv");
    const { fairFee, fairFeeStandardError } = await valueWith(
      "glwb",
      { "book.mortality.table": table, paths: 16_000, ...values },
      { fairFee: true },
    );
    expectWithin({ value: 1e4 * fairFee, standardError: 1e4 * fairFeeStandardError }, points, error);
  });

  test("Gan and Valdez's policies have their published values and deltas, or the corrected ones", async () => {
    const file = (name) => join(DATA, "gan-valdez", name);
    const names = {
      large: "LargeCapEquity",
      small: "SmallCapEquity",
      international: "IntlEquity",
      bonds: "FixedIncome",
      money: "Money",
    };
    const { files, warnings } = await valueWith("gan-valdez", {
      "book.file": file("policies.csv"),
      "book.femaleMortality.table": file("iam1996-female.csv"),
      "book.maleMortality.table": file("iam1996-male.csv"),
      "market.rates.curve.file": file("forward-curves.csv"),
      "market.rates.curve.column": "base",
      pathFiles: Object.fromEntries(
        Object.entries(names).map(([index, name]) => [index, file(`scenarios/${name}.csv.gz`)]),
      ),
    });
    expect(warnings).toEqual([]);
    const ours = new Map(readCsv(files.policies).map((row) => [row.id, row]));
    const isSound = ({ recordID }) => !/^(DBRU|DBSU|IBSU|WB..|DBWB)$/.test(ours.get(recordID).product);
    const published = readCsv(file("published.csv")).filter(isSound);
    const expected = [...published.map((row) => ({ ...row, value: row.fmv })), ...readCsv(file("corrected.csv"))];
    expect(expected.length).toBeGreaterThan(1500);
    const far = expected.filter(
      ({ recordID, value }) => !(Math.abs(ours.get(recordID).netValue - value) <= Math.max(10, Math.abs(value) / 1000)),
    );
    expect(far).toEqual([]);
    for (const [at, index] of Object.keys(names).entries()) {
      const total = sumOf(
        published.map(({ recordID }) => ours.get(recordID)),
        `delta_${index}`,
      );
      expect(Math.abs(total / sumOf(published, `Delta${at + 1}`) - 1)).toBeLessThan(0.005);
    }
  });
});
