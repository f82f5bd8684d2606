import { InputError } from "../../input/error.js";
import { cellError, choose, columnLabel, holdsNumbers, numberError } from "../../io/table/columns.js";
import { monthText } from "../../io/table/dates.js";
import { LIMITS } from "../../io/table/limits.js";
import { ROW_LABEL_KEYS } from "../../io/table/names.js";
import { isMissing, isNumberAt, keepRow, type Row } from "../../io/table/row.js";
import { type Column, openTable, type Table } from "../../io/table/table.js";
import { findTimeColumn, type TimeColumn } from "../../io/table/time-column.js";
import { decideKind, faultIn, logReturn, type ValueKind } from "../../io/table/value-kind.js";
import { formatCount } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import { checkSpacing, checkSteps, type DatedRow, orderRows, parseBound, type Timeline } from "./window.js";

export interface HistoryOptions {
  /** The column of the index, where the file has several. */
  readonly column?: string;
  /** What its numbers are. Needed only where the file leaves that open. */
  readonly values?: ValueKind;
  /** The first and last months of the rows to use, such as "1956-01". */
  readonly from?: string;
  readonly to?: string;
}

export interface History {
  /** Monthly log returns, the earliest first. Levels give one fewer than there are rows. */
  readonly returns: Float64Array;
  readonly values: ValueKind;
  /** The months of the first and last rows used, or null where the file has no dates. */
  readonly from: string | null;
  readonly to: string | null;
  readonly notes: string[];
}

function chooseColumn(table: Table, time: TimeColumn | undefined, wanted: string | undefined): Column {
  const isRowLabel = ({ key }: Column): boolean => table.hasNames && ROW_LABEL_KEYS[0].test(key);
  const free = table.columns.filter((column) => !time?.used.includes(column) && !isRowLabel(column));
  const numeric = free.filter((column) => holdsNumbers(table, column));
  if (numeric.length === 0) throw new InputError(`${table.path}: has no column of numbers beside its dates.`);
  const column = choose(table.path, numeric, wanted, "--column");
  table.notes.add(`The values come from ${columnLabel(table, column)}.`);
  return column;
}

async function readRows(
  table: Table,
  time: TimeColumn | undefined,
  column: Column,
): Promise<{ rows: Row[]; commentLines: Set<number> }> {
  const rows: Row[] = [];
  const commentLines = new Set<number>();
  const used = [column, ...(time?.used ?? [])];
  const width = Math.max(...used.map(({ index }) => index)) + 1;
  const keep = (row: Row): void => {
    // Another column may run on below the history.
    if (time && used.every(({ index }) => row.text(index) === "")) return;
    if (rows.push(keepRow(row, width)) <= LIMITS.times) return;
    const limit = `the limit of ${formatCount(LIMITS.times)} rows`;
    throw new InputError(`${table.path}: row ${row.line} passes ${limit}. A history has one row a month.`);
  };
  await table.forEachRow(keep, ({ line }) => commentLines.add(line));
  return { rows, commentLines };
}

/** The rows from `from` to `to`. An end that is not given is where the column's values start or stop. */
function cutWindow(
  table: Table,
  { rows, isCalendar }: Timeline,
  column: Column,
  from?: number,
  to?: number,
): DatedRow[] {
  const hasValue = ({ row }: DatedRow): boolean => !isMissing(row.text(column.index));
  const filled = rows.filter(hasValue);
  if (filled.length === 0) throw new InputError(`${table.path}: ${columnLabel(table, column)} has no values.`);
  if (!isCalendar && (from ?? to) !== undefined) {
    throw new InputError(`${table.path}: has no dates, so --from and --to cannot be used.`);
  }
  const [first, last] = [filled[0].month, filled[filled.length - 1].month];
  const span = isCalendar ? `run from ${monthText(first)} to ${monthText(last)}` : "do not fill the column";
  const window = rows.filter(({ month }) => month >= (from ?? first) && month <= (to ?? last));
  if (!window.some(hasValue)) {
    throw new InputError(`${table.path}: has no values between --from and --to. Its values ${span}.`);
  }
  const empty = rows.filter(({ month }) => (from === undefined && month < first) || (to === undefined && month > last));
  if (empty.length > 0)
    table.notes.add(`The values ${span}, so ${counted(empty.length, "row")} with none went unused.`);
  return window;
}

function checkValues(table: Table, window: readonly DatedRow[], column: Column, kind: ValueKind | null): void {
  const faulty = window.filter(({ row }) =>
    kind ? faultIn(row.numbers[column.index], kind) !== null : !isNumberAt(row, column.index),
  );
  if (faulty.length === 0) return;
  const [{ row }, last] = [faulty[0], faulty[faulty.length - 1]];
  const more = faulty.length > 1 ? ` The window has ${faulty.length} such rows, up to row ${last.row.line}.` : "";
  const advice = `${more} Supply the missing values, or move --from and --to.`;
  if (!kind) throw numberError(table, row, column, advice);
  throw cellError(table, row, column, `${faultIn(row.numbers[column.index], kind)}${advice}`);
}

/** Reads the monthly history of one index as log returns. Every month of the window must be there and sound. */
export async function readHistoryFile(path: string, options: HistoryOptions = {}): Promise<History> {
  const [from, to] = [parseBound(options.from, "--from"), parseBound(options.to, "--to")];
  if (from !== undefined && to !== undefined && from > to) {
    throw new InputError(`--from is ${monthText(from)}, but must not be after --to, which is ${monthText(to)}.`);
  }
  const table = await openTable(path);
  const time = findTimeColumn(table);
  const column = chooseColumn(table, time, options.column);
  const { rows: allRows, commentLines } = await readRows(table, time, column);
  const timeline = orderRows(table, allRows, time);
  const { isCalendar } = timeline;
  const rows = cutWindow(table, timeline, column, from, to);
  if (time) checkSteps(table, time, { rows, isCalendar }, from, to);
  else checkSpacing(table, rows, commentLines);
  checkValues(table, rows, column, null);

  const values = Float64Array.from(rows, ({ row }) => row.numbers[column.index]);
  const question = { path, paths: [values], key: column.key, given: options.values, optionName: "--values" };
  const kind = decideKind(question, table.notes);
  checkValues(table, rows, column, kind);
  const returns = values.map((value, at) => logReturn(value, values[at - 1], kind)).slice(kind === "levels" ? 1 : 0);
  const [first, last] = [rows[0], rows[rows.length - 1]].map(({ month }) => (isCalendar ? monthText(month) : null));
  return { returns, values: kind, from: first, to: last, notes: [...table.notes] };
}
