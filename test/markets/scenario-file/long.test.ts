import { expect, test } from "vitest";
import { readScenarioFile, type ScenarioFileOptions } from "../../../src/markets/scenario-file/read.js";
import { RandomStream } from "../../../src/math/random.js";
import { type Cell, csv, expectReturns, levelsOf, logReturns, numbered, refusal, save } from "../../io/sample-files.js";

const returns = logReturns(11, 14);
const levels = returns.map((path) => levelsOf(path));

/** A row for each scenario, from 1, and each time from 0 to 14. */
function long(
  header: string,
  cells: (scenario: number, time: number, level: number, simple: number) => Cell[],
): Cell[][] {
  const rows = levels.flatMap((path, at) =>
    path.map((level, time) => cells(at + 1, time, level, time && level / path[time - 1] - 1)),
  );
  return header ? [[header], ...rows] : rows;
}

const plain = long("scenario,month,value", (id, time, level) => [id, time, level]);
const month = (time: number): [number, number] => [2024 + Math.floor(time / 12), (time % 12) + 1];

test.each<[string, Cell[][], ScenarioFileOptions]>([
  ["whole months", plain, {}],
  ["shuffled rows", [plain[0], ...Array.from(new RandomStream(["rows"]).permutation(165), (at) => plain[at + 1])], {}],
  ["no header", plain.slice(1), {}],
  ["names in another language", [["Lauf,Zeit,Wert"], ...plain.slice(1)], {}],
  ["numbered rows", long("id,path,t,S", (id, time, level) => [id * 100 + time, id, time, level]), {}],
  ["times in years", long("value,time,sim", (id, time, level) => [level, (time / 12).toFixed(4), id]), {}],
  ["a year and a month", long("path,Year,Month,S", (id, time, level) => [id, ...month(time), level]), {}],
  [
    "day-first dates",
    long("path,date,S", (id, time, level) => [id, `1/${month(time).toReversed().join("/")}`, level]),
    {},
  ],
  [
    "no return at time 0",
    long("path,t,r", (id, time, _, simple) => [id, time, time ? simple : "NA"]),
    { values: "returns" },
  ],
  [
    "the NAIC's price and income",
    long("Scen,TIME ,Large Cap Price ,Large Cap Income ,Small Cap Price,Small Cap Income", (id, time, _, simple) =>
      time ? [id, time, simple - 0.002, 0.002, 0.01, 0] : [id, 0, 0, 0, 0, 0],
    ),
    { column: "large cap" },
  ],
  [
    "Moody's dotted names",
    long(
      'Trial,Timestep,"ESG.Equity(US, 1).TotalReturn","ESG.Equity(US, 1).TotalReturnIndex"',
      (id, time, level, simple) => [id, time, simple, level / 100],
    ),
    { column: "ESG.Equity(US, 1).TotalReturnIndex" },
  ],
  [
    "stacked funds",
    [
      ...long("path,t,fund,S", (id, time, level) => [id, time, "US", level]),
      ...long("", (id, time) => [id, time, "EU", 100]),
    ],
    { column: "US" },
  ],
])("a long file with %s gives its scenarios in order of id", async (_, rows, options) => {
  const file = await readScenarioFile(save(csv(rows)), options);
  expect(file).toMatchObject({ count: 11, months: 14, layout: "long", ids: numbered("", 1, 11) });
  expectReturns(file.returns, returns.flat());
});

test("whole-number times count as months, with a note", async () => {
  expect((await readScenarioFile(save(csv(plain)))).notes).toContain("Whole-number time steps count as months.");
});

test.each<[string, Cell[][], RegExp]>([
  ["a missing row", plain.toSpliced(20, 1), /scenario "2" has no row for the time "4"/],
  ["a repeated row", [...plain, plain[20]], /row 167, column 2 .* scenario "2" already has/],
  [
    "a level of zero",
    plain.with(20, [2, 4, 0]),
    /row 21, column 3 \("value"\) is "0", but an index level must be above zero/,
  ],
  ["NaN", plain.with(20, [2, 4, "NaN"]), /row 21, column 3 \("value"\) is "NaN", but must be a number/],
  ["text for a time", plain.with(20, [2, "soon", 1]), /row 21, column 2 \("month"\) is "soon"/],
  ["quarters", long("path,t,S", (id, time, level) => [id, time / 4, level]), /row 3, column 2 .* 3 months earlier/],
  ["years", long("path,year,S", (id, time, level) => [id, time, level]), /count years/],
  ["days", long("path,date,S", (id, time, level) => [id, `2024-01-${time + 10}`, level]), /in the same month/],
  [
    "two funds",
    long("Scen,TIME,A Price,A Income,B", (id, time) => [id, time, 0.1, 0, 0]),
    /"A", "B". Choose one with --column/,
  ],
  ["no scenario column", [["month,a,b"], [0, 100, 100], [1, 101.5, 99]], /no column of scenario ids/],
])("a long file with %s is refused with that cause", async (_, rows, cause) => {
  expect(await refusal(readScenarioFile(save(csv(rows))))).toMatch(cause);
});
