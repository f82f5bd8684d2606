import fc from "fast-check";
import { expect, test } from "vitest";
import { readScenarioFile } from "../../../src/markets/scenario-file/read.js";
import { type Cell, csv, expectReturns, levelsOf, logReturns, numbered, refusal, save } from "../../io/sample-files.js";

const returns = logReturns(15, 24);
const turned = (paths: number[][]): number[][] => paths[0].map((_, at) => paths.map((path) => path[at]));
const levels = turned(returns.map((path) => levelsOf(path, 4500)));
const labelled = (label: (at: number) => Cell, rows = levels): Cell[][] => rows.map((row, at) => [label(at), ...row]);
const monthEnd = (at: number): string => new Date(Date.UTC(2025, at, 0)).toISOString().slice(0, 10);

test.each<[string, Cell[][], string | undefined]>([
  ["no header", levels, undefined],
  [
    "no header, and starts that differ",
    turned(returns.map((path, at) => levelsOf(path, 90.5 + ((at * 7) % 15) * 4))),
    undefined,
  ],
  ["no header, and months in front", labelled((at) => at), undefined],
  ["no leading 1", turned(returns.map((path) => levelsOf(path, 1).slice(1))), undefined],
  ["pandas' labels", [["", ...numbered("", 0, 14)], ...labelled((at) => at)], "0"],
  ["labels of text", [["", ...numbered("", 1, 15)], ...labelled((at) => `m${at}`)], "1"],
  ["names of their own", [[..."abcdefghijklmno"].map((letter) => `run ${letter}`), ...levels], "run a"],
  ["R's labels", [["", ...numbered("V", 1, 15)], ...labelled((at) => at + 1)], "V1"],
  ["months and numbers", [["Month", ...numbered("", 1, 15)], ...labelled((at) => at)], "1"],
  ["dates, the latest first", [["Date", ...numbered("s", 1, 15)], ...labelled(monthEnd).reverse()], "s1"],
  [
    "factors under scenario names",
    [numbered("Path ", 1, 15), ...turned(returns.map((path) => path.map(Math.exp)))],
    "Path 1",
  ],
  ["factors after a row of 1", turned(returns.map((path) => [1, ...path.map(Math.exp)])), undefined],
])("a column for each scenario is read, with %s", async (_, rows, firstId) => {
  const file = await readScenarioFile(save(csv(rows)));
  expect([file.layout, file.ids?.[0]]).toEqual(["transposed", firstId]);
  expectReturns(file.returns, returns.flat());
});

test("returns cannot show which way they run, so a row of zeros asks for the option", async () => {
  const path = save(csv(turned(returns.map((each) => [0, ...each]))));
  expect(await refusal(readScenarioFile(path, { values: "log-returns" }))).toMatch(
    /--layout transposed, or --layout wide/,
  );
  expectReturns(
    (await readScenarioFile(path, { values: "log-returns", layout: "transposed" })).returns,
    returns.flat(),
  );
  expect(await readScenarioFile(path, { values: "log-returns", layout: "wide" })).toMatchObject({
    count: 25,
    months: 15,
  });
});

test("a history of named funds is not taken for scenarios, and a bad value is named by its row and column", async () => {
  const named = [["Date", ...[..."abcdefghijklmno"].map((letter) => `fund ${letter}`)], ...labelled(monthEnd)];
  expect(await refusal(readScenarioFile(save(csv(named))))).toMatch(/no column of scenario ids.*--layout transposed/);
  expect(await refusal(readScenarioFile(save(csv(levels.with(6, levels[6].with(3, -1))))))).toMatch(
    /row 7, column 4 is "-1"/,
  );
});

test("a scenario with no values is refused, and not left out", async () => {
  const rows = [numbered("Path ", 1, 15), ...levels.map((row): Cell[] => [...row.slice(0, 4), "", ...row.slice(5)])];
  expect(await refusal(readScenarioFile(save(csv(rows))))).toMatch(/row 2, column 5 .* is empty/);
});

test("levels are read the right way round, whichever way they were saved and however they are sorted", async () => {
  const shape = [
    fc.integer({ min: 3, max: 40 }),
    fc.integer({ min: 12, max: 40 }),
    fc.string(),
    fc.boolean(),
    fc.boolean(),
  ] as const;
  const property = fc.asyncProperty(...shape, async (count, months, key, isTurned, isSorted) => {
    const paths = logReturns(count, months, key).map((path) => levelsOf(path, 4500));
    if (isSorted) paths.sort((a, b) => a[months] - b[months]);
    expect(await readScenarioFile(save(csv(isTurned ? turned(paths) : paths)))).toMatchObject({ count, months });
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test("one path of returns under more and more drift is not taken for transposed", async () => {
  const paths = returns.map((_, at) => returns[0].map((value) => value + at / 2000));
  expectReturns((await readScenarioFile(save(csv(paths)), { values: "log-returns" })).returns, paths.flat());
});

test("factors in 24 rows of 40 are a warning, and levels that run backwards are refused", async () => {
  const factors = logReturns(24, 40).map((path) => path.map(Math.exp));
  expect((await readScenarioFile(save(csv(factors)))).notes.join()).toMatch(
    /other way round, set --layout transposed. Check this/,
  );
  expect(await refusal(readScenarioFile(save(csv(returns.map((path) => levelsOf(path).reverse())))))).toMatch(
    /ran backwards/,
  );
});
