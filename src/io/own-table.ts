// tailnest's own tables where a user names the file, and so its format: Arrow or Parquet.
import { extname } from "node:path";
import { InputError } from "../input/error.js";
import { type Numbers, type RowReader, selectRows } from "../math/rows.js";
import { quoted } from "../text/wording.js";
import type { ArrowFile } from "./arrow-file.js";
import { METADATA_KEY, writeArrowFile } from "./arrow-writer.js";
import { writeParquetFile } from "./parquet-writer.js";
import { readStamp, UnusableError } from "./stamp.js";
import { readBytes, withInputFile } from "./table/input-file.js";
import type { ParquetIndex, RowGroup } from "./table/parquet/groups.js";

export type OwnTable = Pick<ArrowFile, "stamp" | "rows" | "names" | "width" | "reader" | "anyReader" | "texts">;

/** In the format of the path's extension. */
export const writeOwnTable: typeof writeArrowFile = (path, ...rest) =>
  (extname(path).toLowerCase() === ".parquet" ? writeParquetFile : writeArrowFile)(path, ...rest);

interface HeldColumn {
  readonly values: Numbers | string[];
  readonly width: number;
}

function emptyColumn({ path, footer, names }: ParquetIndex, field: number, first: unknown): HeldColumn {
  const leaves = footer.schema.filter(({ type }) => type !== undefined);
  const { type = "", converted_type: converted } = leaves[field];
  const [rows, width] = [Number(footer.num_rows), Array.isArray(first) ? first.length : 1];
  if (typeof first === "string") return { values: new Array<string>(rows), width };
  const types = { DOUBLE: Float64Array, FLOAT: Float32Array, INT32: converted === "UINT_8" ? Uint8Array : Int32Array };
  if (type in types && leaves.length === names.length)
    return { values: new types[type as keyof typeof types](rows * width), width };
  throw new InputError(`${path}: column ${quoted(names[field])} is no longer of the type that tailnest wrote.`);
}

/** Parquet has none of tailnest's checksums, and other programs keep the stamp when they change a table. */
function fill({ path, names }: ParquetIndex, columns: readonly HeldColumn[], group: RowGroup, first: number): void {
  for (const [field, { values, width }] of columns.entries()) {
    const isSound = Array.isArray(values) ? (item: unknown) => typeof item === "string" : Number.isFinite;
    for (let row = 0; row < group[field].length; row++) {
      const cell = group[field][row];
      const items = Array.isArray(cell) ? cell : [cell];
      if (items.length !== width || !items.every(isSound))
        throw new InputError(
          `${path}: row ${first + row + 1}, column ${quoted(names[field])} has a missing or faulty value.`,
        );
      for (let item = 0; item < width; item++) values[(first + row) * width + item] = items[item];
    }
  }
}

/** A Parquet file with tailnest's stamp, read into memory. Null for any other file, or if its columns are not `wanted`. */
export async function openOwnParquet(
  path: string,
  wanted: (names: readonly string[]) => boolean = () => true,
): Promise<OwnTable | null> {
  if ((await withInputFile(path, (file) => readBytes(file, 0, 5))).toString("latin1") !== "PAR1\x15") return null;
  const { indexParquet, readGroup } = await import("./table/parquet/groups.js");
  const index = await indexParquet(path);
  if (!index.metadata.has(METADATA_KEY) || !wanted(index.names)) return null;
  const stamp = readStamp(path, index.metadata.get(METADATA_KEY), null);
  let columns: HeldColumn[] | undefined;
  let rows = 0;
  for (const [at, { num_rows: count }] of index.footer.row_groups.entries()) {
    if (count <= 0) continue;
    const group = await readGroup(index, at);
    columns ??= group.map((cells, field) => emptyColumn(index, field, cells[0]));
    fill(index, columns, group, rows);
    rows += Number(count);
  }
  if (!columns) throw new InputError(`${path}: has no rows.`);
  const byName = new Map(columns.map((column, field) => [index.names[field], column]));
  function reader<Values extends Numbers>(name: string, type: new (length: number) => Values): RowReader<Values> {
    const { values, width = 0 } = byName.get(name) ?? {};
    if (!(values instanceof type)) throw new UnusableError(`${path} has no column ${name} of the right type.`);
    return { select: (chosen) => selectRows(values, width, chosen) };
  }
  return {
    stamp,
    rows,
    names: [...index.names],
    width: (name) => byName.get(name)?.width ?? 0,
    reader,
    anyReader: (name) => reader(name, byName.get(name)?.values.constructor as new (length: number) => Numbers),
    texts(name) {
      const values = byName.get(name)?.values;
      return Array.isArray(values) ? values : null;
    },
  };
}
