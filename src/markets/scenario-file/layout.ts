import { InputError } from "../../input/error.js";
import { columnLabel, findColumn } from "../../io/table/columns.js";
import { ID_KEYS, ROW_LABEL_KEYS } from "../../io/table/names.js";
import { isNumberAt } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { findTimeColumn, holdsDates, type TimeColumn, timeColumnOf } from "../../io/table/time-column.js";
import { findMonthGroups } from "./month-columns.js";
import { findTransposed, type Transposed } from "./orientation.js";
import { hasOwnMetadata } from "./own-format.js";
import type { Request } from "./request.js";

export type Layout =
  | Transposed
  | { readonly layout: "wide"; readonly ids: Column | undefined }
  | { readonly layout: "long"; readonly ids: Column; readonly time: TimeColumn };

/** A long table has a few funds. A table with more columns than this has one for each month. */
const MOST_UNNAMED_COLUMNS = 12;

function cellsOf({ sample }: Table, { index }: Column): string[] {
  return sample.map((row) => row.text(index));
}

function isLabels({ sample }: Table, { index }: Column): boolean {
  return sample.every((row) => !isNumberAt(row, index) || Number.isInteger(row.numbers[index]));
}

/** Whether a column counts 0, 1, 2, … or holds dates, with no help from its name. */
function countsTime(table: Table, column: Column): boolean {
  const values = table.sample.map((row) => row.numbers[column.index]);
  const isMonths = (value: number): boolean => Math.abs(value * 12 - Math.round(value * 12)) < 0.01;
  const isCount = values.every((value) => value >= 0 && isMonths(value)) && values.some((value) => value <= 1);
  return isCount || holdsDates(table, column);
}

/** The scenario and time columns of a long table whose names do not give both away: the first two, in either order. */
function guessLong(table: Table, ids: Column | undefined, time: TimeColumn | undefined): Layout | null {
  const columns = table.columns.filter(({ key }) => !table.hasNames || !ROW_LABEL_KEYS[0].test(key));
  if (columns.length < 3 || columns.length > MOST_UNNAMED_COLUMNS) return null;
  const [first, second] = columns;
  const idColumn = ids ?? (time?.column === first ? second : first);
  const timeColumn = time?.column ?? (idColumn === first ? second : first);
  if (idColumn === timeColumn || !isLabels(table, idColumn) || !(time || countsTime(table, timeColumn))) return null;
  const [names, times] = [cellsOf(table, idColumn), cellsOf(table, timeColumn)];
  const pairs = new Set(names.map((name, at) => `${name}\n${times[at]}`));
  const isRepeated = new Set(names).size < names.length && new Set(times).size > 1;
  const isFirstTime = !table.isSampleWhole && columns.length === 3 && new Set(times).size === 1;
  if (pairs.size < names.length * 0.9 || !(isRepeated || isFirstTime)) return null;
  table.notes.add(`Scenarios are in ${columnLabel(table, idColumn)} and times in ${columnLabel(table, timeColumn)}.`);
  return { layout: "long", ids: idColumn, time: time ?? timeColumnOf(timeColumn) };
}

/** Whether a table has a row for each scenario, a column for each, or a row for each scenario and time. */
export function findLayout(request: Request): Layout {
  const { table, layout, option } = request;
  const named = ID_KEYS.map((key) => findColumn(table, [key])).filter((column) => column !== undefined);
  const dated = findTimeColumn(table);
  const time = dated && named.includes(dated.column) ? undefined : dated;
  const repeats = (column: Column): boolean => new Set(cellsOf(table, column)).size < table.sample.length;
  // A wide table may note one valuation date beside its months, and a long one may number its rows as "id".
  const hasMonths = findMonthGroups(table).some(({ columns }) => columns.length >= MOST_UNNAMED_COLUMNS);
  const isWide =
    layout === "wide" ||
    (hasMonths && !named.some(repeats) && (!time || new Set(cellsOf(table, time.column)).size === 1));
  if (named.length > 0 && time && !isWide && !layout)
    return { layout: "long", ids: named.find(repeats) ?? named[0], time };
  const guessed = isWide || layout ? null : guessLong(table, named[0], time);
  if (guessed) return guessed;
  const transposed = hasOwnMetadata(table) ? null : findTransposed(request, named[0], isWide ? undefined : time);
  if (transposed) return transposed;
  if (time && !isWide) {
    throw new InputError(
      `${table.path}: has times in ${columnLabel(table, time.column)}, but no column of scenario ids. ` +
        `Add a column named "scenario", or if each column is one, set ${option("layout")} transposed.`,
    );
  }
  return { layout: "wide", ids: named[0] ?? findColumn(table, ROW_LABEL_KEYS) };
}
