import { InputError } from "../../input/error.js";
import { choose, columnLabel, holdsNumbers } from "../../io/table/columns.js";
import { parseDate } from "../../io/table/dates.js";
import { ID_KEYS, keyOf, ROW_LABEL_KEYS } from "../../io/table/names.js";
import { isMissing, isNumberAt } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import type { TimeLabel } from "../../io/table/time-axis.js";
import { listed, quoted } from "../../text/wording.js";
import { orderMonths } from "./month-order.js";
import type { Request } from "./request.js";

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
  readonly key: string;
  readonly firstTime: number | null;
}

/** What tailnest stores beside the returns. */
export const REGIME_KEY = /^regimes?$/;
export const DELTA_KEY = /^deltas?$/;
const START_KEY = /^(start|initial|base|spot)(level|value|index|price)?$/;
/** With fewer columns than this and no times in their names, a table is something other than scenarios. */
const FEWEST_UNNUMBERED = 12;

function splitName(name: string): { stem: string; label: TimeLabel } | null {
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
    const group = groups.get(key) ?? { name: split.stem, key, columns: [], labels: [] };
    groups.set(key, group);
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
  return { ids, values: columns.filter((column) => column !== ids), key: "", firstTime: null };
}

/** Finds the months of a wide table, and its ids where `named` is not already their column. */
export function findMonthColumns({ table, column, optionNames }: Request, named: Column | undefined): MonthColumns {
  const { path, notes } = table;
  const series = findMonthGroups(table).filter(({ key }) => !REGIME_KEY.test(key) && !DELTA_KEY.test(key));
  const groups = series.filter(({ key, columns }) => columns.length > 1 || /^(log)?returns?$/.test(key));
  const isPickable = groups.some(({ name }) => name !== "");
  if (column !== undefined && !isPickable) notes.add(`The file has one series, so ${optionNames.column} was not used.`);
  if (groups.length === 0) return inFileOrder(table, named);

  const group = choose(path, groups, isPickable ? column : undefined, optionNames.column);
  if (ID_KEYS.some((pattern) => pattern.test(group.key))) {
    const names = listed(
      group.columns.map(({ name }) => quoted(name)),
      3,
    );
    throw new InputError(`${path}: has a column for each scenario (${names}). Give each scenario a row.`);
  }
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
  const start = others.find(({ key }) => START_KEY.test(key) && firstTime === 1);
  const leading = others.find((other) => other === table.columns[0] && other !== start);
  const unnamed = leading && startsWithIds(table, [leading, columns[0]]) ? leading : undefined;
  const ids = named ?? (hasIds ? group.columns[0] : unnamed);
  const inGroups = new Set(findMonthGroups(table).flatMap((each) => (each.columns.length > 1 ? each.columns : [])));
  const unused = others.filter((other) => other !== ids && other !== start && !inGroups.has(other));
  if (unused.length > 0) notes.add(`Left out ${listed(unused.map((other) => columnLabel(table, other)))}.`);
  if (groups.length > 1) notes.add(`The values are the series ${quoted(group.name)}.`);
  const values = [...(start ? [start] : []), ...order.map((index) => columns[index])];
  return { ids, values, key: group.key, firstTime: start ? 0 : isCounter ? null : firstTime };
}
