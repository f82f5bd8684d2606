import * as arrow from "apache-arrow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/input/error.js";
import { readHistoryFile } from "../../../src/markets/history-file/read.js";
import { readScenarioFile } from "../../../src/markets/scenario-file/read.js";
import { readLossFile } from "../../../src/pipeline/store/loss-file.js";
import { listOf, lz4File } from "../../io/arrow-samples.js";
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

/** Raise this to search for longer than the suite should take. */
const EFFORT = Number(process.env.TAILNEST_PROPERTY_EFFORT ?? 1);
const runs = (count: number): fc.Parameters<unknown> => ({ seed: 1, numRuns: count * EFFORT });

const shapes = fc.record({
  count: fc.integer({ min: 4, max: 9 }),
  months: fc.integer({ min: 24, max: 40 }),
  key: fc.string(),
  isLong: fc.boolean(),
  hasHeader: fc.boolean(),
  hasIds: fc.boolean(),
  separator: fc.constantFrom(",", ";", "\t", " "),
  hasCommas: fc.boolean(),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  hasTitle: fc.boolean(),
  hasTrailing: fc.boolean(),
  encoding: fc.constantFrom<BufferEncoding>("utf8", "utf16le", "latin1"),
});
type Shape = typeof shapes extends fc.Arbitrary<infer Value> ? Value : never;

function rowsOf({ isLong, hasHeader, hasIds, months }: Shape, paths: number[][]): Cell[][] {
  const rows = isLong
    ? paths.flatMap((path, at) => path.map((value, time) => [at + 1, time, value]))
    : paths.map((path, at) => (hasIds ? [`é${at}`, ...path] : path));
  const header = isLong ? ["Scenario", "Month", "Value"] : [...(hasIds ? ["ID"] : []), ...numbered("m", 0, months)];
  return hasHeader ? [header, ...rows] : rows;
}

function saveAs({ separator, hasCommas, lineEnd, hasTitle, hasTrailing, encoding }: Shape, rows: Cell[][]): string {
  const body = csv(rows, separator, hasTrailing ? separator + lineEnd : lineEnd);
  const title = hasTitle ? `Equity scenarios, from the 2024 set${lineEnd}${lineEnd}` : "";
  return save(Buffer.from(title + (hasCommas && separator !== "," ? body.replaceAll(".", ",") : body), encoding));
}

test("however scenarios are laid out and saved, they give the same returns", async () => {
  const writers = fc.constantFrom(
    (path: number[]) => levelsOf(path),
    (path: number[]) => levelsOf(path, 1),
    (path: number[]) => [1, ...path.map(Math.exp)],
  );
  const property = fc.asyncProperty(shapes, writers, async (shape, write) => {
    const returns = logReturns(shape.count * 2, shape.months, shape.key);
    const file = await readScenarioFile(saveAs(shape, rowsOf(shape, returns.map(write))));
    expectReturns(file.returns, returns.flat());
  });
  await fc.assert(property, runs(80));
});

test("one bad or lost value, anywhere, is refused with its row and column", async () => {
  const faults = fc.constantFrom("abc", "NaN", "0", "-3", "#DIV/0!", "Infinity", null);
  const property = fc.asyncProperty(shapes, faults, fc.nat(), fc.nat(), async (shape, fault, down, across) => {
    const rows = rowsOf(
      shape,
      logReturns(shape.count, shape.months, shape.key).map((path) => levelsOf(path)),
    );
    const row = Number(shape.hasHeader) + (down % (rows.length - Number(shape.hasHeader)));
    const column = shape.isLong ? 2 : Number(shape.hasIds) + (across % (shape.months + 1));
    const spoilt = fault === null ? rows[row].toSpliced(column, 1) : rows[row].with(column, fault);
    const message = await refusal(readScenarioFile(saveAs(shape, rows.with(row, spoilt))));
    const place = `row ${row + (shape.hasTitle ? 3 : 1)}, column ${fault === null ? rows[row].length : column + 1} `;
    expect(message).toContain(place);
  });
  await fc.assert(property, runs(120));
});

async function expectNoCrash(path: string): Promise<void> {
  const readings = [
    readScenarioFile(path).then(({ returns }) => returns),
    readLossFile(path).then(({ losses }) => losses),
    readHistoryFile(path).then(({ returns }) => returns),
  ];
  for (const result of await Promise.allSettled(readings)) {
    if (result.status === "fulfilled") expect(result.value.every(Number.isFinite)).toBe(true);
    else if (!(result.reason instanceof InputError)) throw result.reason;
    else expect(result.reason.message).toContain(path);
  }
}

test("any jumble of cells gives finite numbers or an InputError", async () => {
  const words = ["id", "scenario", "month", "year", "date", "loss", "m1", "m2", "Total", "1/2/2024", "2024-01", "x"];
  const cell = fc.constantFrom(
    ...words,
    "",
    '"',
    "#",
    "0",
    "1",
    "2",
    "100",
    "1.5",
    "-0.01",
    "1,5",
    "NaN",
    "1e308",
    "5%",
  );
  const tables = fc
    .integer({ min: 1, max: 5 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width })));
  const property = fc.asyncProperty(tables, fc.constantFrom(",", ";", " "), (rows, separator) =>
    expectNoCrash(save(csv(rows, separator))),
  );
  await fc.assert(property, runs(200));
});

const levels = logReturns(3, 6).map((path) => levelsOf(path));
const table = new arrow.Table({
  id: arrow.vectorFromArray(["a", "b", "c"]),
  levels: listOf(levels, new arrow.Float64(), "list"),
});

test.each([
  ["an Arrow stream", arrow.tableToIPC(table)],
  [
    "a compressed Arrow file",
    lz4File(new arrow.Table({ levels: listOf(Array(9).fill(levels[0]), new arrow.Float64()) })),
  ],
  ["a workbook", xlsx({ Sheet: levels })],
])("%s with bytes changed gives finite numbers or an InputError", async (_, original) => {
  const change = fc.tuple(fc.noBias(fc.nat(original.length - 1)), fc.constantFrom(0, 1, 8, 64, 127, 128, 255));
  const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), (changes) => {
    const bytes = original.slice();
    for (const [at, value] of changes) bytes[at] = value;
    return expectNoCrash(save(bytes));
  });
  await fc.assert(property, runs(80));
});
