import { InputError } from "../../input/error.js";
import { cellError } from "../../io/table/columns.js";
import { monthNumber, monthText, parseDate } from "../../io/table/dates.js";
import type { Row } from "../../io/table/row.js";
import type { Table } from "../../io/table/table.js";
import { readTimeAxis } from "../../io/table/time-axis.js";
import type { TimeColumn } from "../../io/table/time-column.js";
import { counted, listed, quoted } from "../../text/wording.js";

/** A row of a history with its month: a month number, or a count where the file has no dates. */
export interface DatedRow {
  readonly row: Row;
  readonly month: number;
}

export interface Timeline {
  /** Earliest first. */
  readonly rows: readonly DatedRow[];
  readonly isCalendar: boolean;
}

/** The month that `--from` or `--to` names. A bare year stands for its first or its last month. */
export function parseBound(text: string | undefined, flag: "--from" | "--to"): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{4}$/.test(text.trim())) return Number(text) * 12 + (flag === "--from" ? 0 : 11);
  const { dayFirst, monthFirst } = parseDate(text.trim()) ?? {};
  const date = dayFirst ?? monthFirst;
  if (!date || date.year < 100)
    throw new InputError(`${flag} is ${quoted(text)}, but must be a month such as 1956-01.`);
  if (monthFirst && monthFirst.month !== date.month) {
    throw new InputError(
      `${flag} is ${quoted(text)}, in which day and month cannot be told apart. Write it as 1956-01.`,
    );
  }
  return monthNumber(date);
}

export function orderRows(table: Table, rows: readonly Row[], time: TimeColumn | undefined): Timeline {
  if (!time) {
    table.notes.add("The file has no dates, so its rows count as consecutive months, the earliest first.");
    return { rows: rows.map((row, month) => ({ row, month })), isCalendar: false };
  }
  const labels = rows.map((row) => time.label(row));
  const { months, isCalendar, notes } = readTimeAxis(
    labels,
    time.column.key,
    (index, problem) => {
      throw cellError(table, { line: rows[index].line, text: () => labels[index].text }, time.column, problem);
    },
    table.dayOffset,
  );
  for (const note of notes) table.notes.add(note);
  if (months.some((month, at) => month < months[at - 1])) table.notes.add("The rows were sorted by date.");
  return { rows: rows.map((row, at) => ({ row, month: months[at] })).sort((a, b) => a.month - b.month), isCalendar };
}

/** Refuses a window in which a month comes twice or not at all. `from` and `to` are its ends, where given. */
export function checkSteps(
  table: Table,
  time: TimeColumn,
  { rows, isCalendar }: Timeline,
  from?: number,
  to?: number,
): void {
  const name = (month: number): string => (isCalendar ? monthText(month) : String(month));
  const twice = rows.findIndex(({ month }, at) => month === rows[at - 1]?.month);
  if (twice >= 0) {
    const problem = `row ${rows[twice - 1].row.line} is in the same month. The history must have one row a month.`;
    throw cellError(table, rows[twice].row, time.column, problem);
  }
  const [first, last] = [rows[0], rows[rows.length - 1]];
  const fenced = [{ ...first, month: (from ?? first.month) - 1 }, ...rows, { ...last, month: (to ?? last.month) + 1 }];
  const gaps = fenced.slice(1).flatMap(({ row, month }, at) => {
    const [start, end] = [fenced[at].month + 1, month - 1];
    return start > end ? [] : [{ row, text: start === end ? name(start) : `${name(start)} to ${name(end)}` }];
  });
  if (gaps.length === 0) return;
  const found = `${counted(gaps.length, "gap")}, with no row for ${listed(
    gaps.map(({ text }) => text),
    5,
  )}`;
  const advice = "Every month needs a row: add them, or move --from and --to.";
  throw cellError(table, gaps[0].row, time.column, `the dates have ${found}. ${advice}`);
}

/** Without dates, an empty row among the values is a missing month, unless all of the rows are spaced so. */
export function checkSpacing(table: Table, rows: readonly DatedRow[], commentLines: ReadonlySet<number>): void {
  // The empty rows below each row. A comment divides them into runs, of which the longest counts.
  const gaps = rows.slice(1).map(({ row }, at) => {
    let [longest, run] = [{ line: 0, length: 0 }, 0];
    for (let line = rows[at].row.line + 1; line < row.line; line++) {
      run = commentLines.has(line) ? 0 : run + 1;
      if (run > longest.length) longest = { line: line - run + 1, length: run };
    }
    return longest;
  });
  const spacing = gaps.reduce((least, { length }) => Math.min(least, length), Number.POSITIVE_INFINITY);
  const gap = gaps.find(({ length }) => length > spacing);
  if (!gap) return;
  throw new InputError(
    `${table.path}: row ${gap.line + spacing} is empty, but in a history without dates each row is a month. ` +
      "Supply its value, or remove the row if no month is missing.",
  );
}
