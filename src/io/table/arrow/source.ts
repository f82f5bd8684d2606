import { withInputFile } from "../input-file.js";
import { raggedError, spreadNames } from "../lists.js";
import { NumberReader } from "../numbers.js";
import type { RowSource, RowVisitor } from "../row.js";
import { type ArrowIndex, type Batch, explainDamage, indexArrow, readBatches } from "./batches.js";
import { type ColumnCells, columnCells } from "./cells.js";

function cellsOfBatch(path: string, batch: Batch, rowsRead: number, notes: Set<string>): ColumnCells[] {
  const refuse = (error: unknown): never => {
    throw explainDamage(path, error, rowsRead);
  };
  try {
    return batch.columns.map((data) => columnCells(data, new NumberReader(null, notes), refuse));
  } catch (error) {
    return refuse(error);
  }
}

function scan(path: string, index: ArrowIndex, widths: number[], notes: Set<string>, visit: RowVisitor): Promise<void> {
  const fieldOf = widths.flatMap((width, field) => Array<number>(width).fill(field));
  const itemOf = widths.flatMap((width) => Array.from({ length: width }, (_, item) => item));
  const numbers = new Float64Array(fieldOf.length);
  let columns: ColumnCells[] = [];
  let current = 0;
  const text = (column: number): string => {
    const cells = columns[fieldOf[column]];
    return cells ? cells.text(cells.start(current) + itemOf[column]) : "";
  };
  const row = { line: 0, length: numbers.length, numbers, text };
  const fill = (): void => {
    for (let field = 0, column = 0; field < columns.length; field++) {
      const cells = columns[field];
      if (cells.count(current) !== widths[field])
        throw raggedError(path, row.line, index.schema.fields[field].name, cells.count(current), widths[field]);
      const start = cells.start(current);
      for (let item = 0; item < widths[field]; item++) numbers[column++] = cells.number(start + item);
    }
  };
  return withInputFile(path, async (file) => {
    for await (const batch of readBatches(path, file, index)) {
      columns = cellsOfBatch(path, batch, row.line, notes);
      for (current = 0; current < batch.rows; current++) {
        row.line++;
        fill();
        if (visit(row) === false) return;
      }
    }
  });
}

/** The rows of an Arrow file or stream. */
export function openArrow(path: string): Promise<RowSource> {
  return withInputFile(path, async (file, size) => {
    const notes = new Set<string>();
    const index = await indexArrow(path, file, size, notes);
    const { value: first } = await readBatches(path, file, index).next();
    const columns = first ? cellsOfBatch(path, first, 0, notes) : [];
    const widths = columns.map((cells) => cells.count(0));
    const names = spreadNames(
      path,
      index.schema.fields.map(({ name }) => name ?? ""),
      columns.map(({ isList }, field) => (isList ? widths[field] : null)),
    );
    const { metadata } = index.schema;
    return { format: "arrow", names, metadata, notes, scan: (visit) => scan(path, index, widths, notes, visit) };
  });
}
