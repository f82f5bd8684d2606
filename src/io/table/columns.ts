import { InputError } from "../../input/error.js";
import { listed, quoted } from "../../text/wording.js";
import { keyOf } from "./names.js";
import { isPlainNumber, parseNumber } from "./numbers.js";
import { isMissing, isNumberAt, type Row, UNSAVED } from "./row.js";
import type { Column, Table } from "./table.js";
import { unsavedError } from "./unsaved.js";

/** The first column whose key fits the first pattern that any fits. */
export function findColumn(table: Table, patterns: readonly RegExp[]): Column | undefined {
  if (!table.hasNames) return undefined;
  return patterns.flatMap((pattern) => table.columns.filter(({ key }) => pattern.test(key)))[0];
}

/** Whether a column holds numbers, going by the table's first rows. One with nothing in it yet may. */
export function holdsNumbers(table: Table, { index, name }: Column): boolean {
  const filled = table.sample.filter((row) => isNumberAt(row, index) || !isMissing(row.text(index)));
  if (filled.length === 0)
    return name !== "" && (!table.isSampleWhole || table.sample.some((row) => row.text(index) !== ""));
  return filled.filter((row) => isNumberAt(row, index) || row.text(index) === UNSAVED).length >= filled.length / 2;
}

export function hasPercentSigns({ sample }: Table, { index }: Column): boolean {
  return sample.some((row) => row.text(index).endsWith("%"));
}

/** A column as messages name it, such as `column 3 ("loss")`. */
export function columnLabel(table: Table, { index, name }: Column): string {
  if (table.format === "arrow") return `column ${quoted(name)}`;
  return `column ${index + 1}${name === "" ? "" : ` (${quoted(name)})`}`;
}

/** Lists the columns that a reader has not `used`, so that none is passed over in silence. */
export function noteUnread(table: Table, used: readonly (Column | undefined)[]): void {
  const read = new Set(used);
  const isBlank = ({ index, name }: Column): boolean =>
    name === "" && table.sample.every((row) => row.text(index) === "");
  const unread = table.columns.filter((column) => !read.has(column) && !isBlank(column));
  if (unread.length > 0) table.notes.add(`Left out ${listed(unread.map((column) => columnLabel(table, column)))}.`);
}

/** An error about one cell. `problem` completes "<place> is <value>, but …". */
export function cellError(table: Table, row: Pick<Row, "line" | "text">, column: Column, problem: string): InputError {
  const text = row.text(column.index);
  const place = `${table.path}: row ${row.line}, ${columnLabel(table, column)}`;
  if (text === UNSAVED) return unsavedError(place);
  return new InputError(`${place} is ${text === "" ? "empty" : quoted(text)}, but ${problem}`);
}

/** The error for a cell that must be a number and is not. */
export function numberError(table: Table, row: Pick<Row, "line" | "text">, column: Column, advice = ""): InputError {
  const text = row.text(column.index);
  const isOtherMark = !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ","));
  const problem = isOtherMark
    ? "the rest of the file does not show that mark to be decimal. Use one decimal mark and no thousands separator."
    : `must be a number.${advice}`;
  return cellError(table, row, column, problem);
}

export function numberAt(table: Table, row: Row, column: Column): number {
  if (!isNumberAt(row, column.index)) throw numberError(table, row, column);
  return row.numbers[column.index];
}

/** NaN where the cell is missing. Returns often are at time 0, and which time that is shows only once all rows are read. */
export function numberOrMissing(table: Table, row: Row, column: Column): number {
  return !isNumberAt(row, column.index) && isMissing(row.text(column.index))
    ? Number.NaN
    : numberAt(table, row, column);
}

/** An id as its owner wrote it, without the apostrophe that keeps a spreadsheet from running it as a formula. */
export function idAt(table: Table, row: Row, column: Column): string {
  const text = row.text(column.index);
  if (text === "" || text === UNSAVED) throw cellError(table, row, column, "must be an id.");
  const isProtected = table.format === "text" && /^'+[=+\-@\t\r]/.test(text) && !isPlainNumber(text.slice(1));
  return isProtected ? text.slice(1) : text;
}

/** A copy of a cell's text. V8 keeps a long slice as a view, which would hold the whole file in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text, "utf16le").toString("utf16le");
}

/** Something that `--column` can pick. */
export interface Choice {
  readonly name: string;
  /** Its column's place, from 0, where it is one column. */
  readonly index?: number;
}

/** The choice that `wanted` names, by its name or its column's number, or else the only one. */
export function choose<Option extends Choice>(
  path: string,
  choices: readonly Option[],
  wanted: string | undefined,
  optionName: string,
): Option {
  const names = listed(
    choices.map(({ name, index = 0 }) => (name === "" ? String(index + 1) : quoted(name))),
    25,
  );
  if (wanted === undefined) {
    if (choices.length === 1) return choices[0];
    throw new InputError(`${path}: has several series of values: ${names}. Choose one with ${optionName}.`);
  }
  const tests: ((choice: Option) => boolean)[] = [
    ({ name }) => name === wanted.trim(),
    ({ name }) => keyOf(name) !== "" && keyOf(name) === keyOf(wanted),
    ({ index }) => index === Number(wanted) - 1,
  ];
  const found = tests.map((test) => choices.filter(test)).find((matches) => matches.length > 0);
  if (!found) throw new InputError(`${path}: ${optionName} is ${quoted(wanted)}, but must be one of ${names}.`);
  if (found.length > 1) {
    const numbers = listed(found.map(({ index = 0 }) => String(index + 1)));
    throw new InputError(`${path}: columns ${numbers} are all named ${quoted(wanted)}. Give ${optionName} a number.`);
  }
  return found[0];
}
