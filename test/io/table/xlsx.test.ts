import zlib from "node:zlib";
import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { isDoubt } from "../../../src/input/remarks.js";
import { openTable } from "../../../src/io/table/table.js";
import { readHistoryFile } from "../../../src/markets/history-file/read.js";
import { readScenarioFile } from "../../../src/markets/scenario-file/read.js";
import { readLossFile } from "../../../src/pipeline/store/loss-file.js";
import { csv, expectReturns, levelsOf, logReturns, numbered, readWhole, refusal, save, xlsx } from "../sample-files.js";

const data = [
  ["Index history"],
  [],
  [null, "date", "level", "remark"],
  [null, new Date("2024-01-31"), 100.5, "R&amp;D"],
  [null, new Date("2024-02-29"), "101.25"],
];

test("a sheet with a title, a margin, dates and a number stored as text reads as its table", async () => {
  expect(await readWhole(save(xlsx({ Data: data })))).toEqual({
    names: ["date", "level", "remark"],
    rows: [
      ["2024-01-31", 100.5, "R&D"],
      ["2024-02-29", 101.25, ""],
    ],
  });
});

test("a cover sheet is passed over, with a note", async () => {
  const { notes } = await openTable(save(xlsx({ Cover: [["Read me first"]], Data: data })));
  expect([...notes][0]).toMatch(/"Data".*not "Cover"/);
});

test("a cut-off workbook and a zip file of something else are refused with their cause", async () => {
  expect(await refusal(openTable(save(xlsx({ Data: data }).slice(0, 500))))).toMatch(/cut off or damaged/);
  expect(await refusal(openTable(save(zipSync({ "a.csv": strToU8("1,2") }))))).toMatch(/not an xlsx workbook/);
});

test("a sheet that would unpack to 3 GB is refused before it is unpacked", async () => {
  const bytes = Buffer.from(xlsx({ Data: data }));
  // In the zip's directory, a name comes 22 bytes after its unpacked size.
  bytes.writeUInt32LE(3e9, bytes.lastIndexOf("xl/worksheets/sheet0.xml") - 22);
  expect(await refusal(openTable(save(bytes)))).toMatch(/unpacks to 3,000,000,000 bytes/);
});

const [us, bonds] = ["us", "bonds"].map((key) => logReturns(3, 12, key));
const wide = (returns: number[][]) => [
  ["id", ...numbered("", 0, 12)],
  ...returns.map((path, at) => [at + 1, ...levelsOf(path)]),
];

test("a sheet is picked by its name or number, or by a column that names it, and passing one over is a warning", async () => {
  const path = save(xlsx({ Bonds: wide(bonds), "US equity": wide(us) }));
  for (const options of [{ sheet: "us Equity" }, { sheet: "2" }, { column: "US equity" }]) {
    const { returns, notes } = await readScenarioFile(path, options);
    expectReturns(returns, us.flat());
    expect(notes.filter(isDoubt)).toEqual([]);
  }
  const first = await readScenarioFile(path);
  expectReturns(first.returns, bonds.flat());
  expect(first.notes.find(isDoubt)).toMatch(/not "US equity". --sheet picks/);
  expect(await refusal(readScenarioFile(path, { sheet: "EU" }))).toMatch(
    /--sheet is "EU", but .* "Bonds", "US equity"/,
  );
});

test("a narrow table comes before a wide chart, and a hidden sheet is named", async () => {
  const long = [
    ["scenario", "month", "level"],
    ...us.flatMap((path, id) => levelsOf(path).map((level, month) => [id, month, level])),
  ];
  const hide = (xml: string) => xml.replace('name="Old"', 'name="Old" state="hidden"');
  const { returns, notes } = await readScenarioFile(
    save(xlsx({ Old: wide(bonds), Data: long, Fan: wide(logReturns(60, 12)) }, hide)),
  );
  expectReturns(returns, us.flat());
  expect(notes[0]).toContain('"Old" (hidden), "Fan"');
});

test("an option that had no effect is a warning", async () => {
  const { notes } = await readScenarioFile(save(csv(wide(us))), { sheet: "US", column: "US" });
  expect(notes.filter(isDoubt)).toEqual([
    expect.stringMatching(/--sheet had no effect/),
    expect.stringMatching(/--column had no effect/),
  ]);
});

/** Every cell that holds 77 becomes a formula with this value. */
const formulas =
  (value: string, book = "") =>
  (xml: string) =>
    xml.replaceAll("<v>77</v>", `<f>A1</f>${value}`).replace("</workbook>", `${book}</workbook>`);
const LEFT_TO_CALCULATE = '<calcPr fullCalcOnLoad="1"/>';
const losses = [
  ["id", "claims", "loss"],
  [1, 5, 77],
  [2, 6, 77],
];

test.each([
  ["", ""],
  ["<v/>", ""],
  ["<v>0</v>", LEFT_TO_CALCULATE],
])("a formula saved as %j is refused where it is read, and noted elsewhere", async (value, book) => {
  const path = save(xlsx({ Losses: losses }, formulas(value, book)));
  expect(await refusal(readLossFile(path))).toMatch(/row 2, column 3 \("loss"\) holds a formula with no saved value/);
  const { losses: claims, notes } = await readLossFile(path, { column: "claims" });
  expect([[...claims], notes[0]]).toEqual([
    [5, 6],
    expect.stringMatching(/no saved value, the first in row 2, column 3/),
  ]);
  for (const rows of [[...wide(us), Array(14).fill(77)], wide(us).with(0, ["id", 0, ...Array(12).fill(77)])]) {
    expect(await refusal(readScenarioFile(save(xlsx({ Paths: rows }, formulas(value, book)))))).toMatch(
      /no saved value/,
    );
  }
});

test("a formula that was worked out to be 0 is 0", async () => {
  const once = (xml: string) =>
    formulas(
      "<v>3</v>",
      LEFT_TO_CALCULATE,
    )(xml).replace('<v>3</v></c></row><row r="3"', '<v>0</v></c></row><row r="3"');
  expect([...(await readLossFile(save(xlsx({ Losses: losses }, once)))).losses]).toEqual([0, 3]);
});

test.each([55, 0])("a workbook that counts days from 1904 gives its dates in the number format %i", async (format) => {
  const rows = levelsOf(us[0]).map((level, at) => [new Date(Date.UTC(1996, at, 15)), level]);
  const edit = (xml: string) =>
    xml.replace("<workbook>", '<workbook><workbookPr date1904="1"/>').replace('"14"', `"${format}"`);
  expect(await readHistoryFile(save(xlsx({ Index: [["date", "level"], ...rows] }, edit)))).toMatchObject({
    from: "2000-01",
    to: "2001-01",
  });
});

test.skipIf(!zlib.crc32)("a sheet whose bytes do not match their checksum is refused", async () => {
  const bytes = Buffer.from(zipSync(unzipSync(xlsx({ Data: data })), { level: 0 }));
  bytes.write("900.5", bytes.indexOf("100.5"));
  expect(await refusal(readWhole(save(bytes)))).toMatch(/a checksum is wrong/);
});
