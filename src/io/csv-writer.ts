import { writeWholeFile } from "./atomic.js";
import { isPlainNumber } from "./table/numbers.js";

export type Cell = string | number | null;

export interface CsvColumn {
  readonly name: string;
  cell(row: number): Cell;
}

/** A leading apostrophe stops a spreadsheet from running text as a formula. */
function formatCell(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "" : String(cell);
  const text = /^'*[=+\-@\t\r]/.test(cell) && !isPlainNumber(cell) ? `'${cell}` : cell;
  return /[",;\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function* lines(columns: readonly CsvColumn[], rows: number): Generator<string> {
  let text = `${columns.map(({ name }) => formatCell(name)).join(",")}\n`;
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < columns.length; at++)
      text += formatCell(columns[at].cell(row)) + (at + 1 < columns.length ? "," : "\n");
    if (text.length < 1 << 18) continue;
    yield text;
    text = "";
  }
  yield text;
}

export function writeCsv(path: string, columns: readonly CsvColumn[], rows: number): Promise<void> {
  return writeWholeFile(path, lines(columns, rows));
}
