import type { Cell } from "../../io/csv-writer.js";
import { keyOf } from "../../io/table/names.js";
import { parseNumber } from "../../io/table/numbers.js";
import { keepRow, type Row } from "../../io/table/row.js";
import type { Table } from "../../io/table/table.js";

export type PolicyRecord = Readonly<Record<string, Cell | undefined>>;

const SAMPLE_ROWS = 100;

/** Rows in memory as a table, so that one reader checks them all. `start` gives a function to call for each row, in order. */
export function tableOfRecords(
  path: string,
  names: readonly string[],
  count: number,
  start: () => (row: number) => PolicyRecord,
): Table {
  function scan(rows: number, visit: (row: Row) => unknown): void {
    const recordAt = start();
    const numbers = new Float64Array(names.length);
    for (let at = 0; at < rows; at++) {
      const record = recordAt(at);
      names.forEach((name, column) => {
        const cell = record[name];
        numbers[column] = typeof cell === "number" ? cell : cell ? parseNumber(cell, ".") : Number.NaN;
      });
      const text = (column: number): string => String(record[names[column]] ?? "").trim();
      if (visit({ line: at + 1, length: names.length, numbers, text }) === false) return;
    }
  }
  const sample: Row[] = [];
  scan(Math.min(count, SAMPLE_ROWS), (row) => sample.push(keepRow(row)));
  return {
    path,
    format: "arrow",
    metadata: new Map(),
    notes: new Set(),
    header: null,
    hasNames: true,
    columns: names.map((name, index) => ({ index, name, key: keyOf(name) })),
    preamble: [],
    sample,
    isSampleWhole: count <= SAMPLE_ROWS,
    forEachRow: async (visit) => scan(count, visit),
  };
}
