import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { columnLabel, holdsNumbers } from "../../io/table/columns.js";
import { parseDate } from "../../io/table/dates.js";
import { keyOf, ROW_LABEL_KEYS } from "../../io/table/names.js";
import { isPlainNumber } from "../../io/table/numbers.js";
import { isMissing, isNumberAt, type Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import type { TimeLabel } from "../../io/table/time-axis.js";
import { listed, quoted } from "../../text/wording.js";
import { orderMonths } from "./month-order.js";
import { chooseFor, type Request } from "./request.js";

/** Columns whose names differ only in a time, such as m1, m2, … or the items of an Arrow list. */
export interface MonthGroup {
  /** What the names share, and its key. */
  readonly name: string;
  readonly key: string;
  readonly columns: Column[];
  readonly labels: TimeLabel[];
}

/** The columns of a wide table. */
export interface MonthColumns {
  readonly ids: Column | undefined;
  /** In order of time. */
  readonly values: readonly Column[];
  /** What their names share. */
  readonly name: string;
  readonly isOneOfSeveral: boolean;
  readonly firstTime: number | null;
  /** Other columns that need no note, such as those of the series that were not chosen. */
  readonly accounted: readonly Column[];
}

/** What tailnest stores beside the returns. */
export const REGIME_KEY = /^regimes?$/;
export const DELTA_KEY = /^deltas?$/;
const START_KEY = /^(start|initial|base|spot|today|now|current|opening)(level|value|index|price)?$/;
/** With fewer columns than this and no times in their names, a table is something other than scenarios. */
const FEWEST_UNNUMBERED = 12;

function splitName(name: string): { stem: string; label: TimeLabel } | null {
  if (isPlainNumber(name) && Number(name) >= 0) return { stem: "", label: { text: name, value: Number(name) } };
  // R puts an X before a name that starts with a digit.
  const date = name.replace(/^X(?=\d)/, "");
  if (!/^\d+([.,]\d+)?$/.test(date) && parseDate(date)) return { stem: "", label: { text: date, value: Number.NaN } };
  const parts = name.length < 200 && /^(.*?)(\d+(?:[.,]\d+)?)(\D*)$/.exec(name);
  if (!parts) return null;
  const stem = (parts[1] + parts[3]).replace(/[\s_.=#()[\]-]+$/, "");
  return { stem, label: { text: name, value: Number(parts[2].replace(",", ".")) } };
}

export function findMonthGroups({ columns }: Table): MonthGroup[] {
  const groups = new Map<string, MonthGroup>();
  for (const column of columns) {
    const split = ROW_LABEL_KEYS[0].test(column.key) ? null : splitName(column.name);
    if (!split) continue;
    const key = keyOf(split.stem);
    // The tenors 2.5 and 25 have one key.
    const identity = `${key} ${split.stem.match(/\d\.\d/g)}`;
    const group = groups.get(identity) ?? { name: split.stem, key, columns: [], labels: [] };
    groups.set(identity, group);
    group.columns.push(column);
    group.labels.push(split.label);
  }
  return [...groups.values()];
}

/** Whether the first of some columns holds ids: text, or whole numbers that do not go with the values beside them. */
function startsWithIds({ sample }: Table, [first, second]: readonly Column[]): boolean {
  if (!second) return false;
  const isText = sample.map((row) => !isNumberAt(row, first.index) && !isMissing(row.text(first.index)));
  if (isText.filter(Boolean).length > sample.length / 2) return true;
  const [starts, nexts] = [first, second].map(({ index }) => sample.map((row) => row.numbers[index]));
  if (!starts.every((start) => Number.isInteger(start) || Number.isNaN(start))) return false;
  const isApart = (start: number, at: number): boolean => !(start / nexts[at] > 0.5 && start / nexts[at] < 2);
  if (sample.length === 1) return starts[0] !== 0 && isApart(starts[0], 0);
  if (new Set(starts).size <= Math.max(1, sample.length / 2)) return false;
  const isCounting = starts.every((start, at) => start === starts[0] + at);
  return isCounting || new Set(nexts).size === 1 || starts.filter(isApart).length >= sample.length / 2;
}

/** Whether the column just before the first month's holds values that lead on to it, and so stands for time 0. */
function leadsOn({ sample }: Table, column: Column, first: Column): boolean {
  const isNear = ({ numbers }: Row): boolean => Math.abs(Math.log(numbers[column.index] / numbers[first.index])) < 0.4;
  return column.index === first.index - 1 && sample.every(isNear);
}

/** The groups of columns that could each be a series. */
export function seriesGroups(table: Table): MonthGroup[] {
  const series = findMonthGroups(table).filter(({ key }) => !REGIME_KEY.test(key) && !DELTA_KEY.test(key));
  return series.filter(({ key, columns }) => columns.length > 1 || /^(log)?returns?$/.test(key));
}

function inFileOrder(table: Table, named: Column | undefined): MonthColumns {
  const columns = table.columns.filter(
    (column) => column !== named && (!table.hasNames || holdsNumbers(table, column)),
  );
  if (table.hasNames && columns.length < FEWEST_UNNUMBERED) {
    const names = listed(table.columns.map(({ name }) => quoted(name)));
    throw new InputError(
      `${table.path}: holds no scenarios. Its columns are ${names}, but scenarios need a numbered column or a list ` +
        'item for each month, or else "scenario", "month" and value columns.',
    );
  }
  if (columns.length === 1) {
    throw new InputError(
      `${table.path}: has one column, like an index history, but scenarios need one for each month.`,
    );
  }
  if (table.hasNames) table.notes.add("The column names give no times, so each column of numbers counts as a month.");
  const ids = named ?? (startsWithIds(table, columns) ? columns[0] : undefined);
  return {
    ids,
    values: columns.filter((column) => column !== ids),
    name: "",
    isOneOfSeveral: false,
    firstTime: null,
    accounted: [],
  };
}

/** Finds the months of a wide table, and its ids where `named` is not already their column. */
export function findMonthColumns(request: Request, named: Column | undefined): MonthColumns {
  const { table, column, option } = request;
  const { path, notes } = table;
  const groups = seriesGroups(table);
  const isPickable = groups.some(({ name }) => name !== "");
  if (column !== undefined && !isPickable)
    notes.add(doubt(`The table has one series, so ${option("column")} had no effect.`));
  if (groups.length === 0) return inFileOrder(table, named);

  const group = chooseFor({ ...request, column: isPickable ? column : undefined }, groups);
  // A program that numbers every column, as R does with V1, V2, …, numbers the ids too.
  const hasIds = !named && startsWithIds(table, group.columns);
  const [columns, labels] = [group.columns.slice(Number(hasIds)), group.labels.slice(Number(hasIds))];
  const refuse = (index: number, problem: string): never => {
    const place = `${table.header ? `row ${table.header.line}, ` : ""}column ${columns[index].index + 1}`;
    throw new InputError(`${path}: ${place} is named ${quoted(columns[index].name)}, but ${problem}`);
  };
  const isList = table.format === "arrow" && columns[0].name.endsWith("]");
  const isCounter = hasIds || isList || /^(v|col|column|field)$/.test(group.key);
  const { order, firstTime } = orderMonths(labels, group.key, isCounter ? new Set() : notes, refuse);

  const members = new Set(group.columns);
  const others = table.columns.filter((other) => other !== named && !members.has(other));
  const leading = others.find((other) => other === table.columns[0] && !START_KEY.test(other.key));
  const unnamed = leading && startsWithIds(table, [leading, columns[0]]) ? leading : undefined;
  const ids = named ?? (hasIds ? group.columns[0] : unnamed);
  const accounted = findMonthGroups(table).flatMap((each) => (each.columns.length > 1 ? each.columns : []));
  const grouped = new Set(accounted);
  const isStart = (other: Column): boolean =>
    other !== ids &&
    !grouped.has(other) &&
    ((START_KEY.test(other.key) && holdsNumbers(table, other)) || leadsOn(table, other, columns[order[0]]));
  const start = firstTime === 0 ? undefined : others.find(isStart);
  if (start) notes.add(`The values at time 0 are in ${columnLabel(table, start)}.`);
  if (groups.length > 1)
    notes.add(
      `The table holds the series ${listed(
        groups.map(({ name }) => quoted(name)),
        25,
      )}.`,
    );
  const values = [...(start ? [start] : []), ...order.map((index) => columns[index])];
  const isOneOfSeveral = groups.length > 1;
  return {
    ids,
    values,
    name: group.name,
    isOneOfSeveral,
    firstTime: start ? 0 : isCounter ? null : firstTime,
    accounted,
  };
}
