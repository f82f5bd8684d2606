import { expect, test } from "vitest";
import { isDoubt } from "../../src/input/remarks.js";
import { readHistoryFile } from "../../src/markets/history-file/read.js";
import { readScenarioFile } from "../../src/markets/scenario-file/read.js";
import { csv, expectReturns, levelsOf, logReturns, numbered, refusal, save } from "../io/sample-files.js";

const returns = logReturns(20, 60);
const [first] = returns;
const history = (name: string, values: number[]): string =>
  save(csv([["date", name], ...values.map((value, at) => [`${2000 + Math.floor(at / 12)}-${(at % 12) + 1}`, value])]));
const long = (name: string, paths: number[][]): string =>
  save(
    csv([["scenario", "month", name], ...paths.flatMap((path, id) => path.map((value, time) => [id, time, value]))]),
  );
const logsFrom = (start: number): number[][] => returns.map((path) => levelsOf(path, start).map(Math.log));

test.each(["log_price", "lnS", "ln(SPX)", "LogIndex", "equity log level"])(
  "values named %s are read as logarithms",
  async (name) => {
    for (const start of [1, 123.4])
      expectReturns((await readScenarioFile(long(name, logsFrom(start)))).returns, returns.flat());
    expectReturns((await readHistoryFile(history(name, logsFrom(2345.6)[0]))).returns, first);
  },
);

test.each(["Logistics index", "LNG", "lognormal"])("values named %s are levels", async (name) => {
  expectReturns((await readHistoryFile(history(name, levelsOf(first)))).returns, first);
});

test("logarithms with no such name show themselves by their start, or by wandering as returns", async () => {
  expect(await refusal(readScenarioFile(long("S", logsFrom(100))))).toMatch(
    /logarithm of 100. Set --values log-levels/,
  );
  const [logs] = logsFrom(4567.8);
  expect(await refusal(readHistoryFile(history("S", logs)))).toMatch(/hardly move.* Set --values log-levels/);
  const rounded = history(
    "S",
    logs.map((value) => Number(value.toFixed(3))),
  );
  expect((await readHistoryFile(rounded)).notes.find(isDoubt)).toMatch(/If they are logarithms/);
  const path = long("S", logsFrom(1));
  expect(await refusal(readScenarioFile(path, { values: "log-returns" }))).toMatch(
    /wander as levels do.*--values log-levels/,
  );
  expectReturns((await readScenarioFile(path, { values: "log-levels" })).returns, returns.flat());
});

const scaled = (factor: number, from: number, to = 61): number[] =>
  levelsOf(first).map((level, at) => (at >= from && at < to ? level * factor : level));

test("a change of units or a slipped point is refused with its row, unless that is allowed", async () => {
  expect(await refusal(readHistoryFile(history("Close", scaled(0.01, 20))))).toMatch(
    /row 22, column 2 .* divides the index by/,
  );
  const path = history("Close", scaled(10, 30, 31));
  expect(await refusal(readHistoryFile(path))).toMatch(/row 32, column 2 .* multiplies .* --allow-implausible/);
  expect((await readHistoryFile(path, { allowImplausible: true })).notes.find(isDoubt)).toMatch(/^Row 32/);
  expect((await readHistoryFile(history("Close", scaled(0.5, 20)))).notes.find(isDoubt)).toMatch(/^Row 22.*a split/);
});

test("the row and column of a jump are named in each layout", async () => {
  const paths = returns.map((path) => levelsOf(path)).with(2, scaled(100, 7));
  expect(await refusal(readScenarioFile(save(csv(paths))))).toMatch(/row 3, column 8 multiplies/);
  expect(await refusal(readScenarioFile(long("S", paths), { naming: "keys" }))).toMatch(
    /row 131, column 3 .* scenarios.allowImplausible/,
  );
  expect(await refusal(readScenarioFile(save(csv(paths[0].map((_, at) => paths.map((path) => path[at]))))))).toMatch(
    /row 8, column 3 multiplies/,
  );
});

/** Cash, whose rate of about 0.3% a month drifts slowly. */
const cash = returns.map((path) => levelsOf(path, 0.003).slice(1));

test("percentages are refused as fractions, even small ones, and read as percentages", async () => {
  for (const logs of [first, cash[0], cash[0].map((rate) => rate / 10)]) {
    const path = history(
      "RF",
      logs.map((value) => 100 * Math.expm1(value)),
    );
    expect(await refusal(readHistoryFile(path, { values: "returns" }))).toMatch(/--values percent/);
    expectReturns((await readHistoryFile(path, { values: "percent" })).returns, logs);
  }
  const path = save(csv(returns.map((row) => row.map((value) => 100 * value))));
  expectReturns((await readScenarioFile(path, { values: "log-percent" })).returns, returns.flat());
  const signed = save(csv(returns.map((row) => row.map((value) => `${100 * value}%`))));
  expect(await refusal(readScenarioFile(signed, { values: "percent" }))).toMatch(
    /% signs, which already divide by 100/,
  );
});

test("levels that are out of order are refused", async () => {
  const unrelated = returns.map((path) => path.map((value) => 4500 * Math.exp(3 * value)));
  expect(await refusal(readScenarioFile(save(csv([numbered("m", 0, 59), ...unrelated]))))).toMatch(
    /correlation of -0\.[45]\d .* out of order/,
  );
});

test.each<[string, number[][]]>([
  ["cash, which is smooth", cash],
  ["a volatility of 60% a year", returns.map((path) => path.map((value) => 4.3 * (value - 0.005)))],
  ["a crash of 40%", returns.with(3, first.with(9, Math.log(0.6)))],
  ["stress paths made by hand", [-0.03, -0.01, 0.01, 0.03].map((rate) => Array(60).fill(rate).with(0, -0.7))],
])("%s passes with no warning", async (_, logs) => {
  const file = await readScenarioFile(save(csv(logs.map((path) => levelsOf(path)))));
  expect([file.count, file.notes.filter(isDoubt)]).toEqual([logs.length, []]);
});

test("a bond fund quoted near 10 is read, but logarithms under a price's name are not", async () => {
  const calm = first.map((value) => (value - 0.005) / 4);
  for (const name of ["Adj Close", "NAV", "Close"])
    expectReturns((await readHistoryFile(history(name, levelsOf(calm, 10.123456)))).returns, calm);
  expect(await refusal(readHistoryFile(history("Close", logsFrom(4567.8)[0])))).toMatch(/--values log-levels/);
});

test("small percentages that are named so are a warning, and fractions under that name are not", async () => {
  const doubts = async (factor: number) => {
    const path = history(
      "ret_pct",
      first.map((value) => factor * (value - 0.005)),
    );
    return (await readHistoryFile(path, { values: "returns" })).notes.filter(isDoubt);
  };
  expect([await doubts(3), await doubts(1)]).toEqual([[expect.stringMatching(/--values percent reads/)], []]);
});

test("weights are told from series of like names by staying the same within a scenario", async () => {
  const paths = returns.map((path) => levelsOf(path));
  const beside = (name: string, cell: (id: number, time: number) => number): string =>
    save(
      csv([
        ["scenario", "month", "S", name],
        ...paths.flatMap((path, id) => path.map((value, time) => [id, time, value, cell(id, time)])),
      ]),
    );
  for (const name of ["P", "W", "Equal weight"]) {
    expectReturns((await readScenarioFile(long(name, paths))).returns, returns.flat());
    expectReturns(
      (
        await readScenarioFile(
          beside(name, (id, time) => id - time),
          { column: "S" },
        )
      ).returns,
      returns.flat(),
    );
  }
  for (const name of ["p", "is_weight", "wts"])
    expect(await refusal(readScenarioFile(beside(name, (id) => id / 190)))).toMatch(/equally likely/);
  const wide = csv([
    ["id", "Prob. weight", ...numbered("m", 0, 60)],
    ...paths.map((path, id) => [id, id / 190, ...path]),
  ]);
  expect(await refusal(readScenarioFile(save(wide)))).toMatch(/equally likely/);
});

test("a mean or a minimum beside the columns of scenarios is left out and listed", async () => {
  const paths = returns.map((path) => levelsOf(path));
  const rows = paths[0].map((_, month) => {
    const levels = paths.map((path) => path[month]);
    return [month, ...levels, levels.reduce((sum, level) => sum + level) / 20, Math.min(...levels)];
  });
  const file = await readScenarioFile(save(csv([["month", ...numbered("s", 1, 20), "Average", "Min"], ...rows])));
  expectReturns(file.returns, returns.flat());
  expect(file.notes).toContain('Left out column 22 ("Average"), column 23 ("Min").');
});

test("returns that may be transposed are a warning under R's names, and where the term would be a century", async () => {
  for (const rows of [[numbered("V", 1, 40), ...logReturns(24, 40)], logReturns(12, 1200)]) {
    const { notes } = await readScenarioFile(save(csv(rows)), { values: "log-returns" });
    expect(notes.find(isDoubt)).toMatch(/--layout transposed/);
  }
});
