// A Parquet file's footer, and its row groups as columns of values.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { decompress as decompressZstd } from "fzstd";
import {
  type AsyncBuffer,
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
} from "hyparquet";
import lz4 from "lz4js";
import { InputError } from "../../../input/error.js";
import { formatCount } from "../../../text/format.js";
import { type InputFile, readBytes, withInputFile } from "../input-file.js";
import { LIMITS } from "../limits.js";

/** The values of each column. A list column holds an array for each row. */
export type RowGroup = readonly ArrayLike<unknown>[];

export interface ParquetIndex {
  readonly path: string;
  readonly footer: FileMetaData;
  readonly names: readonly string[];
  readonly metadata: ReadonlyMap<string, string>;
}

/** A row group is unpacked whole, into plain arrays. */
const GROUP_VALUES = 100_000_000;

const compressors: Compressors = {
  GZIP: (packed, size) => gunzipSync(packed, { maxOutputLength: size + 1 }),
  BROTLI: (packed, size) => brotliDecompressSync(packed, { maxOutputLength: size + 1 }),
  ZSTD: (packed) => decompressZstd(packed),
  LZ4_RAW(packed, size) {
    const page = new Uint8Array(size);
    return page.subarray(0, lz4.decompressBlock(packed, page, 0, packed.length, 0));
  },
};

/** hyparquet asks for many slices at once, and a gzipped file can only give one at a time. */
function bufferOf(file: InputFile, size: number): AsyncBuffer {
  let turn: Promise<unknown> = Promise.resolve();
  return {
    byteLength: size,
    slice(start, end = size) {
      const slice = turn.then(async () => {
        if (!(start >= 0 && start <= end && end <= size)) throw new RangeError("a column lies outside the file");
        return (await readBytes(file, start, end - start)).buffer as ArrayBuffer;
      });
      turn = slice.catch(() => {});
      return slice;
    },
  };
}

function withBuffer<Result>(path: string, work: (file: AsyncBuffer) => Promise<Result>): Promise<Result> {
  return withInputFile(path, (file, size) =>
    work(bufferOf(file, size)).catch((cause: Error) => {
      if (cause instanceof InputError) throw cause;
      const reason = cause.message.replace(/^parquet /, "").slice(0, 100);
      throw new InputError(
        `${path}: is a Parquet file that is cut off, damaged or of a kind that cannot be read (${reason}).`,
        { cause },
      );
    }),
  );
}

function requireSize(path: string, { row_groups: groups }: FileMetaData): void {
  let bytes = 0;
  for (const { columns } of groups) {
    const values = columns.reduce((sum, { meta_data }) => sum + Number(meta_data?.num_values ?? 0), 0);
    if (values > GROUP_VALUES) {
      const sizes = `${formatCount(values)} values, but the limit is ${formatCount(GROUP_VALUES)}`;
      throw new InputError(`${path}: has a row group of ${sizes}. Save it with smaller row groups.`);
    }
    for (const { meta_data } of columns) bytes += Number(meta_data?.total_uncompressed_size ?? 0);
  }
  if (bytes <= LIMITS.unpackedArrowBytes) return;
  throw new InputError(
    `${path}: unpacks to ${formatCount(bytes)} bytes, but the limit is ${formatCount(LIMITS.unpackedArrowBytes)}.`,
  );
}

export function indexParquet(path: string): Promise<ParquetIndex> {
  return withBuffer(path, async (file) => {
    const footer = await parquetMetadataAsync(file);
    requireSize(path, footer);
    const names = parquetSchema(footer).children.map(({ element }) => element.name);
    if (new Set(names).size < names.length) throw new Error("two columns have one name");
    const metadata = new Map(footer.key_value_metadata?.map(({ key, value = "" }) => [key, value]));
    return { path, footer, names, metadata };
  });
}

export function readGroup({ path, footer, names }: ParquetIndex, group: number): Promise<RowGroup> {
  return withBuffer(path, async (file) => {
    const own = footer.row_groups[group];
    const rowEnd = Number(own.num_rows);
    const metadata = { ...footer, row_groups: [own], num_rows: own.num_rows };
    const scan = await parquetScan({ file, metadata, compressors, useOffsetIndex: false });
    const columns: ArrayLike<unknown>[] = [];
    for (const column of names) columns.push(await scan.readColumn({ column, rowStart: 0, rowEnd }));
    if (columns.some(({ length }) => length !== rowEnd)) throw new RangeError("a column has the wrong length");
    return columns;
  });
}
