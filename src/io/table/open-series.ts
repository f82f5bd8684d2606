import { keyOf } from "./names.js";
import { openTable, type Table, type TableOptions } from "./table.js";

/**
 * Opens the table that holds a series. In a workbook with a sheet for each series, `column` may name a sheet: it is
 * then used up, and the column that comes back is undefined.
 */
export async function openSeries(
  path: string,
  column: string | undefined,
  options: TableOptions,
): Promise<{ table: Table; column: string | undefined }> {
  const table = await openTable(path, options);
  const key = keyOf(column ?? "");
  const sheet =
    options.sheet === undefined && key !== "" ? table.sheets?.all.find((name) => keyOf(name) === key) : undefined;
  const isInTable = (): boolean =>
    table.columns.some((each) => each.key === key || each.key.replace(/\d+$/, "") === key);
  if (sheet === undefined || isInTable()) return { table, column };
  return { table: await openTable(path, { ...options, sheet }), column: undefined };
}
