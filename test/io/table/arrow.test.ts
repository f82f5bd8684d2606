import * as arrow from "apache-arrow";
import { Endianness } from "apache-arrow/fb/endianness";
import { KeyValue } from "apache-arrow/fb/key-value";
import { Message } from "apache-arrow/fb/message";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { Schema } from "apache-arrow/fb/schema";
import { BufferRegion, FieldNode, RecordBatch } from "apache-arrow/ipc/metadata/message";
import { Builder } from "flatbuffers";
import { expect, test } from "vitest";
import { openTable } from "../../../src/io/table/table.js";
import { listOf, lz4File } from "../arrow-samples.js";
import { readWhole, refusal, save } from "../sample-files.js";

const values = [
  [0.5, 1.5],
  [2.5, 3.5],
];
const expected = {
  names: ["id", "v[1]", "v[2]"],
  rows: [
    ["a long id, not inlined", 0.5, 1.5],
    ["b", 2.5, 3.5],
  ],
};
const ids = expected.rows.map(([id]) => id as string);
const plain = new arrow.Table({
  id: arrow.vectorFromArray(ids, new arrow.Utf8()),
  v: listOf(values, new arrow.Float64()),
});

test.each([
  ["dictionary", "fixed", new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()), new arrow.Float32()],
  ["large", "list", new arrow.LargeUtf8(), new arrow.Float64()],
  ["view", "large", new arrow.Utf8View(), new arrow.Float64()],
] as const)("%s ids and a %s list read alike from a file and a stream", async (_, kind, idType, item) => {
  const table = new arrow.Table({ id: arrow.vectorFromArray(ids, idType), v: listOf(values, item, kind) });
  for (const format of ["file", "stream"] as const) {
    expect(await readWhole(save(arrow.tableToIPC(table, format)))).toEqual(expected);
  }
});

const repeats = arrow.tableFromArrays({ x: new Float64Array(5000).map((_, at) => at % 7) });

test("a file compressed with lz4 reads as its table", async () => {
  const bytes = lz4File(repeats);
  expect(bytes.length).toBeLessThan(5000);
  expect((await readWhole(save(bytes))).rows).toEqual(Array.from({ length: 5000 }, (_, at) => [at % 7]));
});

test("a buffer that would unpack to a terabyte is refused before it is unpacked", async () => {
  const bytes = Buffer.from(lz4File(repeats));
  bytes.writeBigInt64LE(10n ** 12n, bytes.lastIndexOf(Buffer.from("04224d18", "hex")) - 8);
  expect(await refusal(readWhole(save(bytes)))).toMatch(/unpacks to at least 1,000,000,000,0\d\d bytes/);
});

test("a timestamp gives the date in its own time zone", async () => {
  const date = arrow.vectorFromArray([Date.UTC(2024, 0, 31, 15)], new arrow.TimestampMillisecond("Asia/Tokyo"));
  expect((await readWhole(save(arrow.tableToIPC(new arrow.Table({ date }))))).rows).toEqual([["2024-02-01"]]);
});

test("lists of different lengths are refused with the row and column", async () => {
  const table = new arrow.Table({ v: listOf([[1, 2], [3]], new arrow.Float64(), "list") });
  expect(await refusal(readWhole(save(arrow.tableToIPC(table))))).toMatch(
    /row 2, column "v" has 1 value, but must have 2/,
  );
});

test("a stream cut within its second batch is refused with the first row and the column that it lost", async () => {
  const bytes = Buffer.from(arrow.tableToIPC(plain.concat(plain), "stream"));
  const lastValue = bytes.lastIndexOf(Buffer.from(Float64Array.of(3.5).buffer));
  expect(await refusal(readWhole(save(bytes.subarray(0, lastValue))))).toMatch(/cut off from row 3, in column "v"/);
});

test.each(["file", "stream"] as const)("an Arrow %s is refused or warned of wherever it is cut", async (format) => {
  const bytes = arrow.tableToIPC(plain.concat(plain), format);
  const readRows = [];
  for (let length = 8; length < bytes.length; length += 4) {
    const table = await openTable(save(bytes.subarray(0, length))).catch((error) => error);
    if (table instanceof Error) expect(table.message).toMatch(/cut off from row [135]|has no rows/);
    else readRows.push([table.sample.length, [...table.notes].join()]);
  }
  const warning = expect.stringMatching(/no end mark.*Check this/);
  expect(readRows).toEqual(
    format === "file"
      ? []
      : [
          [2, warning],
          [4, warning],
        ],
  );
});

test("streams in one file are read as one table if their columns agree, and joined files are refused", async () => {
  const [stream, file] = (["stream", "file"] as const).map((format) => arrow.tableToIPC(plain, format));
  const joined = (...parts: Uint8Array[]) => readWhole(save(Buffer.concat(parts)));
  expect((await joined(stream, stream)).rows).toEqual([...expected.rows, ...expected.rows]);
  expect(await refusal(joined(stream, arrow.tableToIPC(repeats)))).toMatch(/2 Arrow streams whose columns differ/);
  expect(await refusal(joined(file, file))).toMatch(/as two joined files do/);
});

const sevens = Array.from({ length: 50 }, (_, at) => at % 7);
const sevensTable = arrow.tableFromArrays({ x: Float64Array.from(sevens) });
/** Those 50 doubles as `lz4 -BX` packs them, with checksums of the header, the block and the content. */
const SUMMED_FRAME = Buffer.from(
  "04224d187440bd2b0000001900010023f03f0f0012400800130808001310080013140800131808000402000f3800ff3350000000000070fc0fb600000000cd42f631",
  "hex",
);

test("no flipped bit in an lz4 frame with checksums gives other numbers", async () => {
  const bytes = Buffer.from(lz4File(sevensTable, () => SUMMED_FRAME));
  expect((await readWhole(save(bytes))).rows.flat()).toEqual(sevens);
  const start = bytes.indexOf(SUMMED_FRAME);
  for (let at = start; at < start + SUMMED_FRAME.length; at++) {
    expect(await refusal(readWhole(save(bytes.with(at, bytes[at] ^ 2))))).toMatch(/damaged/);
  }
});

/** A stream of one column of doubles, with flags that apache-arrow does not write. */
function handMade(rows: number, body: Buffer, { endianness = Endianness.Little, marker = "" }): Buffer {
  const message = (type: MessageHeader, bodyLength: number, header: (builder: Builder) => number): Buffer => {
    const builder = new Builder();
    const offset = header(builder);
    const [key, value] = ["ARROW:experimental_compression", marker].map((text) => builder.createString(text));
    const entries = marker ? [KeyValue.createKeyValue(builder, key, value)] : [];
    const custom = Message.createCustomMetadataVector(builder, entries);
    builder.finish(Message.createMessage(builder, arrow.MetadataVersion.V4, type, offset, BigInt(bodyLength), custom));
    const bytes = builder.asUint8Array();
    return Buffer.concat([Buffer.from(Int32Array.of(-1, bytes.length).buffer), bytes]);
  };
  const schema = message(MessageHeader.Schema, 0, (builder) => {
    const fields = Schema.createFieldsVector(builder, [arrow.Field.encode(builder, sevensTable.schema.fields[0])]);
    return Schema.createSchema(builder, endianness, fields, 0, 0);
  });
  const layout = new RecordBatch(
    rows,
    [new FieldNode(rows, 0)],
    [new BufferRegion(0, 0), new BufferRegion(0, body.length)],
    null,
  );
  const batch = message(MessageHeader.RecordBatch, body.length, (builder) => RecordBatch.encode(builder, layout));
  return Buffer.concat([schema, batch, body, Buffer.from(Int32Array.of(-1, 0).buffer)]);
}

test("a big-endian stream, and one with the compression marker of Arrow 0.17, give their numbers", async () => {
  const turned = Buffer.from(Float64Array.from(sevens).buffer).swap64();
  expect((await readWhole(save(handMade(50, turned, { endianness: Endianness.Big })))).rows.flat()).toEqual(sevens);
  const packed = Buffer.concat([Buffer.from(BigInt64Array.of(400n).buffer), SUMMED_FRAME]);
  expect((await readWhole(save(handMade(50, packed, { marker: "LZ4" })))).rows.flat()).toEqual(sevens);
  expect(await refusal(readWhole(save(handMade(50, packed, { marker: "brotli" }))))).toMatch(/other than lz4 and zstd/);
});

test("text that is not UTF-8 is refused, and so is a table with no columns", async () => {
  const bytes = Buffer.from(arrow.tableToIPC(plain));
  expect(await refusal(readWhole(save(bytes.with(bytes.indexOf("a long id"), 0xff))))).toMatch(/not UTF-8/);
  const empty = new arrow.Table({ v: listOf([[], []], new arrow.Float64(), "list") });
  expect(await refusal(readWhole(save(arrow.tableToIPC(empty))))).toMatch(/has no columns/);
});
