import { InputError } from "../../../input/error.js";
import { formatCount } from "../../../text/format.js";
import { counted, quoted } from "../../../text/wording.js";
import { isoDate } from "../dates.js";
import { LIMITS } from "../limits.js";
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

/** The rows of a Parquet file. Its lists become columns as an Arrow file's do. */
export async function openParquet(path: string): Promise<RowSource> {
  const index = await indexParquet(path);
  const groups = index.footer.row_groups.flatMap(({ num_rows: rows }, group) => (rows > 0 ? group : []));
  // Every scan starts with this group, and often ends there.
  const first: RowGroup = groups.length > 0 ? await readGroup(index, groups[0]) : [];
  const widths = first.map((column) => (Array.isArray(column[0]) ? column[0].length : null));
  const width = widths.reduce((sum: number, count) => sum + (count ?? 1), 0);
  if (width > LIMITS.columns)
    throw new InputError(
      `${path}: row 1 has ${formatCount(width)} values, but the limit is ${formatCount(LIMITS.columns)}.`,
    );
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
          if (items.length !== (widths[field] ?? 1)) {
            const place = `row ${row.line}, column ${quoted(index.names[field])}`;
            throw new InputError(
              `${path}: ${place} has ${counted(items.length, "value")}, but must have ${formatCount(widths[field])}, as row 1 does.`,
            );
          }
          for (const item of items) {
            cells[at] = item;
            row.numbers[at++] = numberOf(item, readers[field]);
          }
        }
        if (visit(row) === false) return;
      }
    }
  }

  const names = widths.flatMap((count, field) => {
    const name = index.names[field];
    return count === null ? name : Array.from({ length: count }, (_, item) => `${name}[${item + 1}]`);
  });
  // To the readers above, its columns are like Arrow's in every way.
  return { format: "arrow", names, metadata: index.metadata, notes, scan };
}
