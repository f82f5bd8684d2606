// The columns and stamp of one of tailnest's Arrow files, as Parquet.
import type { SchemaElement } from "hyparquet";
import type { Numbers } from "../math/rows.js";
import { type Column, METADATA_KEY, type writeArrowFile } from "./arrow-writer.js";
import { withWholeFile } from "./atomic.js";

const GROUP_ROWS = 8192;

function typeOf(values: Column["values"]): Pick<SchemaElement, "type" | "converted_type"> {
  if (values instanceof Float64Array) return { type: "DOUBLE" };
  if (values instanceof Float32Array) return { type: "FLOAT" };
  if (values instanceof Uint8Array) return { type: "INT32", converted_type: "UINT_8" };
  return values instanceof Int32Array ? { type: "INT32" } : { type: "BYTE_ARRAY", converted_type: "UTF8" };
}

function elementsOf(name: string, { values, width }: Column): SchemaElement[] {
  if (width === undefined) return [{ name, repetition_type: "REQUIRED", ...typeOf(values) }];
  return [
    { name, repetition_type: "REQUIRED", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", repetition_type: "REQUIRED", ...typeOf(values) },
  ];
}

function cellsOf({ values, width }: Column, start: number, end: number): unknown[] {
  if (width === undefined) return Array.from<unknown>(values.slice(start, end));
  return Array.from({ length: end - start }, (_, row) =>
    Array.from((values as Numbers).subarray((start + row) * width, (start + row + 1) * width)),
  );
}

export const writeParquetFile: typeof writeArrowFile = async (path, stamp, produce) => {
  const { fileWriter, ParquetWriter } = await import("hyparquet-writer");
  await withWholeFile(path, async (draft) => {
    let writer: InstanceType<typeof ParquetWriter> | undefined;
    await produce((rows, columns) => {
      const present = Object.entries(columns).filter((entry): entry is [string, Column] => entry[1] !== null);
      writer ??= new ParquetWriter({
        writer: fileWriter(draft),
        schema: [{ name: "root", num_children: present.length }, ...present.flatMap((entry) => elementsOf(...entry))],
        kvMetadata: [{ key: METADATA_KEY, value: JSON.stringify(stamp) }],
      });
      for (let start = 0; start < rows; start += GROUP_ROWS) {
        const end = Math.min(rows, start + GROUP_ROWS);
        const columnData = present.map(([name, column]) => ({ name, data: cellsOf(column, start, end) }));
        writer.write({ columnData, rowGroupSize: GROUP_ROWS });
      }
    });
    await writer?.finish();
  });
};
