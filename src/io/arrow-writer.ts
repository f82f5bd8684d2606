// tailnest's own Arrow IPC files: numeric columns, some of them fixed-size lists, and a stamp in the metadata.
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { Data, Schema } from "apache-arrow";
import type { Numbers } from "../math/rows.js";
import { withWholeFile } from "./atomic.js";
import { checksum } from "./checksum.js";
import type { Stamp } from "./stamp.js";

/** One value for each row, or with a `width`, a list of that many. */
export type Column =
  | { readonly values: Numbers; readonly width?: number }
  | { readonly values: readonly string[]; readonly width?: undefined };

/** Columns that are null are left out. */
export type Columns = Readonly<Record<string, Column | null>>;

/** The key of the stamp in a schema's metadata, and of the checksum in a record batch's. */
export const METADATA_KEY = "tailnest";
/** The key of a record batch's second checksum, which covers what the first leaves out. Early files have none. */
export const SEAL_KEY = "tailnest.seal";
const BATCH_ROWS = 8192;

/**
 * Covers the stamp, the columns' names, the batch's place, its text, and its numbers through their own checksum.
 * `texts` has the offsets and then the bytes of each column of text.
 */
export function sealOf(
  schema: Schema,
  batch: number,
  numbers: string,
  texts: readonly NodeJS.ArrayBufferView[],
): string {
  const columns = schema.fields.map(({ name, type }) => [name, (type.valueType ?? type).ArrayType.name]);
  return checksum([JSON.stringify([schema.metadata.get(METADATA_KEY), columns, batch, numbers]), ...texts]).toString(
    "hex",
  );
}

/** Writes the rows that `produce` appends, as they come, in record batches. Every call must give the same columns. */
export async function writeArrowFile(
  path: string,
  stamp: Stamp,
  produce: (append: (rows: number, columns: Columns) => void) => Promise<void> | void,
): Promise<void> {
  const arrow = await import("apache-arrow");

  function slice({ values, width }: Column, start: number, end: number): Data {
    if (!ArrayBuffer.isView(values)) return arrow.vectorFromArray(values.slice(start, end), new arrow.Utf8()).data[0];
    const [child] = arrow.makeVector(values.subarray(start * (width ?? 1), end * (width ?? 1)) as Float64Array).data;
    if (width === undefined) return child;
    const type = new arrow.FixedSizeList(width, new arrow.Field("item", child.type, true));
    return arrow.makeData({ type, length: end - start, nullCount: 0, child });
  }

  class Writer extends arrow.RecordBatchFileWriter {
    // The library puts the schema in the footer alone. The format wants it at the start too.
    protected override _writeSchema(schema: Schema): this {
      return super._writeSchema(schema)._writeMessage(arrow.Message.from(schema));
    }
  }

  await withWholeFile(path, async (draft) => {
    const file = openSync(draft, "w");
    const sink = new arrow.AsyncByteQueue<Uint8Array>();
    sink.write = (bytes) => writeFileSync(file, bytes as Uint8Array);
    const writer = new Writer().reset(sink);
    let schema: Schema | undefined;
    let batches = 0;
    try {
      await produce((rows, columns) => {
        const present = Object.entries(columns).filter((entry): entry is [string, Column] => entry[1] !== null);
        for (let start = 0; start < rows; start += BATCH_ROWS) {
          const length = Math.min(BATCH_ROWS, rows - start);
          const children = present.map(([, column]) => slice(column, start, start + length));
          const fields = present.map(([name], at) => new arrow.Field(name, children[at].type, false));
          schema ??= new arrow.Schema(fields, new Map([[METADATA_KEY, JSON.stringify(stamp)]]));
          const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length, nullCount: 0, children });
          const numbers = children
            .filter(({ type }) => !arrow.DataType.isUtf8(type))
            .map((child) => (child.children[0] ?? child).values);
          const texts = children
            .filter(({ type }) => arrow.DataType.isUtf8(type))
            .flatMap(({ valueOffsets, values }) => [
              valueOffsets.subarray(0, length + 1),
              values.subarray(0, valueOffsets[length]),
            ]);
          const sum = checksum(numbers).toString("hex");
          const sums = { [METADATA_KEY]: sum, [SEAL_KEY]: sealOf(schema, batches++, sum, texts) };
          writer.write(new arrow.RecordBatch(schema, data, new Map(Object.entries(sums))));
        }
      });
      writer.close();
    } finally {
      closeSync(file);
    }
  });
}
