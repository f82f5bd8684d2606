// Histories as Yahoo Finance and Kenneth French lay them out.
import { expect, test } from "vitest";
import { isDoubt } from "../../src/input/remarks.js";
import { readHistoryFile } from "../../src/markets/history-file/read.js";
import { type Cell, csv, expectReturns, levelsOf, logReturns, refusal, save } from "../io/sample-files.js";

const returns = logReturns(3, 24);
const [first, second, open] = returns.map((path) => levelsOf(path));
const day = (month: number, date = 1): string => new Date(Date.UTC(2020, month, date)).toISOString().slice(0, 10);
const rows = (...columns: number[][]): Cell[][] =>
  first.map((_, at) => [day(at), ...columns.map((column) => column[at])]);

test.each([
  ["Price,Close,Close,Open,Open\nTicker,AAA,BBB,AAA,BBB\nDate,,,,", [first, second, open, open]],
  ["Ticker,AAA,AAA,BBB,BBB\nPrice,Open,Close,Open,Close\nDate,,,,", [open, first, open, second]],
  ["Date,Close,Close,Open,Open\n,AAA,BBB,AAA,BBB", [first, second, open, open]],
])(
  "under the header %j, a ticker gives its closing price, and the first is taken with a warning",
  async (header, columns) => {
    const path = save(csv([[header], ...rows(...columns)]));
    expectReturns((await readHistoryFile(path, { column: "BBB" })).returns, returns[1]);
    const { returns: read, notes } = await readHistoryFile(path);
    expectReturns(read, returns[0]);
    expect(notes.find(isDoubt)).toMatch(/first ticker/);
  },
);

test("one ticker under three rows of header has plain names, and the unread ones are listed", async () => {
  const { returns: read, notes } = await readHistoryFile(
    save(csv([["Price,Close,Open\nTicker,A,A\nDate,,"], ...rows(first, open)])),
    { column: "Open" },
  );
  expectReturns(read, returns[2]);
  expect(notes).toContain('Left out column 2 ("Close").');
});

test("the empty row of a dividend is left out, but a month with no value is still refused", async () => {
  const withDividend = [["Date", "Close"], ...rows(first).toSpliced(4, 0, [day(3, 7), ""])];
  expectReturns((await readHistoryFile(save(csv(withDividend)))).returns, returns[0]);
  expect(await refusal(readHistoryFile(save(csv(withDividend.toSpliced(4, 1)))))).toMatch(
    /row 5, column 2 .* is empty/,
  );
});

test("a yearly table under its own title ends the monthly one", async () => {
  const { returns: read, notes } = await readHistoryFile(
    save(csv([[",Mkt"], ...rows(first), [], [" Annual Factors "], [",Mkt"], [2020, 3.5], [2021, 4]])),
  );
  expectReturns(read, returns[0]);
  expect(notes.find(isDoubt)).toMatch(/Another starts in row 28, "Annual Factors"/);
});

test.each([
  [" 23:00:00+00:00", true],
  ["T15:00:00Z", true],
  [" 23:59:59", false],
  [" 16:00:00-05:00", false],
])("month ends at %s are warned of as the next day's midnight: %s", async (time, isWarned) => {
  const { notes } = await readHistoryFile(
    save(csv([["Date", "Close"], ...first.map((level, at) => [day(at, 0) + time, level])])),
  );
  expect(notes.some(isDoubt)).toBe(isWarned);
});
