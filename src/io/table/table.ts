import { InputError } from "../../input/error.js";
import { formatCount } from "../../text/format.js";
import { counted, quoted } from "../../text/wording.js";
import { firstTableOf } from "./first-table.js";
import { footerTest, isSummary } from "./footers.js";
import { openRows } from "./formats.js";
import { findOutline } from "./header.js";
import { commentedHeader, stackedHeader } from "./header-stack.js";
import { LIMITS } from "./limits.js";
import { keyOf } from "./names.js";
import type { Row, RowSource, RowVisitor, SheetChoice } from "./row.js";
import { cellTexts, filledLength, firstFilled, hasNumber, isNumberAt, keepRow } from "./row.js";
import { requireSaved } from "./unsaved.js";

export interface Column {
  /** Its place in a row, from 0. */
  readonly index: number;
  /** As written, or "" where it has none. */
  readonly name: string;
  /** The name in the form to compare by. */
  readonly key: string;
  /** The parts of its name, under a header of several rows. */
  readonly levels?: readonly string[];
}

/** A table in a CSV, TSV, space-separated, xlsx or Arrow file. It holds no open file, and can be read again. */
export interface Table extends Pick<RowSource, "format" | "metadata" | "notes" | "sheets" | "dayOffset"> {
  /** What messages call it: its file, and its sheet where there are several. */
  readonly path: string;
  /** The row of names, or null where there is none or the format stores names apart. */
  readonly header: Row | null;
  readonly hasNames: boolean;
  readonly columns: readonly Column[];
  /** The rows above the header, such as a title. */
  readonly preamble: readonly Row[];
  /** The first rows of data, at least one, from which to work out what the columns hold. */
  readonly sample: readonly Row[];
  readonly isSampleWhole: boolean;
  /** Streams the rows of data, each checked to be as wide as the table. `onComment` gets the comments among them. */
  forEachRow(visit: RowVisitor, onComment?: (row: Row) => void): Promise<void>;
}

const SAMPLE = { rows: 1000, cells: 100_000, fewestRows: 20 };

/** An id or a column's name may start with "#" too. `width` is how many cells the rows around it fill. */
function isComment(row: Row, { separator }: RowSource, width = 0): boolean {
  if (isNumberAt(row, 0) || !/^#([\s#]|$)/.test(row.text(0))) return false;
  // Spaces split a comment into words and numbers, so only a cell that quotes held together is an id.
  if (separator === " ") return !/\s/.test(row.text(0));
  const length = filledLength(row);
  if (length > 1 && (length === width || row.text(0) === "#")) return false;
  return !row.numbers.subarray(0, length).some(Number.isFinite);
}

async function readFirstRows(path: string, source: RowSource): Promise<{ rows: Row[]; isSampleWhole: boolean }> {
  const rows: Row[] = [];
  let comment: Row | undefined;
  let [cells, width] = [0, 0];
  let isSampleWhole = true;
  await source.scan((row) => {
    if (row.length > LIMITS.columns) {
      const sizes = `${formatCount(row.length)} cells, but the limit is ${formatCount(LIMITS.columns)}`;
      throw new InputError(`${path}: row ${row.line} has ${sizes}.`);
    }
    if (source.names === null && filledLength(row) === 0) return true;
    if (source.names === null && isComment(row, source, width)) {
      comment = keepRow(row);
      return true;
    }
    width = filledLength(row);
    if (source.format === "text" && rows.length === 0 && hasNumber(row)) {
      const own = commentedHeader(row, width, source.separator);
      const header = own ?? (comment && commentedHeader(comment, width, source.separator));
      if (header) rows.push(header);
      if (own) return true;
    }
    rows.push(keepRow(row));
    cells += row.length;
    isSampleWhole = rows.length < SAMPLE.fewestRows || (rows.length < SAMPLE.rows && cells < SAMPLE.cells);
    return isSampleWhole;
  });
  return { rows, isSampleWhole };
}

function toColumns(names: readonly string[], levels?: readonly (readonly string[])[]): Column[] {
  return names.map((name, index) => ({ index, name: name.trim(), key: keyOf(name), levels: levels?.[index] }));
}

function columnNames(source: RowSource, header: Row | null, data: readonly Row[], width: number): string[] {
  if (!header) return Array<string>(width).fill("");
  const names = cellTexts(header);
  const isBlankSeparated = source.separator === " " || source.separator === "\t";
  const hasLabels = data.every((row, at) => row.length >= width && row.text(0) !== data[at + 1]?.text(0));
  if (isBlankSeparated && hasLabels && names.length === width - 1) {
    source.notes.add(
      "The header has one name too few, so the first column was taken for row labels, as R writes them.",
    );
    return ["", ...names];
  }
  // Cells of a text file beyond its header are a fault: they may be the halves of numbers with decimal commas.
  const covered = source.format === "text" ? Math.min(width, names.length) : width;
  return Array.from({ length: Math.max(covered, filledLength(header)) }, (_, at) => names[at] ?? "");
}

function explainNoData(path: string, rows: readonly Row[]): InputError {
  requireSaved(path, rows);
  for (const row of rows) {
    const column = cellTexts(row).findIndex((text) => /^-?\d{1,3},\d{3}$/.test(text));
    if (column < 0) continue;
    const cell = `row ${row.line}, column ${column + 1} is ${quoted(row.text(column))}`;
    return new InputError(`${path}: ${cell}, and no number shows whether that comma is decimal. Write 1.234 or 1234.`);
  }
  const row = rows[Math.min(1, rows.length - 1)];
  return new InputError(`${path}: has no rows of numbers. Row ${row.line} is ${quoted(cellTexts(row).join(" "))}.`);
}

async function scanData(
  path: string,
  source: RowSource,
  { headerLine, from, width }: { headerLine: number; from: number; width: number },
  visit: RowVisitor,
  onComment?: (row: Row) => void,
): Promise<void> {
  const take = (row: Row): unknown => {
    // A workbook leaves out the empty cells at the end of a row.
    const isShort = row.length < width && source.format === "text";
    if (!isShort && (row.length <= width || filledLength(row) <= width)) return visit(row);
    const length = isShort ? row.length : filledLength(row);
    const cell = isShort ? `column ${length + 1} is missing` : `column ${length} is ${quoted(row.text(length - 1))}`;
    const sizes = `the row has ${counted(length, "cell")}, but must have ${formatCount(width)}`;
    throw new InputError(`${path}: row ${row.line}, ${cell}: ${sizes}.`);
  };
  const isFooter = footerTest(width);
  let footers: Row[] = [];
  let keptSummary: Row | undefined;
  let isStopped = false;
  let [comments, firstComment] = [0, ""];
  await source.scan((row) => {
    if (row.line <= headerLine) return true;
    if (isComment(row, source, row.line < from ? 0 : width)) {
      if (comments++ === 0) firstComment = `row ${row.line}, ${quoted(cellTexts(row).join(" ").trim())}`;
      onComment?.(row);
      return true;
    }
    if (row.line < from || (!isNumberAt(row, 0) && filledLength(row) === 0)) return true;
    if (isFooter(row) && footers.length < SAMPLE.fewestRows) return footers.push(keepRow(row));
    if (footers.length > 0) {
      keptSummary ??= footers.find(isSummary);
      isStopped = footers.some((held) => take(held) === false);
      footers = [];
    }
    isStopped ||= take(row) === false;
    return !isStopped;
  });
  if (comments > 0 && !isStopped) {
    source.notes.add(`Left out ${counted(comments, "comment")} marked with "#", starting with ${firstComment}.`);
  }
  const place = (row: Row): string => `row ${row.line}, ${quoted(row.text(firstFilled(row)))},`;
  if (keptSummary) source.notes.add(`Kept ${place(keptSummary)} as data follows it. Remove it if it is a summary.`);
  for (const row of footers) source.notes.add(`Left out ${place(row)} below the table.`);
}

export interface TableOptions extends SheetChoice {
  /** Whether a second table, under a title of its own, ends the first. Otherwise its title is a faulty row. */
  readonly isFirstOfSeveral?: boolean;
}

/** Opens a table: finds its format, its header and its first rows. */
export async function openTable(file: string, options: TableOptions = {}): Promise<Table> {
  const whole = await openRows(file, options);
  const source = options.isFirstOfSeveral ? await firstTableOf(whole) : whole;
  const { format, metadata, notes, names, sheets, dayOffset } = source;
  const path = sheets && sheets.all.length > 1 ? `${file}, sheet ${quoted(sheets.chosen)}` : file;
  const { rows, isSampleWhole } = await readFirstRows(path, source);
  const common = { path, format, metadata, notes, sheets, dayOffset, isSampleWhole };
  if (rows.length === 0) throw new InputError(`${path}: has no rows.`);
  if (names?.length === 0) throw new InputError(`${path}: has no columns.`);
  if (names) {
    const columns = toColumns(names);
    return { ...common, header: null, hasNames: true, columns, preamble: [], sample: rows, forEachRow: source.scan };
  }
  const outline = findOutline(rows);
  if (!outline) throw explainNoData(path, rows);
  const { width, firstSound } = outline;
  const stack = stackedHeader(rows.slice(0, firstSound), width);
  const { header, firstData } = stack ? { header: stack.header, firstData: firstSound } : outline;
  requireSaved(
    path,
    rows.slice(0, firstData).filter((row) => filledLength(row) >= width),
  );
  const body = rows.slice(firstData);
  const sample = body.slice(0, Math.max(0, body.map(footerTest(width)).lastIndexOf(false)) + 1);
  const all = toColumns(columnNames(source, header, sample, width), stack?.levels);
  const margin = all.findIndex(({ index, name }) => name !== "" || sample.some((row) => row.text(index) !== ""));
  const preamble = rows.slice(0, firstData).filter((row) => row !== header && !stack?.rows.includes(row));
  if (preamble.length > 0) {
    const first = quoted(preamble[0].text(firstFilled(preamble[0])));
    notes.add(`Left out ${counted(preamble.length, "row")} of text above the data, starting with ${first}.`);
  }
  const extent = { headerLine: header?.line ?? 0, from: sample[0].line, width: all.length };
  const forEachRow: Table["forEachRow"] = (visit, onComment) => scanData(path, source, extent, visit, onComment);
  return { ...common, header, hasNames: header !== null, columns: all.slice(margin), preamble, sample, forEachRow };
}
