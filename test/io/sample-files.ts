// Small files for the readers' tests, and the real files that are kept outside the project.

import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { strToU8, zipSync } from "fflate";
import { expect } from "vitest";
import { InputError } from "../../src/input/error.js";
import { cellTexts } from "../../src/io/table/row.js";
import { openTable } from "../../src/io/table/table.js";
import { RandomStream } from "../../src/math/random.js";
import { tempFolder } from "../support/cli.js";

export const PUBLIC_DATA = fileURLToPath(new URL("../../../shared/data/", import.meta.url));
export const hasPublicData = existsSync(PUBLIC_DATA);

export type Cell = string | number;

export function save(content: string | Uint8Array): string {
  const path = join(tempFolder(), "file");
  writeFileSync(path, content);
  return path;
}

export function csv(rows: readonly (readonly Cell[])[], separator = ",", lineEnd = "\n"): string {
  return rows.map((row) => row.join(separator) + lineEnd).join("");
}

/** A workbook of the given sheets. A Date becomes a day count in a date style. `edit` may change each part's XML. */
export function xlsx(
  sheets: Record<string, readonly (readonly (Cell | Date | null)[])[]>,
  edit = (xml: string): string => xml,
): Uint8Array {
  const strings: string[] = [];
  const cell = (value: Cell | Date | null, place: string): string => {
    if (value === null) return "";
    if (typeof value === "string") return `<c r="${place}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    if (typeof value === "number") return `<c r="${place}"><v>${value}</v></c>`;
    return `<c r="${place}" s="1"><v>${(value.getTime() - Date.UTC(1899, 11, 30)) / 86_400_000}</v></c>`;
  };
  const letters = (at: number): string =>
    (at < 26 ? "" : letters(Math.floor(at / 26) - 1)) + String.fromCharCode(65 + (at % 26));
  const parts: Record<string, string> = {};
  let [tabs, links] = ["", ""];
  for (const [at, [name, rows]] of Object.entries(sheets).entries()) {
    const body = rows.map(
      (row, y) => `<row r="${y + 1}">${row.map((value, x) => cell(value, letters(x) + (y + 1))).join("")}</row>`,
    );
    parts[`xl/worksheets/sheet${at}.xml`] = `<worksheet><sheetData>${body.join("")}</sheetData></worksheet>`;
    tabs += `<sheet name="${name}" r:id="r${at}"/>`;
    links += `<Relationship Id="r${at}" Target="worksheets/sheet${at}.xml"/>`;
  }
  parts["xl/workbook.xml"] = `<workbook><sheets>${tabs}</sheets></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] = `<Relationships>${links}</Relationships>`;
  parts["xl/styles.xml"] = '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>';
  parts["xl/sharedStrings.xml"] = `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`;
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(edit(text))])));
}

export function logReturns(count: number, months: number, key = "sample"): number[][] {
  const stream = new RandomStream([key]);
  return Array.from({ length: count }, () => Array.from({ length: months }, () => 0.005 + 0.04 * stream.normal()));
}

export function levelsOf(returns: readonly number[], start = 100): number[] {
  let level = start;
  return [start, ...returns.map((value) => (level *= Math.exp(value)))];
}

export function numbered(stem: string, first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, at) => `${stem}${first + at}`);
}

/** Holds to the precision of a float32, whose step is 1.5e-8 at 0.2. */
export function expectReturns(actual: ArrayLike<number>, expected: readonly number[]): void {
  expect(actual.length).toBe(expected.length);
  expect(expected.filter((value, at) => !(Math.abs(actual[at] - value) < 2e-8))).toEqual([]);
}

export interface WholeTable {
  readonly names: string[];
  /** Numbers where the cells are numbers, and text elsewhere. */
  readonly rows: Cell[][];
}

export async function readWhole(path: string): Promise<WholeTable> {
  const table = await openTable(path);
  const rows: Cell[][] = [];
  await table.forEachRow((row) => {
    const cells = cellTexts(row).map((text, at) => (Number.isNaN(row.numbers[at]) ? text : row.numbers[at]));
    rows.push(table.columns.map(({ index }) => cells[index] ?? ""));
  });
  return { names: table.columns.map(({ name }) => name), rows };
}

/** The message with which a reading is refused. Anything but an InputError of one line fails the test. */
export async function refusal(reading: Promise<unknown>): Promise<string> {
  const error: unknown = await reading.then(
    () => "no error",
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect((error as InputError).message).not.toContain("\n");
  return (error as InputError).message;
}
