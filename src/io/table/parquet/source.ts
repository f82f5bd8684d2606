import { isoDate } from "../dates.js";
import { raggedError, spreadNames } from "../lists.js";
import { NumberReader } from "../numbers.js";
import type { RowSource, RowVisitor } from "../row.js";
import { indexParquet, type RowGroup, readGroup } from "./groups.js";

function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "" : isoDate(value.getTime());
  return typeof value === "object" ? "<nested>" : String(value);
}

function numberOf(value: unknown, reader: NumberReader): number {
  if (typeof value === "number") return Number.isFinite(value) ? value : Number.NaN;
  return typeof value === "bigint" ? Number(value) : reader.read(textOf(value));
}

/** The rows of a Parquet file. */
export async function openParquet(path: string): Promise<RowSource> {
  const index = await indexParquet(path);
  const groups = index.footer.row_groups.flatMap(({ num_rows: rows }, group) => (rows > 0 ? group : []));
  // Every scan starts with this group, and often ends there.
  const first: RowGroup = groups.length > 0 ? await readGroup(index, groups[0]) : [];
  const widths = first.map((column) => (Array.isArray(column[0]) ? column[0].length : null));
  const names = spreadNames(path, index.names, widths);
  const width = names.length;
  const notes = new Set<string>();

  async function scan(visit: RowVisitor): Promise<void> {
    const readers = widths.map(() => new NumberReader(null, notes));
    const cells = new Array<unknown>(width);
    const row = { line: 0, length: width, numbers: new Float64Array(width), text: (at: number) => textOf(cells[at]) };
    for (const group of groups) {
      const columns = group === groups[0] ? first : await readGroup(index, group);
      for (let current = 0; current < columns[0]?.length; current++) {
        row.line++;
        for (let field = 0, at = 0; field < columns.length; field++) {
          const value = columns[field][current];
          const items = widths[field] === null ? [value] : Array.isArray(value) ? value : [];
          const wanted = widths[field] ?? 1;
          if (items.length !== wanted) throw raggedError(path, row.line, index.names[field], items.length, wanted);
          for (const item of items) {
            cells[at] = item;
            row.numbers[at++] = numberOf(item, readers[field]);
          }
        }
        if (visit(row) === false) return;
      }
    }
  }

  // To the readers above, its columns are like Arrow's in every way.
  return { format: "arrow", names, metadata: index.metadata, notes, scan };
}
