import * as arrow from "apache-arrow";
import lz4 from "lz4js";

/** A list column of the given kind, from its rows. */
export function listOf(
  rows: readonly (readonly (number | null)[])[],
  item: arrow.DataType,
  kind: "fixed" | "list" | "large" = "fixed",
): arrow.Vector {
  const field = new arrow.Field("item", item, true);
  const type =
    kind === "fixed"
      ? new arrow.FixedSizeList(rows[0].length, field)
      : kind === "list"
        ? new arrow.List(field)
        : new arrow.LargeList(field);
  return arrow.vectorFromArray(rows, type);
}

export function withMetadata(table: arrow.Table, tailnest: unknown): arrow.Table {
  table.schema.metadata.set("tailnest", JSON.stringify(tailnest));
  return table;
}

export function lz4File(table: arrow.Table, compress: (bytes: Uint8Array) => Uint8Array = lz4.compress): Uint8Array {
  const frames: { frame: Uint8Array; size: number }[] = [];
  const encode = (bytes: Uint8Array): Uint8Array => {
    const frame = compress(bytes);
    frames.push({ frame, size: bytes.length });
    return frame;
  };
  arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, { encode });
  const file = Buffer.from(arrow.tableToIPC(table, "file", arrow.CompressionType.LZ4_FRAME));
  // apache-arrow writes a frame's packed size before it, where the format and all other writers have the unpacked one.
  for (const { frame, size } of frames) {
    if (file.includes(Buffer.from(frame))) file.writeBigInt64LE(BigInt(size), file.indexOf(frame) - 8);
  }
  return new Uint8Array(file);
}
