/** One row of a file. A reader fills the same object again for the next row, so `keepRow` what must last. */
export interface Row {
  /** The row's number as a spreadsheet shows it, from 1. */
  readonly line: number;
  /** How many cells it has, empty ones included. */
  readonly length: number;
  /** Each cell's finite number, or NaN where it holds anything else. Valid below `length`. */
  readonly numbers: Float64Array;
  /** A cell as written, without quotes or padding. It is "" when empty or past the end. */
  text(column: number): string;
}

/** Takes a row. Returning false stops the reading. */
export type RowVisitor = (row: Row) => unknown;

/** The rows of a file in one format, before any of them is taken for a title or a header. */
export interface RowSource {
  readonly format: "text" | "xlsx" | "arrow";
  /** What separates the cells of a text file. */
  readonly separator?: string;
  /** The column names, in a format that stores them apart from the rows. */
  readonly names: readonly string[] | null;
  readonly metadata: ReadonlyMap<string, string>;
  /** The sheet that is read, in a workbook, and the names of all its sheets. */
  readonly sheets?: {
    readonly chosen: string;
    readonly all: readonly string[];
    /** Whether it was taken only for being the first of several with tables. */
    readonly isOneOfSeveral: boolean;
  };
  /** Days to add to a spreadsheet's day count: old Mac workbooks count from 1904 instead of 1900. */
  readonly dayOffset?: number;
  /** What the reader decided, as sentences. It can grow during a scan. */
  readonly notes: Set<string>;
  /** Reads the file from its start. */
  scan(visit: RowVisitor): Promise<void>;
}

/** Which sheet of a workbook to read. */
export interface SheetChoice {
  /** Its name, or its number from 1. By default, the first that holds a table. */
  readonly sheet?: string;
  /** What messages call the flag or key that gives it, where there is one. */
  readonly sheetOption?: string;
}

/** The text of a workbook's cell whose formula has no saved value. */
export const UNSAVED = "=(not calculated)";

export function cellTexts(row: Row): string[] {
  return Array.from({ length: row.length }, (_, column) => row.text(column));
}

/** A lasting copy of a row, or of its first `width` cells. */
export function keepRow(row: Row, width = row.length): Row {
  const length = Math.min(width, row.length);
  const texts = Array.from({ length }, (_, column) => row.text(column));
  return { line: row.line, length, numbers: row.numbers.slice(0, length), text: (column) => texts[column] ?? "" };
}

export function isNumberAt(row: Row, column: number): boolean {
  return column < row.length && !Number.isNaN(row.numbers[column]);
}

/** The number of cells up to the last one that is not empty: 0 for a blank row. */
export function filledLength(row: Row): number {
  let length = row.length;
  while (length > 0 && !isNumberAt(row, length - 1) && row.text(length - 1) === "") length--;
  return length;
}

/** The first cell that is not empty, in a row that is not blank. */
export function firstFilled(row: Row): number {
  let column = 0;
  while (column < row.length && !isNumberAt(row, column) && row.text(column) === "") column++;
  return column;
}

/** Whether a cell is empty or holds one of the words that programs write for a missing value. */
export function isMissing(text: string): boolean {
  return /^(|nan|#?n\/?a|<na>|null|none|[.-])$/i.test(text);
}

export function hasNumber(row: Row): boolean {
  return row.numbers.subarray(0, row.length).some(Number.isFinite);
}
