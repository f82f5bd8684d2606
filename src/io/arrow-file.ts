// Random access to the rows of a file from arrow-writer.ts. Only the places of its buffers are held in memory.

import { closeSync, constants, existsSync, fstatSync, openSync, readSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import type * as Arrow from "apache-arrow";
import type { RecordBatch } from "apache-arrow/ipc/metadata/message";
import { InputError } from "../input/error.js";
import { range } from "../math/moments.js";
import type { Numbers, RowReader } from "../math/rows.js";
import { METADATA_KEY, SEAL_KEY, sealOf } from "./arrow-writer.js";
import { checksum } from "./checksum.js";
import { type Pin, pinOf } from "./pins.js";
import { DamagedError, readStamp, type Stamp, UnusableError, whyUnopened } from "./stamp.js";
import type * as Decoding from "./table/arrow/metadata.js";

type NumbersType<Values extends Numbers> = { new (length: number): Values; readonly BYTES_PER_ELEMENT: number };

interface StoredColumn {
  /** Null for text. */
  readonly type: NumbersType<Numbers> | null;
  readonly width: number;
  /** Where each record batch's values begin in the file. For text, those are the offsets. */
  readonly starts: number[];
  readonly textStarts: number[];
}

const MAGIC = "ARROW1";

function readInto<View extends NodeJS.ArrayBufferView>(file: number, view: View, position: number): View {
  if (readSync(file, view, 0, view.byteLength, position) < view.byteLength) throw new Error("the file ends early");
  return view;
}

/** The offsets and the bytes of one record batch's column of text. */
function readText(file: number, rows: number, start: number, textStart: number): [Int32Array, Buffer] {
  const offsets = readInto(file, new Int32Array(rows + 1), start);
  return [offsets, readInto(file, Buffer.alloc(offsets[rows]), textStart)];
}

interface PlacedMessage extends Decoding.Message {
  readonly bodyStart: number;
  readonly metadata: ReadonlyMap<unknown, unknown>;
}

/** Each message of the stream inside the file. */
function* messagesOf(decoding: typeof Decoding, file: number): Generator<PlacedMessage> {
  const { size } = fstatSync(file);
  for (let position = 8; ; ) {
    const [marker, length] = readInto(file, new Int32Array(2), position);
    if (marker !== -1 || length < 0 || length > size) throw new Error("a message is out of place");
    if (length === 0) {
      // Only the footer may follow, with its length and the magic word. Otherwise record batches would be lost.
      const [footer] = readInto(file, new Int32Array(1), size - MAGIC.length - 4);
      if (position + 8 + footer + 4 + MAGIC.length !== size) throw new Error("the stream ends early");
      return;
    }
    const bytes = readInto(file, new Uint8Array(length), position + 8);
    const message = decoding.decodeMessage(bytes);
    yield { ...message, bodyStart: position + 8 + length, metadata: decoding.decodeCustomMetadata(bytes) };
    position += 8 + length + message.bodyLength;
  }
}

function requireWhole(path: string, file: number): void {
  const stats = fstatSync(file);
  const isLong = stats.isFile() && stats.size > 2 * MAGIC.length;
  if (isLong && readInto(file, Buffer.alloc(MAGIC.length), stats.size - MAGIC.length).toString("latin1") === MAGIC)
    return;
  throw new UnusableError(`${path} is cut off, or is not an Arrow file.`);
}

function closeAfter(file: number, check: (() => void) | undefined): void {
  try {
    check?.();
  } finally {
    closeSync(file);
  }
}

export class ArrowFile {
  private constructor(
    readonly path: string,
    readonly stamp: Stamp,
    private readonly pin: Pin,
    private readonly columns: ReadonlyMap<string, StoredColumn>,
    /** The first row of each record batch, and then the count of rows. */
    private readonly firstRows: readonly number[],
  ) {}

  /** Opens a file of this kind, or of any. `accept` may refuse its stamp, before every record batch is checked. */
  static async open(path: string, kind: string | null, accept?: (stamp: Stamp) => void): Promise<ArrowFile> {
    const arrow = await import("apache-arrow");
    const decoding = await import("./table/arrow/metadata.js");
    const pin = pinOf(path);
    let file: number | undefined;
    let requireUnchanged: (() => void) | undefined;
    let hasChecksums = false;
    try {
      // A plain opening of a named pipe waits for a writer, and with it the whole thread and Ctrl-C.
      file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      requireUnchanged = pin.watch(file);
      requireWhole(path, file);
      const messages: PlacedMessage[] = [];
      for (const message of messagesOf(decoding, file)) {
        messages.push(message);
        hasChecksums ||= message.metadata.has(METADATA_KEY);
      }
      const [first, ...batches] = messages;
      const schema = first.header as Arrow.Schema;
      const stamp = readStamp(path, schema.metadata.get(METADATA_KEY), kind);
      accept?.(stamp);
      const columns = new Map<string, StoredColumn>();
      for (const { name, type } of schema.fields) {
        const isList = arrow.DataType.isFixedSizeList(type);
        const values = arrow.DataType.isUtf8(type) ? null : (isList ? type.valueType : type).ArrayType;
        columns.set(name, { type: values, width: isList ? type.listSize : 1, starts: [], textStarts: [] });
      }
      const firstRows = [0];
      // One for each numeric column, used again for every record batch.
      const rooms: Uint8Array[] = [];
      for (const message of batches) {
        const { length, buffers } = message.header as RecordBatch;
        const places = buffers.map(({ offset }) => message.bodyStart + offset);
        const numbers: Uint8Array[] = [];
        const texts: NodeJS.ArrayBufferView[] = [];
        for (const field of schema.fields) {
          const { type, width, starts, textStarts } = columns.get(field.name) as StoredColumn;
          // A column's buffers are its nulls, a list's items' nulls, and then its values.
          const start = places.splice(0, arrow.DataType.isFixedSizeList(field.type) ? 3 : 2).at(-1) as number;
          starts.push(start);
          if (type) {
            const size = length * width * type.BYTES_PER_ELEMENT;
            if (!(rooms[numbers.length]?.length >= size)) rooms[numbers.length] = new Uint8Array(size);
            numbers.push(readInto(file, rooms[numbers.length].subarray(0, size), start));
          } else {
            textStarts.push(places[0]);
            texts.push(...readText(file, length, start, places.shift() as number));
          }
        }
        const sum = checksum(numbers).toString("hex");
        const seal = sealOf(schema, firstRows.length - 1, sum, texts);
        if (sum !== message.metadata.get(METADATA_KEY) || seal !== (message.metadata.get(SEAL_KEY) ?? seal))
          throw new Error("wrong checksum");
        if (firstRows.push(firstRows[firstRows.length - 1] + length) % 64 === 0) await setImmediate();
      }
      return new ArrowFile(path, stamp, pin, columns, firstRows);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const fault = file === undefined ? whyUnopened(error) : "is damaged, or was changed by another program";
      throw new (hasChecksums ? DamagedError : UnusableError)(`${path} ${fault}.`, { cause: error });
    } finally {
      if (file !== undefined) closeAfter(file, requireUnchanged);
    }
  }

  /** A dataset as tailnest wrote it, or null for any other file. One that fails its checksums is refused. */
  static openIfDataset(path: string): Promise<ArrowFile | null> {
    return ArrowFile.open(path, "dataset").catch((error) => {
      if (error instanceof DamagedError) throw new InputError(`${error.message} Make it again, or restore a copy.`);
      if (error instanceof UnusableError) return null;
      throw error;
    });
  }

  /** The file is opened for each reading, so that it never needs closing. It must still be the one that was checked. */
  private read<Result>(use: (file: number) => Result): Result {
    if (!existsSync(this.path)) throw this.pin.changedError();
    const file = openSync(this.path, "r");
    let requireUnchanged: (() => void) | undefined;
    try {
      requireUnchanged = this.pin.watch(file);
      return use(file);
    } finally {
      closeAfter(file, requireUnchanged);
    }
  }

  get rows(): number {
    return this.firstRows[this.firstRows.length - 1];
  }

  get names(): string[] {
    return [...this.columns.keys()];
  }

  /** How many values a row has in this column, or 0 if there is no such column. */
  width(name: string): number {
    return this.columns.get(name)?.width ?? 0;
  }

  private batchOf(row: number): number {
    let [low, high] = [0, this.firstRows.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.firstRows[middle] <= row) low = middle;
      else high = middle;
    }
    return low;
  }

  reader<Values extends Numbers>(name: string, type: NumbersType<Values>): RowReader<Values> {
    const column = this.columns.get(name);
    if (column?.type !== type) throw new UnusableError(`${this.path} has no column ${name} of the right type.`);
    const { width, starts } = column;
    const select = (rows: ArrayLike<number>, file: number): Values => {
      const values = new type(rows.length * width);
      for (let place = 0, end = 0; place < rows.length; place = end) {
        const batch = this.batchOf(rows[place]);
        // Neighbouring rows of one record batch are read together.
        for (end++; rows[end] === rows[end - 1] + 1 && rows[end] < this.firstRows[batch + 1]; ) end++;
        const offset = (rows[place] - this.firstRows[batch]) * width * type.BYTES_PER_ELEMENT;
        readInto(file, values.subarray(place * width, end * width), starts[batch] + offset);
      }
      return values;
    };
    return { select: (rows) => this.read((file) => select(rows, file)) };
  }

  /** A numeric column of whatever type it has. */
  anyReader(name: string): RowReader<Numbers> {
    return this.reader(name, this.columns.get(name)?.type ?? Float64Array);
  }

  /** A whole column. */
  numbers<Values extends Numbers>(name: string, type: NumbersType<Values>): Values {
    return this.reader(name, type).select(range(0, this.rows));
  }

  /** A whole column of text, or null if there is none of that name. */
  texts(name: string): string[] | null {
    const column = this.columns.get(name);
    if (column?.type !== null) return null;
    return this.read((file) =>
      column.starts.flatMap((start, batch) => {
        const count = this.firstRows[batch + 1] - this.firstRows[batch];
        const [offsets, bytes] = readText(file, count, start, column.textStarts[batch]);
        return Array.from({ length: count }, (_, row) => bytes.toString("utf8", offsets[row], offsets[row + 1]));
      }),
    );
  }
}
