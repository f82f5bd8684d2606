import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { isDoubt } from "../../../src/input/remarks.js";
import { openTable } from "../../../src/io/table/table.js";
import { readSeries } from "../../../src/markets/scenario-file/read.js";
import { bootstrapper } from "../../../src/markets/scenario-set/bootstrap.js";
import { withIndices } from "../../../src/markets/scenario-set/indices.js";
import { readScenarioSet, remarksOn } from "../../../src/markets/scenario-set/read.js";
import { summarise } from "../../../src/markets/scenario-set/summary.js";
import { selectScenarios } from "../../../src/markets/scenarios.js";
import {
  csv,
  expectReturns,
  hasPublicData,
  levelsOf,
  logReturns,
  PUBLIC_DATA,
  readWhole,
  refusal,
  save,
} from "../../io/sample-files.js";
import { COUNT, keysOf, longFile, MONTHS, RETURNS, SERIES, wideFile, wideRows, workbook, YIELDS } from "./samples.js";

const wide = keysOf((name) => wideFile(SERIES[name]));

test("wide files give each index's returns and each tenor's yields, negative ones too, with no warning", async () => {
  const { scenarios, ids, notes } = await readScenarioSet(wide);
  expect(scenarios).toMatchObject({
    count: COUNT,
    months: MONTHS,
    indices: ["large", "bonds"],
    curves: { tenors: [0.25, 2, 10] },
  });
  expectReturns(
    scenarios.returns,
    RETURNS.large.flatMap((path, at) => [...path, ...RETURNS.bonds[at]]),
  );
  expectReturns(
    scenarios.curves.rates,
    YIELDS[2].flatMap((path, at) => [...YIELDS[0.25][at], ...path, ...YIELDS[10][at]]),
  );
  expect([ids.at(-1), [...notes.values()].flat().filter(isDoubt)]).toEqual(["12", []]);
});

test.each(["zero", "bond-equivalent"] as const)(
  "every form of a set with %s yields gives the same bits",
  async (yieldType) => {
    const [long, book] = [longFile(), workbook()];
    const forms = [
      keysOf((column) => ({ file: long, column })),
      keysOf(() => long),
      keysOf((sheet) => ({ file: book, sheet })),
      keysOf(() => book),
      keysOf((name) => save(csv(SERIES[name]))),
      keysOf((name) =>
        save(
          csv(
            name === "bonds"
              ? [wideRows(SERIES.bonds)[0], ...wideRows(SERIES.bonds).slice(1).reverse()]
              : wideRows(SERIES[name]),
          ),
        ),
      ),
      keysOf((name) => save(csv(SERIES[name][0].map((_, month) => SERIES[name].map((path) => path[month]))))),
    ];
    const { scenarios } = await readScenarioSet({ ...wide, yieldType });
    for (const keys of forms) expect((await readScenarioSet({ ...keys, yieldType })).scenarios).toEqual(scenarios);
  },
);

test("the series of one table take one pass over it", async () => {
  const table = await openTable(longFile());
  const forEachRow = vi.fn(table.forEachRow);
  const wishes = ["large", "bonds"].map((column) => ({ column, option: String }));
  expect(await readSeries({ ...table, forEachRow }, wishes)).toHaveLength(2);
  expect(forEachRow).toHaveBeenCalledOnce();
});

test("a model's indices set the order, and its months the length", async () => {
  const { scenarios } = await readScenarioSet(wide, { indices: ["bonds", "large"], months: 10 });
  expectReturns(scenarios.returns.subarray(0, 20), [
    ...RETURNS.bonds[0].slice(0, 10),
    ...RETURNS.large[0].slice(0, 10),
  ]);
  expectReturns(scenarios.curves.rates.subarray(11, 22), YIELDS[2][0].slice(0, 11));
  expectReturns(selectScenarios(withIndices(scenarios, ["large"], "it"), [3]).returns, RETURNS.large[3].slice(0, 10));
  expect(await refusal(readScenarioSet(wide, { indices: ["large", "small"] }))).toMatch(
    /no scenarios for the market's index small/,
  );
  expect(await refusal(readScenarioSet(wide, { months: 25, shortAdvice: "Set it." }))).toMatch(
    /24 months, but 25 are needed. Set it/,
  );
});

const percent = YIELDS[10].map((path) => path.map((rate) => 100 * rate));

test("yields in percent are read where that is said", async () => {
  const { scenarios } = await readScenarioSet({
    ...wide,
    yields: { 10: { file: wideFile(percent), values: "percent" } },
  });
  expectReturns(scenarios.curves.rates, YIELDS[10].flat());
});

test.each<[string, "files" | "yields", () => string, RegExp]>([
  ["fewer scenarios", "files", () => wideFile(SERIES.bonds.slice(1)), /has 11 scenarios, but .* has 12/],
  [
    "other ids",
    "files",
    () => save(csv(wideRows(SERIES.bonds).with(3, [99, ...SERIES.bonds[2]]))),
    /has no scenario "3", unlike/,
  ],
  [
    "fewer months",
    "files",
    () => wideFile(SERIES.bonds.map((path) => path.slice(0, -2))),
    /has 22 months, but .* has 24/,
  ],
  ["yields as a fund", "files", () => wideFile(YIELDS[10]), /like yields/],
  ["yields in percent as a fund", "files", () => wideFile(percent), /all start at 2.5, like yields in percent/],
  ["levels as yields", "yields", () => wideFile(SERIES.large), /start at 100, like a fund's/],
  ["cumulative factors as yields", "yields", () => wideFile(SERIES.bonds), /start at 1, like a fund's/],
  ["returns as yields", "yields", () => wideFile(RETURNS.bonds.map((path) => [0, ...path])), /like a fund's returns/],
  ["yields in percent", "yields", () => wideFile(percent), /set scenarios.yields.10.values to percent/],
  [
    "yields with no month 0",
    "yields",
    () => save(csv(YIELDS[10].map((path) => path.slice(1)))),
    /need a value at month 0/,
  ],
  [
    "a wild yield",
    "yields",
    () => wideFile(YIELDS[10].with(4, YIELDS[10][4].with(7, 2.5))),
    /row 6, column 9 .* must be between/,
  ],
])("a set with %s is refused with the file and the cause", async (_, group, write, cause) => {
  const path = write();
  const message = await refusal(
    readScenarioSet({ ...wide, [group]: { ...wide[group], [group === "files" ? "bonds" : 10]: path } }),
  );
  expect(message).toContain(path);
  expect(message).toMatch(cause);
});

test("beside yields in percent, small ones are not taken for fractions unless that is said", async () => {
  const yields = { 2: wide.yields[2], 10: { file: wideFile(percent), values: "percent" as const } };
  expect(await refusal(readScenarioSet({ ...wide, yields }))).toMatch(/Set scenarios.yields.2.values to percent, or/);
  const said = { ...yields, 2: { file: yields[2], values: "levels" as const } };
  expect((await readScenarioSet({ ...wide, yields: said })).scenarios.curves?.tenors).toEqual([2, 10]);
});

test("a series that is named as another tenor or index is a warning, and a shared note stands once", async () => {
  const [file, at] = [longFile(), (column: string) => ({ file, column })];
  const keys = { files: { large: at("bonds"), bonds: at("large") }, yields: { 3: at("UST_3m"), 10: at("UST_10y") } };
  expect(remarksOn(await readScenarioSet({ ...keys, yieldType: "zero" })).warnings).toEqual([
    expect.stringMatching(/files.large, but the name "bonds" speaks of the index bonds/),
    expect.stringMatching(/files.bonds, but the name "large"/),
    expect.stringMatching(/yields.3, but the name "UST_3m" speaks of the 0.25-year tenor/),
  ]);
  expect(remarksOn(await readScenarioSet(wide)).notes.filter((note) => /Each row/.test(note))).toEqual([
    expect.stringMatching(/ and 4 other tables: Each row is a scenario/),
  ]);
});

test("a long file's series may be named fund, like a column of funds' names", async () => {
  const file = save(readFileSync(longFile(), "utf8").replace("large", "fund"));
  expectReturns((await readScenarioSet({ files: { fund: file } })).scenarios.returns, RETURNS.large.flat());
});

test("yields need their type, and the indices of a workbook their sheets", async () => {
  expect(await refusal(readScenarioSet({ ...wide, yieldType: undefined }))).toMatch(/yieldType is missing/);
  const book = workbook();
  expect(await refusal(readScenarioSet({ files: { us: book } }))).toMatch(/scenarios.files.us.sheet/);
});

/** A par bond's price, with zero rates linear between the tenors. */
function price(tenors: number[], zeros: ArrayLike<number>, tenor: number, coupon: number): number {
  const discount = (years: number): number => {
    const at = tenors.findIndex((each) => each >= years);
    const slope = at === 0 ? 0 : (zeros[at] - zeros[at - 1]) / (tenors[at] - tenors[at - 1]);
    return Math.exp(-years * (zeros[at] - slope * (tenors[at] - years)));
  };
  if (tenor <= 0.5) return (1 + coupon / 2) ** (2 * tenor) * discount(tenor);
  let value = discount(tenor);
  for (let years = 0.5; years <= tenor; years += 0.5) value += (coupon / 2) * discount(years);
  return value;
}

const TENORS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];

test("par yields of 2% at six months and 4% at a year give the zero rates worked by hand", () => {
  const rates = Float64Array.of(0.02, 0.04);
  bootstrapper([0.5, 1])(rates);
  expect([...rates]).toEqual(
    [2 * Math.log(1.01), -Math.log((1 - 0.02 / 1.01) / 1.02)].map((rate) => expect.closeTo(rate, 12)),
  );
  const flat = new Float64Array(3).fill(-0.01);
  bootstrapper([0.1, 0.75, 7.3])(flat);
  expect([...flat]).toEqual(Array(3).fill(expect.closeTo(2 * Math.log(0.995), 12)));
  expect(bootstrapper([29, 30])(Float64Array.of(0.001, 0.3))).toBe(1);
});

test("bootstrapped zero rates price every par bond at 1", () => {
  const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const property = fc.property(between(-0.02, 0.1), between(-0.02, 0.03), (short, slope) => {
    const pars = TENORS.map((tenor) => short + slope * -Math.expm1(-tenor / 4));
    const zeros = Float64Array.from(pars);
    expect(bootstrapper(TENORS)(zeros)).toBe(-1);
    TENORS.forEach((tenor, at) => void expect(price(TENORS, zeros, tenor, pars[at])).toBeCloseTo(1, 11));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("the summary has the figures of a case worked by hand", () => {
  const returns = Float32Array.of(0.25, -0.25, 0.5, 0, 0.125, 0.125, 0.75, 0.25, 0, 0.5, 0.125, 0.125);
  const curves = { tenors: [5], rates: Float32Array.of(0.5, 0.25, 0.5, 0.5, 0.75, 0.5) };
  const { indices, correlation, firstCurve } = summarise({
    count: 2,
    months: 2,
    indices: ["a", "b", "c"],
    returns,
    regimes: null,
    curves,
  });
  expect(indices.map(({ annualMean, annualVolatility }) => [annualMean, annualVolatility ** 2])).toEqual([
    [3, expect.closeTo(2, 12)],
    [3, expect.closeTo(1, 12)],
    [1.5, 0],
  ]);
  expect(correlation[0]).toEqual([1, expect.closeTo(0, 12), null]);
  expect(firstCurve).toEqual([{ tenor: 5, zeroRate: 0.5, annualVolatility: Math.sqrt(12 / 16) }]);
});

describe.skipIf(!hasPublicData)("the Academy's files in ../shared/data", () => {
  test("its funds make one set, with the stated figures for large caps", async () => {
    const files = Object.fromEntries(
      ["US", "SMALL", "MONEY"].map((fund) => [fund, `${PUBLIC_DATA}scenarios/airg_${fund}.csv`]),
    );
    const { indices, correlation } = summarise((await readScenarioSet({ files })).scenarios);
    expect([indices[0].annualMean / 12, indices[0].annualVolatility / Math.sqrt(12)]).toEqual([
      expect.closeTo(0.00618, 5),
      expect.closeTo(0.04356, 5),
    ]);
    expect(correlation[0][1]).toBeCloseTo(0.76, 1);
  });

  test("its one scenario of par yields is priced back at par in every month", async () => {
    const file = `${PUBLIC_DATA}scenarios/academy_one_yield_scenario.csv`;
    const yields = Object.fromEntries(
      TENORS.map((tenor, at) => [tenor, { file, column: String(at + 1), layout: "transposed" as const }]),
    );
    const files = { fund: save(csv([levelsOf(logReturns(1, 360)[0])])) };
    const { rates } = (await readScenarioSet({ files, yields, yieldType: "bond-equivalent" })).scenarios.curves;
    const errors = (await readWhole(file)).rows.flatMap((pars, month) =>
      TENORS.map((tenor, at) =>
        Math.abs(
          price(
            TENORS,
            TENORS.map((_, each) => rates[each * 361 + month]),
            tenor,
            Number(pars[at]),
          ) - 1,
        ),
      ),
    );
    expect(errors).toHaveLength(3610);
    expect(Math.max(...errors)).toBeLessThan(2e-7);
  });
});
