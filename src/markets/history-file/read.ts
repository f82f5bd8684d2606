import { InputError } from "../../input/error.js";
import { isDoubt } from "../../input/remarks.js";
import type { ValueKind } from "../../input/value-kinds.js";
import { cellError, columnLabel, hasPercentSigns, noteUnread, numberError } from "../../io/table/columns.js";
import { monthText } from "../../io/table/dates.js";
import { LIMITS } from "../../io/table/limits.js";
import { openSeries } from "../../io/table/open-series.js";
import { isMissing, isNumberAt, keepRow, type Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { findTimeColumn, type TimeColumn } from "../../io/table/time-column.js";
import { decideKind, faultIn, isLevel, logReturn } from "../../io/table/value-kind.js";
import { formatCount } from "../../text/format.js";
import { counted, flagOf, listed, quoted } from "../../text/wording.js";
import { checkPlausible } from "../plausibility.js";
import type { ReadingOptions } from "../reading.js";
import { chooseColumn, indexColumns } from "./columns.js";
import { checkSpacing, checkSteps, type DatedRow, orderRows, parseBound, type Timeline } from "./window.js";

export interface HistoryOptions extends Omit<ReadingOptions, "layout"> {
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

/** The histories of several indices, over the same months. */
export interface Histories extends Pick<History, "from" | "to" | "notes"> {
  readonly series: readonly (Pick<History, "returns" | "values"> & { readonly name: string })[];
}

async function readRows(
  table: Table,
  time: TimeColumn | undefined,
  columns: readonly Column[],
): Promise<{ rows: Row[]; commentLines: Set<number> }> {
  const rows: Row[] = [];
  const commentLines = new Set<number>();
  const used = [...columns, ...(time?.used ?? [])];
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

/** Leaves out the rows that only date an event, such as a dividend: they have no value, and their month has one. */
function withoutEvents(table: Table, { rows, isCalendar }: Timeline, columns: readonly Column[]): Timeline {
  const isEmpty = ({ row }: DatedRow): boolean =>
    columns.every(({ index }) => isMissing(row.text(index)) || /dividend|split/i.test(row.text(index)));
  const filled = new Set(rows.filter((row) => !isEmpty(row)).map(({ month }) => month));
  const events = new Set(rows.filter((row) => isEmpty(row) && filled.has(row.month)));
  const [first] = events;
  if (first) {
    const which = `${counted(events.size, "row")} with no value in a month that has one`;
    table.notes.add(`Left out ${which}, starting with row ${first.row.line}.`);
  }
  return { rows: rows.filter((row) => !events.has(row)), isCalendar };
}

/** The rows from `from` to `to`. An end that is not given is where all the columns' values start or stop. */
function cutWindow(
  table: Table,
  { rows, isCalendar }: Timeline,
  columns: readonly Column[],
  from?: number,
  to?: number,
): DatedRow[] {
  const hasValue = ({ row }: DatedRow): boolean => columns.every(({ index }) => !isMissing(row.text(index)));
  const filled = rows.filter(hasValue);
  if (filled.length === 0) {
    const lack = columns.length > 1 ? "have no month in which all have values" : "has no values";
    throw new InputError(`${table.path}: ${listed(columns.map((column) => columnLabel(table, column)))} ${lack}.`);
  }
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

async function returnsOf(
  table: Table,
  rows: readonly DatedRow[],
  column: Column,
  { values: given, allowImplausible }: HistoryOptions,
  isOneOfSeveral: boolean,
): Promise<Histories["series"][number]> {
  const { name } = column;
  const path = isOneOfSeveral ? `${table.path}, ${columnLabel(table, column)}` : table.path;
  const notes = new Set<string>();
  checkValues(table, rows, column, null);
  const values = Float64Array.from(rows, ({ row }) => row.numbers[column.index]);
  const question = {
    path,
    paths: [values],
    name,
    given,
    hasPercentSigns: hasPercentSigns(table, column),
    optionName: "--values",
  };
  const kind = decideKind(question, notes);
  checkValues(table, rows, column, kind);
  const skipped = isLevel(kind) ? 1 : 0;
  const returns = values.map((value, at) => logReturn(value, values[at - 1], kind)).slice(skipped);
  const placeOf = (_: number, month: number): string =>
    `row ${rows[month + skipped].row.line}, ${columnLabel(table, column)}`;
  const reading = { path, returns, months: returns.length, kind, isKindGiven: given !== undefined, allowImplausible };
  await checkPlausible({ ...reading, option: flagOf, placeOf }, notes);
  for (const note of notes) table.notes.add(isOneOfSeveral && isDoubt(note) ? `Column ${quoted(name)}: ${note}` : note);
  return { name: column.levels?.find((level) => !/close/i.test(level)) ?? name, returns, values: kind };
}

/** `pick` is given the column that the options name, unless that named a sheet. */
async function readColumns(
  path: string,
  options: HistoryOptions,
  pick: (table: Table, time: TimeColumn | undefined, column: string | undefined) => readonly Column[],
): Promise<Histories> {
  const [from, to] = [parseBound(options.from, "--from"), parseBound(options.to, "--to")];
  if (from !== undefined && to !== undefined && from > to) {
    throw new InputError(`--from is ${monthText(from)}, but must not be after --to, which is ${monthText(to)}.`);
  }
  const { table, column } = await openSeries(path, options.column, {
    sheet: options.sheet,
    sheetOption: "--sheet",
    isFirstOfSeveral: true,
  });
  const time = findTimeColumn(table);
  const columns = pick(table, time, column);
  table.notes.add(`The values come from ${listed(columns.map((each) => columnLabel(table, each)))}.`);
  noteUnread(table, [...columns, ...(time?.used ?? [])]);
  const { rows: allRows, commentLines } = await readRows(table, time, columns);
  const timeline = withoutEvents(table, orderRows(table, allRows, time), columns);
  const { isCalendar } = timeline;
  const rows = cutWindow(table, timeline, columns, from, to);
  if (time) checkSteps(table, time, { rows, isCalendar }, from, to);
  else checkSpacing(table, rows, commentLines);

  const read = [];
  for (const each of columns) read.push(await returnsOf(table, rows, each, options, columns.length > 1));
  // Levels give no return for their first row, so returns beside them lose theirs.
  const count = Math.min(...read.map(({ returns }) => returns.length));
  const series = read.map((each) => ({ ...each, returns: each.returns.slice(each.returns.length - count) }));
  const [first, last] = [rows[0], rows[rows.length - 1]].map(({ month }) => (isCalendar ? monthText(month) : null));
  return { series, from: first, to: last, notes: [...table.notes] };
}

/** Reads the monthly history of one index as log returns. Every month of the window must be there and sound. */
export async function readHistoryFile(path: string, options: HistoryOptions = {}): Promise<History> {
  const { series, ...window } = await readColumns(path, options, (table, time, column) => [
    chooseColumn(table, time, column),
  ]);
  return { returns: series[0].returns, values: series[0].values, ...window };
}

/** Reads the histories in the `wanted` columns, or with none, in every column of numbers. */
export function readHistories(path: string, wanted: readonly string[], options: HistoryOptions): Promise<Histories> {
  return readColumns(path, { ...options, column: undefined }, (table, time) =>
    wanted.length > 0 ? wanted.map((name) => chooseColumn(table, time, name)) : indexColumns(table, time),
  );
}
