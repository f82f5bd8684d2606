import * as arrow from "apache-arrow";
import { expect, test } from "vitest";
import { readScenarioFile } from "../../../src/markets/scenario-file/read.js";
import { checkSize } from "../../../src/markets/scenario-file/request.js";
import { listOf, withMetadata } from "../../io/arrow-samples.js";
import {
  type Cell,
  csv,
  expectReturns,
  levelsOf,
  logReturns,
  numbered,
  refusal,
  save,
  xlsx,
} from "../../io/sample-files.js";

const returns = logReturns(4, 24);
const levels = returns.map((path) => levelsOf(path));
const cumulative = returns.map((path) => levelsOf(path, 1));
const factors = returns.map((path) => path.map(Math.exp));
const simple = returns.map((path) => path.map(Math.expm1));
const ids = ["007", "up", "=x", "down 2"];
const counting = ["1", "2", "3", "4"];
const withIds = (rows: number[][], names = ids): Cell[][] => rows.map((row, at) => [names[at], ...row]);
const dates = numbered("", 0, 24).map((_, at) => new Date(Date.UTC(2024, at + 1, 0)).toISOString().slice(0, 10));

test.each<[string, Cell[][], string, string[] | null]>([
  ["levels", levels, "levels", null],
  ["cumulative factors", cumulative, "levels", null],
  ["cumulative factors with no leading 1", cumulative.map((row) => row.slice(1)), "levels", null],
  ["monthly factors", factors, "factors", null],
  ["monthly factors after a 1", factors.map((row) => [1, ...row]), "factors", null],
  ["text ids and no header", withIds(levels), "levels", ids],
  ["counting ids and no header", withIds(factors, counting), "factors", counting],
  ["a header of bare numbers", [numbered("", 0, 24), ...levels], "levels", null],
  ["pandas' index", [["", ...numbered("", 0, 24)], ...withIds(levels, counting)], "levels", counting],
  ["R's names above the ids too", [numbered("V", 1, 26), ...withIds(levels, counting)], "levels", counting],
  ["a header of dates", [["Trial ", ...dates], ...withIds(levels)], "levels", ids],
  ["a header of years", [["id", ...dates.map((_, at) => (at / 12).toFixed(3))], ...withIds(levels)], "levels", ids],
  ["a named start", [["name", "Start", ...numbered("m", 1, 24)], ...withIds(levels)], "levels", ids],
  [
    "reversed columns",
    [["id", ...numbered("m", 0, 24)], ...withIds(levels)].map((row) => row.toReversed()),
    "levels",
    ids,
  ],
  ["names that say log return", [["id", ...numbered("Log return ", 1, 24)], ...withIds(returns)], "log-returns", ids],
])("a wide file of %s needs no option", async (_, rows, values, expectedIds) => {
  for (const content of [csv(rows), xlsx({ Sheet: rows })]) {
    const file = await readScenarioFile(save(content));
    expect(file).toMatchObject({ count: 4, months: 24, layout: "wide", values, ids: expectedIds, regimes: null });
    expectReturns(file.returns, returns.flat());
  }
});

test("returns are refused until the flag or the key says which kind they are", async () => {
  const path = save(csv(simple.map((row) => [0, ...row])));
  expect(await refusal(readScenarioFile(path))).toMatch(/--values returns or --values log-returns/);
  expect(await refusal(readScenarioFile(path, { naming: "keys" }))).toMatch(/scenarios.values returns/);
  expectReturns((await readScenarioFile(path, { values: "returns" })).returns, returns.flat());
});

test("percentages need their signs", async () => {
  const percent = (sign: string): string => save(csv(simple.map((row) => row.map((value) => value * 100 + sign))));
  expectReturns((await readScenarioFile(percent("%"), { values: "returns" })).returns, returns.flat());
  expect(await refusal(readScenarioFile(percent(""), { values: "log-returns" }))).toMatch(/percentages/);
});

test("numbers that could be levels or factors are not guessed at", async () => {
  const moneyMarket = returns.map((path) =>
    levelsOf(
      path.map((value) => value / 1000),
      1.002,
    ),
  );
  for (const content of ["1,1.02,0.99\n1,0.97,1.01\n", csv(moneyMarket)]) {
    expect(await refusal(readScenarioFile(save(content)))).toMatch(/--values levels or --values factors/);
  }
});

test("an option that the numbers speak against is followed, with a warning", async () => {
  const { notes } = await readScenarioFile(save(csv(factors)), { values: "levels" });
  expect(notes.join(" ")).toMatch(/Check this: they look like monthly growth factors/);
});

test("longer scenarios are cut with a note, and shorter ones are refused", async () => {
  const path = save(csv(levels));
  const file = await readScenarioFile(path, { months: 12 });
  expectReturns(
    file.returns,
    returns.flatMap((row) => row.slice(0, 12)),
  );
  expect(file.notes).toContain("The scenarios were cut from 24 months to the first 12.");
  expect(await refusal(readScenarioFile(path, { months: 25 }))).toMatch(/have 24 months, but 25 are needed/);
});

test("the mean and the standard deviation are those of the log returns", async () => {
  const file = await readScenarioFile(save("0.25,-0.25\n0.5,0\n"), { values: "log-returns" });
  expect([file.meanLogReturn, file.sdLogReturn]).toEqual([0.125, Math.sqrt(0.3125 / 3)]);
});

test.each<[string, Cell[][], RegExp]>([
  [
    "quarters",
    [
      ["id", 0, 3, 6],
      ["a", 100, 101, 102],
    ],
    /row 1, column 3 .* 3 months earlier. The time step must be one month/,
  ],
  [
    "years",
    [
      ["id", "Year 0", "Year 1"],
      ["a", 100, 101],
    ],
    /count years/,
  ],
  [
    "two funds",
    [
      ["id", "US_0", "US_1", "EU_0", "EU_1"],
      ["a", 100, 101, 100, 99],
    ],
    /"US", "EU". Choose one with --column/,
  ],
  ["a repeated id", withIds(levels, ["a", "b", "a", "c"]), /row 3, column 1 is "a", but row 1 has that id too/],
  ["too many months", logReturns(2, 1201).map((path) => levelsOf(path)), /1,201 months, but the limit is 1,200/],
])("a wide file with %s is refused with that cause", async (_, rows, cause) => {
  expect(await refusal(readScenarioFile(save(csv(rows))))).toMatch(cause);
});

test("the limits are 2,000,000 scenarios and 400,000,000 values", () => {
  checkSize("file", 1, 2_000_000, 200);
  expect(() => checkSize("file", 9, 2_000_001, 1)).toThrow(/row 9 passes the limit of 2,000,000 scenarios/);
  expect(() => checkSize("file", 9, 2_000_000, 201)).toThrow(/400,000,000 values/);
});

const regimes = returns.map((path) => path.map((value) => Number(value < 0)));
const scenario = arrow.makeVector(Int32Array.of(0, 1, 2, 3));
const stored = { scenario, returns: listOf(returns, new arrow.Float32()) };
const extras = { regimes: listOf(regimes, new arrow.Uint8()), deltas: stored.returns, loss: scenario };
const own = { kind: "dataset", formatVersion: 1, settings: {} };
const exported = [
  ["scenario", "id", ...["log_return_", "regime_", "delta_"].flatMap((stem) => numbered(stem, 1, 24)), "loss"],
  ...returns.map((row, at) => [at, ids[at].replace("=", "'="), ...row, ...regimes[at], ...row, 1.5]),
];

test.each([
  [
    "a dataset",
    arrow.tableToIPC(withMetadata(new arrow.Table({ ...stored, ...extras, id: arrow.vectorFromArray(ids) }), own)),
    ids,
    true,
  ],
  ["imported scenarios", arrow.tableToIPC(withMetadata(new arrow.Table(stored), own)), null, false],
  ["a dataset without its metadata", arrow.tableToIPC(new arrow.Table({ ...stored, ...extras })), null, true],
  ["an export", csv(exported), ids, true],
  ["an export without ids", csv(exported.map((row) => row.toSpliced(1, 1))), null, true],
])(
  "%s of tailnest's own reads with no option, keeping ids and regimes",
  async (_, content, expectedIds, hasRegimes) => {
    const file = await readScenarioFile(save(content), { months: 20 });
    expect([...file.returns]).toEqual(returns.flatMap((row) => row.slice(0, 20).map(Math.fround)));
    expect(file.ids).toEqual(expectedIds);
    expect(file.regimes && [...file.regimes]).toEqual(hasRegimes ? regimes.flatMap((row) => row.slice(0, 20)) : null);
  },
);

test("a newer format is refused, and another program's list of returns is not taken for log returns", async () => {
  const newer = withMetadata(new arrow.Table(stored), { ...own, formatVersion: 2 });
  expect(await refusal(readScenarioFile(save(arrow.tableToIPC(newer))))).toMatch(/format version 2.*Upgrade/);
  expect(await refusal(readScenarioFile(save(arrow.tableToIPC(new arrow.Table(stored)))))).toMatch(/--values returns/);
});

test("a null in an Arrow list is refused with its row and item", async () => {
  const table = new arrow.Table({
    levels: listOf(
      [
        [100, 101, 102],
        [100, 99, null],
      ],
      new arrow.Float64(),
      "list",
    ),
  });
  expect(await refusal(readScenarioFile(save(arrow.tableToIPC(table))))).toMatch(
    /row 2, column "levels\[3\]" is empty/,
  );
});

test.each<[string, Cell[]]>([
  ["named Today", ["Today", ...numbered("", 1, 24)]],
  ["named anything", ["Heute", ...numbered("m", 1, 24)]],
  ["in numpy's notation", numbered("", 0, 24).map((month) => Number(month).toExponential(6).replace("+", "+0"))],
])("time 0 is kept under a header that has it %s", async (_, header) => {
  expectReturns((await readScenarioFile(save(csv([header, ...levels])))).returns, returns.flat());
});

test("unequal weights are refused, and equal ones are listed as unread", async () => {
  const weighted = (weights: number[]) =>
    save(csv([["id", "Probability", ...numbered("", 0, 24)], ...levels.map((row, at) => [at, weights[at], ...row])]));
  expect(await refusal(readScenarioFile(weighted([0.2, 0.2, 0.3, 0.3])))).toMatch(/row 4, column 2 .* equally likely/);
  expect((await readScenarioFile(weighted(Array(4).fill(0.25)))).notes).toContain('Left out column 2 ("Probability").');
});
