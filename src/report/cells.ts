import type { Html } from "./markup.js";
import { capitalize } from "./page.js";
import { table } from "./table.js";

export type Cells = string[][];

/** A table whose first `textColumns` hold words. */
export function cellsTable([headers, ...rows]: Cells, textColumns = 1): Html {
  const columns = headers.map((header, at) => ({
    header: capitalize(header),
    text: at < textColumns,
    cell: (row: string[]) => row[at],
  }));
  return table(columns, rows);
}
