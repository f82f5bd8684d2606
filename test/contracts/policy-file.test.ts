import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadBook } from "../../src/contracts/book/load.js";
import { bookSchema } from "../../src/contracts/book/schema.js";
import { openTable } from "../../src/io/table/table.js";
import { csv, save, xlsx } from "../io/sample-files.js";
import { tempFolder } from "../support/cli.js";
import { GAN_FILE } from "../support/resources.js";

const ROW = {
  id: "A",
  product: "GMDB",
  sex: "F",
  birthDate: "1960-05-20",
  issueDate: "2015-03-04",
  maturityDate: "2035-03-04",
  valuationDate: "2025-01-02",
  accountValue: 90,
  deathBase: 100,
};
const UNCLEAR = {
  birthDate: "05/06/1960",
  issueDate: "04/03/2015",
  maturityDate: "04/03/2035",
  valuationDate: "02/01/2025",
};
const folder = tempFolder();

const readPolicyFile = (file, options) =>
  loadBook(bookSchema.parse({ file, ...options }), ["index"], { dateOption: "--date-order" });

function readRows(rows, options) {
  const names = [...new Set(rows.flatMap(Object.keys))];
  const path = join(folder, "book.csv");
  writeFileSync(
    path,
    [names, ...rows.map((row) => names.map((name) => row[name]))].map((cells) => `${cells.join(",")}\n`).join(""),
  );
  return readPolicyFile(path, options);
}

const read = (changes, options) =>
  readRows(
    changes.map((change, place) => ({ ...ROW, id: `P${place}`, ...change })),
    options,
  );

test("a row becomes months from the valuation date, and an accumulation benefit renews for its term", async () => {
  const { rows } = await read([
    {},
    { product: "gmab + gmdb", livingBase: 120, livingRule: "Roll up", livingRollUp: "3%" },
  ]);
  expect(rows[0].policy).toMatchObject({ ageMonths: 776, monthsInForce: 118, maturity: 122, end: 122, living: null });
  expect(rows[1]).toMatchObject({ product: "GMDB+GMAB", policy: { end: 362, living: { amount: 120, rollUp: 0.03 } } });
});

test("an Arrow file gives the same policy as CSV", async () => {
  const path = join(folder, "book.arrow");
  const columns = Object.entries(ROW).map(([name, cell]) => [name, [name.endsWith("Date") ? new Date(cell) : cell]]);
  writeFileSync(path, tableToIPC(tableFromArrays(Object.fromEntries(columns)), "file"));
  expect((await readPolicyFile(path)).rows[0].policy).toEqual((await read([{}])).rows[0].policy);
});

test.each([
  [{ id: "P0" }, /row 3, .* is "P0", but row 2 has that id too/],
  [{ product: "GMXB" }, /row 3, .* is "GMXB", but that product is not known/],
  [{ birthDate: "2016-01-01" }, /row 3, .*birthDate.* must not come after issueDate, "2015-03-04"/],
  [{ issueDate: "2026-01-01" }, /row 3, .* must not come after valuationDate/],
  [{ maturityDate: "2014-01-01" }, /row 3, .* must come after issueDate/],
  [{ valuationDate: "2025-02-01" }, /row 3, .* the same month as in row 2/],
  [{ birthDate: "20/05/60" }, /row 3, .* a year of four digits/],
  [{ birthDate: "1960" }, /row 3, .* must be a date/],
  [UNCLEAR, /row 3, .* is "05\/06\/1960", but nothing in the file shows .* --date-order/],
  [{ birthDate: "20/05/1960", issueDate: "03/20/2015" }, /row 3, .* makes the dates day-first/],
  [{ accountValue: -1 }, /row 3, .* must be from 0/],
  [{ accountValue: "" }, /row 3, .* is empty, but must be a number/],
  [{ fee: 2 }, /row 3, .* Did you mean 0.02\?/],
  [{ fee: 0.7 }, /row 3, .* Did you mean 0.007\?/],
  [{ riderFee: 0.35 }, /row 3, .* at most 0.1 a year. Did you mean 0.0035\?/],
  [{ riderFee: 60 }, /row 3, .* Did you mean 0.006\?/],
  [{ riderFee: 4200 }, /row 3, .* at most 0.1 a year.$/],
  [{ fee: 0.01, riderFee: 0.02 }, /row 3, .* includes the rider fee/],
  [{ sex: "X" }, /row 3, .* must be F or M/],
  [{ deathRule: "rachet" }, /row 3, .* Did you mean ratchet\?/],
  [{ product: "GMMB" }, /no column named livingBase, which row 3 needs/],
])("a row with %j is refused with its number and the cause", async (change, message) => {
  await expect(read([{}, change])).rejects.toThrow(message);
});

test("one clear date anywhere in the file, or the option, settles the order of day and month", async () => {
  const monthsInForce = async (...args) => (await read(...args)).rows[0].policy.monthsInForce;
  expect(await monthsInForce([UNCLEAR, { ...UNCLEAR, birthDate: "25/06/1960" }])).toBe(118);
  expect(await monthsInForce([UNCLEAR], { dateOrder: "month-first" })).toBe(118);
  expect(await monthsInForce([{ ...UNCLEAR, issueDate: "09/03/2015" }], { dateOrder: "month-first" })).toBe(113);
  expect(await monthsInForce([{ ...UNCLEAR, issueDate: "09/03/2015" }], { dateOrder: "day-first" })).toBe(118);
});

test("a misspelt column is noted", async () => {
  expect((await read([{ riderFees: 0.01, age: 64 }])).notes).toEqual([
    'Left out column 10 ("riderFees"), column 11 ("age").',
    'The column "riderFees" is not read. Did you mean riderFee? Check this.',
  ]);
});

test("a term that a row's product lacks is noted once, unless it is 0", async () => {
  const { notes } = await read([{ livingBase: 0 }, { withdrawalAge: 70 }, { withdrawalAge: 65 }]);
  expect(notes.filter((note) => note.includes("has no"))).toEqual([
    "A GMDB has no withdrawalAge, so that is not read in row 3 and any like it.",
  ]);
});

const GLWB = { product: "GLWB", maturityDate: "", deathBase: "", livingBase: 100, withdrawalRate: 0.05 };

test.each([
  [{ product: "GMMB", deathBase: "", livingBase: 0.8 }, "livingBase is under 1% of the account"],
  [{ deathBase: 0.1 }, "deathBase is under 1% of the account"],
  [{ ...GLWB, livingRollUp: 0.05 }, "a GLWB has no withdrawalAge"],
  [{ ...GLWB, withdrawalAge: 10 }, "withdrawalAge is under 30"],
])("rows with %j are questioned once, and sound ones are not", async (change, sign) => {
  const spent = { ...GLWB, product: "GMDB+GLWB", deathBase: 0, livingRollUp: 0.05, withdrawalAge: 60 };
  expect((await read([spent, change, change])).notes).toEqual([
    expect.stringMatching(new RegExp(`^In row 3 and any like it, ${sign}.* Check this.$`)),
  ]);
});

test("a row with no amount in any fund is refused, and an account of 0 is not", async () => {
  const { accountValue: _, ...row } = ROW;
  const funds = { a: { indices: { index: 1 } }, b: { indices: { index: 1 } } };
  expect((await readRows([{ ...row, a: "", b: 0 }], { funds })).rows[0].policy.account).toBe(0);
  await expect(readRows([{ ...row, a: "", b: "" }], { funds })).rejects.toThrow(/row 2, .* an amount in some fund/);
  await expect(readRows([{ ...row, a: 1, b: 2 }])).rejects.toThrow('give their indices under funds: "a", "b".');
});

test("Gan and Valdez's dates give the same policy day first, month first and as spreadsheet serials", async () => {
  const spellings = [
    (year, month) => `1/${month}/${year}`,
    (year, month) => `${month}/1/${year}`,
    (year, month) => Date.UTC(year, month - 1) / 86_400_000 + 25_569,
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...spellings),
    fc.integer({ min: 1, max: 12 }),
    async (date, month) => {
      const dates = {
        issueDate: date(2005, month),
        matDate: date(2030, month),
        birthDate: date(1960, 2),
        currentDate: date(2014, 6),
      };
      const amounts = {
        baseFee: 0.02,
        riderFee: 0.005,
        gbAmt: 90,
        FundValue1: 30,
        FundValue2: 10,
        FundFee1: 0.004,
        FundFee2: 0.008,
      };
      const [{ policy }] = (await readRows([{ recordID: 1, gender: "M", productType: "DBMB", ...dates, ...amounts }]))
        .rows;
      expect(policy).toMatchObject({
        account: 40,
        monthsInForce: 114 - month,
        isAnniversaryDue: month === 6,
        death: { ratchets: true },
      });
      expect(policy.fee).toBeCloseTo(0.03, 12);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test("a date order that would move Gan and Valdez's dates into January is refused", async () => {
  const dates = { issueDate: "1/9/2005", matDate: "1/9/2030", birthDate: "1/2/1960", currentDate: "1/6/2014" };
  const amounts = { baseFee: 0.02, riderFee: 0.005, gbAmt: 90, FundValue1: 30 };
  const rows = [{ recordID: 1, gender: "M", productType: "DBRP", ...dates, ...amounts }];
  await expect(readRows(rows, { dateOrder: "month-first" })).rejects.toThrow("which makes them day-first");
  expect((await readRows(rows, { dateOrder: "day-first" })).rows[0].policy.monthsInForce).toBe(105);
});

test.skipIf(!existsSync(GAN_FILE))(
  "Gan and Valdez's file has 190 policies, 40 with income riders, and 7 empty accounts",
  async () => {
    const { rows } = await readPolicyFile(GAN_FILE);
    expect([rows.length, rows.filter(({ policy }) => policy.living?.benefit === "income").length]).toEqual([190, 40]);
    expect(rows.filter(({ policy }) => policy?.account === 0)).toHaveLength(7);
  },
);

test("a word for a missing value is a warning where a default takes its place, and refused where there is none", async () => {
  const { rows, notes } = await read([
    { riderFee: 0.01, count: 2, livingBase: "NA" },
    { riderFee: "NA", count: "#N/A", livingBase: "NA" },
    { riderFee: "NA", count: "" },
  ]);
  expect(rows.map(({ policy }) => [policy.riderFee, policy.count])).toEqual([
    [0.01, 2],
    [0, 1],
    [0, 1],
  ]);
  expect(notes).toEqual([
    `These count as empty cells, which take their column's default: "NA" in riderFee, from row 3; "#N/A" in count, from row 3. Check this.`,
  ]);
  expect((await read([{ riderFee: "" }])).notes).toEqual([]);
  await expect(read([{}, { deathBase: "NA" }])).rejects.toThrow(/row 3, column 9 .* is "NA", but must be a number/);
});

test.each([
  [1900, [22_056, 42_067, 49_372, 45_659.5]],
  [1904, [20_594, 40_605, 47_910, 44_197.5]],
])("a named sheet's bare day counts follow the workbook's date system of %i", async (system, days) => {
  const [birthDate, issueDate, maturityDate, valuationDate] = days;
  const row = { ...ROW, birthDate, issueDate, maturityDate, valuationDate };
  const sheetOf = (own) => [Object.keys(own), Object.values(own)];
  const path = save(
    xlsx({ Old: sheetOf({ ...row, accountValue: 1 }), New: sheetOf(row) }, (xml) =>
      xml.replace("<sheets>", `<workbookPr date1904="${Number(system === 1904)}"/><sheets>`),
    ),
  );
  expect((await readPolicyFile(path, { sheet: "New" })).rows[0].policy).toEqual((await read([{}])).rows[0].policy);
  expect((await readPolicyFile(path)).notes.join()).toMatch(/not "New". book.sheet picks a sheet. Check this/);
});

test("Gan and Valdez's layout lists the columns that it does not read", async () => {
  const dates = { birthDate: "1960-05-01", issueDate: "2015-03-01", matDate: "2035-03-01", currentDate: "2025-01-01" };
  const terms = { baseFee: 0.02, riderFee: 0.005, gbAmt: 100, FundValue1: 90, weight: 3, FundNum1: 1 };
  const { notes } = await readRows([{ recordID: 1, productType: "DBRP", gender: "F", ...dates, ...terms }]);
  expect(notes).toEqual(['Left out column 12 ("weight").']);
});

test("a row of units, with currency signs, is not taken for the header", async () => {
  const [names, cells] = [Object.keys(ROW).slice(1), Object.values(ROW).slice(1)];
  const path = save(
    csv([
      ["recordID", ...names],
      ["", "-", "-", "", "", "", "", "$", "$"],
      [1, ...cells],
    ]),
  );
  expect((await openTable(path)).columns.at(-1).name).toBe("deathBase");
});

test("the other sex's rates are a warning, where the book has such a life and nothing chose them", async () => {
  const table = save(csv([["age", "male"], ...Array.from({ length: 40 }, (_, at) => [60 + at, 0.008 * 1.1 ** at])]));
  expect((await read([{}], { mortality: { table } })).notes).toEqual([
    expect.stringMatching(/Its females follow the rates "male" of .* femaleMortality. Check this/),
  ]);
  expect((await read([{ sex: "M" }], { mortality: { table } })).notes).toEqual([]);
  expect((await read([{}], { mortality: { table, column: "male" } })).notes).toEqual([]);
});
