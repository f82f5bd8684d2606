import { type Column, nameCell } from "../../../report/table.js";
import { formatValue, type Setting } from "./results.js";

/** A column for each varied key. */
export function settingColumns(keys: readonly string[]): Column<Pick<Setting, "values">>[] {
  return keys.map((key) => ({ header: key, text: true, cell: ({ values }) => nameCell(formatValue(values[key])) }));
}
