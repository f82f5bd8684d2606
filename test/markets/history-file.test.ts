import { expect, test } from "vitest";
import { readHistoryFile } from "../../src/markets/history-file/read.js";
import { type Cell, csv, expectReturns, levelsOf, logReturns, refusal, save } from "../io/sample-files.js";

const [returns] = logReturns(1, 17);
const levels = levelsOf(returns);
const two = (value: number): string => String(value).padStart(2, "0");
const name = (month: number, locale = "en", style: "long" | "short" = "long"): string =>
  new Date(2000, month - 1).toLocaleString(locale, { month: style });

/** Levels from 1999-01 to 2000-06. */
function history(spell: (year: number, month: number) => Cell): Cell[][] {
  return [["Date", "Close"], ...levels.map((level, at) => [spell(1999 + Math.floor(at / 12), (at % 12) + 1), level])];
}

const iso = history((year, month) => `${year}-${two(month)}-28`);

test.each<[string, (year: number, month: number) => Cell]>([
  ["1999-01-28T00:00:00Z", (year, month) => `${year}-${two(month)}-28T00:00:00Z`],
  ["199901", (year, month) => year * 100 + month],
  ["19990128", (year, month) => `${year}${two(month)}28`],
  ["1999M01", (year, month) => `${year}M${two(month)}`],
  ["1999.01", (year, month) => year + month / 100],
  ["1999.042", (year, month) => (year + (month - 0.5) / 12).toFixed(3)],
  ["01.1999", (year, month) => `${two(month)}.${year}`],
  ["28.01.1999", (year, month) => `28.${two(month)}.${year}`],
  ["1/28/99 4:00 PM", (year, month) => `${month}/28/${two(year % 100)} 4:00 PM`],
  ["1/1/1999, day first", (year, month) => `1/${month}/${year}`],
  ["1/1/1999, month first", (year, month) => `${month}/1/${year}`],
  ["Jan-99", (year, month) => `${name(month, "en", "short")}-${two(year % 100)}`],
  ["January 28th, 1999", (year, month) => `${name(month)} 28th, ${year}`],
  ["28. Januar 1999", (year, month) => `28. ${name(month, "de")} ${year}`],
  ["36161", (year, month) => (Date.UTC(year, month - 1) - Date.UTC(1899, 11, 30)) / 86_400_000],
])("dates written like %s give the same history", async (_, spell) => {
  const file = await readHistoryFile(save(csv(history(spell), ";")));
  expect(file).toMatchObject({ from: "1999-01", to: "2000-06", values: "levels" });
  expectReturns(file.returns, returns);
});

test("the newest row may come first, and the header may be missing", async () => {
  expectReturns((await readHistoryFile(save(csv(iso.slice(1).toReversed())))).returns, returns);
});

test("a window keeps its own rows, and faults outside it do not matter", async () => {
  const path = save(csv(iso.with(1, ["1999-01-28", "n/a"]).toSpliced(16, 1)));
  const file = await readHistoryFile(path, { from: "1999-03", to: "1999" });
  expect([file.from, file.to]).toEqual(["1999-03", "1999-12"]);
  expectReturns(file.returns, returns.slice(2, 11));
});

test("empty rows before a column's first value are left out with a note, unless the window asks for them", async () => {
  const path = save(csv(iso.with(1, ["1999-01-28", "NaN"])));
  expect((await readHistoryFile(path)).notes.join(" ")).toMatch(/values run from 1999-02 to 2000-06, so 1 row/);
  expect(await refusal(readHistoryFile(path, { from: "1999-01" }))).toMatch(/row 2, column 2 \("Close"\) is "NaN"/);
});

test.each<[string, Cell[][], RegExp]>([
  ["gaps", iso.toSpliced(10, 1).toSpliced(4, 2), /row 5, .* 2 gaps, with no row for 1999-04 to 1999-05, 1999-10/],
  ["a missing value", iso.with(5, ["1999-05-28", ""]), /row 6, column 2 \("Close"\) is empty/],
  ["a level of zero", iso.with(5, ["1999-05-28", 0]), /row 6, column 2 .* must be above zero/],
  ["two rows in a month", [...iso, ["2000-06-29", 100]], /row 20, .* row 19 is in the same month/],
  ["a date that never was", iso.with(2, ["1999-02-30", 100]), /row 3, column 1 .* must be a date/],
  [
    "an open order of day and month",
    [
      ["date", "x"],
      ["1/2/2020", 100],
      ["3/5/2020", 101],
      ["7/9/2020", 99],
    ],
    /order of day and month cannot be told/,
  ],
  [
    "both orders",
    [
      ["date", "x"],
      ["1/28/2020", 100],
      ["28/2/2020", 101],
    ],
    /row 3, .* earlier dates have the month first/,
  ],
])("a history with %s is refused with that cause", async (_, rows, cause) => {
  expect(await refusal(readHistoryFile(save(csv(rows))))).toMatch(cause);
});

test("a window that is backwards, unreadable or beyond the file is refused", async () => {
  const path = save(csv(iso));
  expect(await refusal(readHistoryFile(path, { from: "2000", to: "1999" }))).toMatch(/must not be after --to/);
  expect(await refusal(readHistoryFile(path, { from: "spring" }))).toMatch(/--from is "spring"/);
  expect(await refusal(readHistoryFile(path, { from: "2010" }))).toMatch(/run from 1999-01 to 2000-06/);
  expect(await refusal(readHistoryFile(path, { to: "2000-08" }))).toMatch(/no row for 2000-07 to 2000-08/);
  expect(await refusal(readHistoryFile(save("100\n101\n"), { to: "2000" }))).toMatch(/has no dates/);
});

const undated = ["Close", ...levels.map(String)];

test.each([
  ["an empty line", undated.with(5, "").join("\n"), 6],
  ["an empty quoted cell", undated.with(5, '""').join("\n"), 6],
  ["an empty cell among spaced rows", undated.with(5, '""').join("\n\n"), 11],
])("without dates, %s is a missing month", async (_, text, row) => {
  expect(await refusal(readHistoryFile(save(text)))).toContain(`row ${row} is empty`);
});

test.each([
  ["blank lines between all rows", undated.join("\n\n")],
  ["blank lines at the ends", `\n${undated.toSpliced(1, 0, "").join("\n")}\n\n\n`],
  ["comments", undated.toSpliced(5, 0, "# revised").join("\n")],
  ["comments among spaced rows", undated.toSpliced(5, 0, "# revised").join("\n\n")],
])("without dates, %s are not missing months", async (_, text) => {
  expectReturns((await readHistoryFile(save(text))).returns, returns);
});
