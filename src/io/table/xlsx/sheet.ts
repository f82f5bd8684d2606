import { serialDate } from "../dates.js";
import { LIMITS } from "../limits.js";
import { NumberReader } from "../numbers.js";
import type { RowVisitor } from "../row.js";
import { UNSAVED } from "../row.js";
import type { Archive, XmlHandlers } from "./archive.js";
import type { Sheet, Workbook } from "./workbook.js";

/** The columns A to XFD. */
const SHEET_COLUMNS = 16_384;
const ROWS_TO_CHECK = 1000;

/** The column of a reference such as "AB12", from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/** Whether a sheet's formulas all give 0, which some libraries save in place of the value that they cannot work out. */
export async function hasPlaceholders(archive: Archive, book: Workbook, { part }: Sheet): Promise<boolean> {
  if (!book.isLeftToCalculate) return false;
  let [rows, isFormula, isInValue, isCalculated] = [0, false, false, false];
  const handlers: XmlHandlers = {
    open(name) {
      if (name === "row") rows++;
      if (name === "c" || name === "f") isFormula = name === "f";
      isInValue = name === "v";
    },
    text(text) {
      isCalculated ||= isFormula && isInValue && Number(text) !== 0;
    },
    isDone: () => isCalculated || rows > ROWS_TO_CHECK,
  };
  await archive.parse(part, handlers, LIMITS.unpackedXlsxBytes);
  return !isCalculated;
}

/** Visits the rows of a sheet. With `isZeroUnsaved`, a formula that gives 0 counts as one with no value. */
export function scanSheet(
  archive: Archive,
  book: Workbook,
  sheet: Sheet & { readonly isZeroUnsaved?: boolean },
  notes: Set<string>,
  visit: RowVisitor,
): Promise<void> {
  const reader = new NumberReader(null, notes);
  const texts: (string | undefined)[] = [];
  const numbers = new Float64Array(SHEET_COLUMNS).fill(Number.NaN);
  const text = (at: number): string =>
    texts[at] ?? (Number.isNaN(numbers[at] ?? Number.NaN) ? "" : String(numbers[at]));
  const row = { line: 0, length: 0, numbers, text };
  let cell: Readonly<Record<string, string>> = {};
  let [column, content, isInValue, isPhonetic, isDone] = [-1, "", false, false, false];
  let [isFormula, hasValue, hasUnsaved] = [false, false, false];

  // A formula may well give an empty text.
  const isUnsaved = (): boolean =>
    isFormula &&
    (content === "" ? !hasValue || cell.t !== "str" : sheet.isZeroUnsaved === true && Number(content) === 0);
  const finishCell = (): void => {
    if ((content === "" && !isUnsaved()) || column < 0 || column >= SHEET_COLUMNS) return;
    row.length = Math.max(row.length, column + 1);
    const value = (cell.t ?? "n") === "n" ? Number(content) : Number.NaN;
    if (isUnsaved()) {
      texts[column] = UNSAVED;
      if (!hasUnsaved)
        notes.add(`Some formulas have no saved value, the first in row ${row.line}, column ${column + 1}.`);
      hasUnsaved = true;
    } else if (Number.isFinite(value)) {
      if (book.isDateStyle[Number(cell.s)]) texts[column] = serialDate(value + book.dayOffset);
      else numbers[column] = value;
    } else {
      const written = cell.t === "s" ? (book.strings[Number(content)] ?? "") : content;
      texts[column] = cell.t === "b" ? String(content === "1").toUpperCase() : written.trim();
      numbers[column] = reader.read(text(column));
    }
  };
  const open = (name: string, attributes: Readonly<Record<string, string>>): void => {
    if (name === "c") {
      cell = attributes;
      column = cell.r ? columnOf(cell.r) : column + 1;
      content = "";
      isFormula = false;
      hasValue = false;
    } else if (name === "row") {
      numbers.fill(Number.NaN, 0, row.length);
      row.line = Math.max(row.line + 1, Number(attributes.r) || 0);
      [row.length, texts.length, column] = [0, 0, -1];
      if (["1", "true"].includes(attributes.hidden)) notes.add("Hidden rows were read like any other.");
    } else if (name === "rPh") isPhonetic = true;
    isFormula ||= name === "f";
    hasValue ||= name === "v";
    isInValue = name === "v" || (name === "t" && !isPhonetic);
  };
  const close = (name: string): void => {
    isInValue = false;
    if (name === "c") finishCell();
    else if (name === "row") isDone ||= visit(row) === false;
    else if (name === "rPh") isPhonetic = false;
  };
  const gather = (piece: string): void => {
    if (isInValue) content += piece;
  };
  return archive.parse(sheet.part, { open, text: gather, close, isDone: () => isDone }, LIMITS.unpackedXlsxBytes);
}
