import { keyOf } from "./names.js";
import { openTable, type Table, type TableOptions } from "./table.js";

export interface SeriesOptions extends TableOptions {
  /** Whether a sheet or a column of this name holds the series, where no `column` is given. */
  isNamed?(name: string): boolean;
  readonly open?: typeof openTable;
}

/**
 * Opens the table that holds a series. In a workbook with a sheet for each series, `column` may name a sheet: it is
 * then used up, and the column that comes back is undefined.
 */
export async function openSeries(
  path: string,
  column: string | undefined,
  { isNamed = () => false, open = openTable, ...options }: SeriesOptions,
): Promise<{ table: Table; column: string | undefined }> {
  const table = await open(path, options);
  const fits = column === undefined ? isNamed : (name: string) => keyOf(name) !== "" && keyOf(name) === keyOf(column);
  const sheet = options.sheet === undefined ? table.sheets?.all.find(fits) : undefined;
  // A wide table's months are numbers too, like the sheet of a tenor.
  const isSeries = (name: string): boolean =>
    /\p{L}/u.test(name) && (fits(name) || fits(name.replace(/[\W_]*\d+$/, "")));
  if (sheet === undefined || table.columns.some(({ name }) => isSeries(name))) return { table, column };
  return { table: await open(path, { ...options, sheet }), column: undefined };
}
