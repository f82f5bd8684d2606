import { InputError } from "../../../input/error.js";
import { listed, quoted } from "../../../text/wording.js";
import { serialDate } from "../dates.js";
import { LIMITS } from "../limits.js";
import { NumberReader } from "../numbers.js";
import type { RowSource, RowVisitor } from "../row.js";
import { type Archive, withArchive } from "./archive.js";
import { readWorkbook, type Sheet, type Workbook } from "./workbook.js";

/** The columns A to XFD. */
const SHEET_COLUMNS = 16_384;
const ROWS_TO_COMPARE = 60;

/** The column of a reference such as "AB12", from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

function scanSheet(
  archive: Archive,
  book: Workbook,
  sheet: Sheet,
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

  const finishCell = (): void => {
    if (content === "" || column < 0 || column >= SHEET_COLUMNS) return;
    row.length = Math.max(row.length, column + 1);
    const value = (cell.t ?? "n") === "n" ? Number(content) : Number.NaN;
    if (Number.isFinite(value)) {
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
    } else if (name === "row") {
      numbers.fill(Number.NaN, 0, row.length);
      row.line = Math.max(row.line + 1, Number(attributes.r) || 0);
      [row.length, texts.length, column] = [0, 0, -1];
    } else if (name === "rPh") isPhonetic = true;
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

/** The first sheet that holds a table, as opposed to a cover or notes with a few numbers. */
async function chooseSheet(path: string, archive: Archive, book: Workbook, notes: Set<string>): Promise<Sheet> {
  const { sheets } = book;
  if (sheets.length === 0) throw new InputError(`${path}: this workbook has no visible sheet.`);
  if (sheets.length === 1) return sheets[0];
  const counts: number[] = [];
  for (const sheet of sheets) {
    let [count, rows] = [0, 0];
    await scanSheet(archive, book, sheet, new Set(), (row) => {
      count += row.numbers.subarray(0, row.length).filter(Number.isFinite).length;
      return ++rows < ROWS_TO_COMPARE;
    });
    counts.push(count);
  }
  const chosen = sheets[counts.findIndex((count) => count >= Math.max(...counts) / 4)];
  const others = listed(sheets.filter((sheet) => sheet !== chosen).map(({ name }) => quoted(name)));
  notes.add(`Read the sheet ${quoted(chosen.name)}, the first with a table, and not ${others}.`);
  return chosen;
}

/** The rows of one sheet of an xlsx workbook. A formula gives the value that was saved with it. */
export function openXlsx(path: string): Promise<RowSource> {
  return withArchive(path, async (opened) => {
    const notes = new Set<string>();
    const book = await readWorkbook(path, opened);
    const sheet = await chooseSheet(path, opened, book, notes);
    const scan = (visit: RowVisitor): Promise<void> =>
      withArchive(path, (archive) => scanSheet(archive, book, sheet, notes, visit));
    return { format: "xlsx", names: null, metadata: new Map(), notes, scan };
  });
}
