// Which columns of a history hold the indices.
import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { choose, holdsNumbers } from "../../io/table/columns.js";
import { keyOf, ROW_LABEL_KEYS } from "../../io/table/names.js";
import type { Column, Table } from "../../io/table/table.js";
import type { TimeColumn } from "../../io/table/time-column.js";
import { listed, quoted } from "../../text/wording.js";

/** The closing price in a download of quotes, the better first: the adjusted one includes dividends. */
const CLOSE_KEYS = ["adjclose", "close"];

function hasLevel({ levels = [] }: Column, key: string): boolean {
  return levels.some((level) => keyOf(level) === key);
}

/** The closing prices among columns under a header of several rows, or else all of them. */
function closingPrices(columns: readonly Column[]): readonly Column[] {
  const closes = CLOSE_KEYS.map((key) => columns.filter((column) => hasLevel(column, key)));
  return closes.find(({ length }) => length > 0) ?? columns;
}

export function valueColumns(table: Table, time: TimeColumn | undefined): readonly Column[] {
  const isRowLabel = ({ key }: Column): boolean => table.hasNames && ROW_LABEL_KEYS[0].test(key);
  const free = table.columns.filter((column) => !time?.used.includes(column) && !isRowLabel(column));
  const numeric = free.filter((column) => holdsNumbers(table, column));
  if (numeric.length === 0) throw new InputError(`${table.path}: has no column of numbers beside its dates.`);
  return numeric;
}

/** Every index: in a download of quotes, each ticker's closing price. */
export function indexColumns(table: Table, time: TimeColumn | undefined): readonly Column[] {
  return closingPrices(valueColumns(table, time));
}

/** Under a header of several rows, `wanted` may also be one part of a name, such as a ticker. */
export function chooseColumn(table: Table, time: TimeColumn | undefined, wanted: string | undefined): Column {
  const columns = valueColumns(table, time);
  const fitting = wanted === undefined ? columns : columns.filter((column) => hasLevel(column, keyOf(wanted)));
  const [first, ...others] = closingPrices(fitting);
  const isPrice = first !== undefined && CLOSE_KEYS.some((key) => hasLevel(first, key));
  if (!isPrice && (!first || others.length > 0)) return choose(table.path, columns, wanted, "--column");
  if (others.length > 0) {
    const names = listed(others.map(({ name }) => quoted(name)));
    table.notes.add(doubt(`Read the first ticker, ${quoted(first.name)}, and not ${names}. --column picks one.`));
  }
  return first;
}
