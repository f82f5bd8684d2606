import { DataType, Schema } from "apache-arrow";
import { RecordBatch } from "apache-arrow/ipc/metadata/message";
import { doubt } from "../../../input/remarks.js";
import { type InputFile, readBytes } from "../input-file.js";
import { decodeFooter, decodeMessage, type Message } from "./metadata.js";

const MAGIC = "ARROW1";
/** Marks the length of a message's metadata, in files written since 2019. */
const CONTINUATION = -1;
/** Writers align a message to at most this many bytes. */
const PADDING = 64;
const LARGEST_METADATA = 100_000_000;

/** The file ends too soon: within the named column if that is known. */
export class CutOff extends Error {
  constructor(readonly column?: string) {
    super("cut off");
  }
}

export interface PlacedMessage extends Message {
  readonly bodyStart: number;
}

/** The column in which the first `available` bytes of a batch's body end. */
function columnAt(schema: Schema, batch: RecordBatch, available: number): string | undefined {
  const views = [...batch.variadicBufferCounts];
  const countBuffers = (type: DataType): number => {
    if (DataType.isNull(type)) return 0;
    if (DataType.isDictionary(type)) return 2;
    if (DataType.isUtf8View(type) || DataType.isBinaryView(type)) return 2 + (views.shift() ?? 0);
    if ([DataType.isUtf8, DataType.isLargeUtf8, DataType.isBinary, DataType.isLargeBinary].some((is) => is(type)))
      return 3;
    const own = DataType.isStruct(type) || DataType.isFixedSizeList(type) ? 1 : 2;
    return (type.children ?? []).reduce((sum, child) => sum + countBuffers(child.type), own);
  };
  let lost = batch.buffers.findIndex(({ offset, length }) => offset + length > available);
  if (lost < 0) return undefined;
  for (const { name, type } of schema.fields) {
    lost -= countBuffers(type);
    if (lost < 0) return name;
  }
  return undefined;
}

async function readMetadata(file: InputFile, size: number, start: number, length: number): Promise<Buffer> {
  if (length < 0 || length > LARGEST_METADATA || start < 0)
    throw new RangeError("its metadata has an impossible length");
  if (start + length > size) throw new CutOff();
  return readBytes(file, start, length);
}

/** The message at `position`, or null at the mark that ends a stream. */
async function readMessage(file: InputFile, size: number, position: number): Promise<PlacedMessage | null> {
  const first = (await readMetadata(file, size, position, 4)).readInt32LE();
  const start = position + (first === CONTINUATION ? 8 : 4);
  const length = (await readMetadata(file, size, start - 4, 4)).readInt32LE();
  if (length === 0) return null;
  return { ...decodeMessage(await readMetadata(file, size, start, length)), bodyStart: start + length };
}

/** The messages of the stream at `start`. Gives where it ends, or null if the file ends with no mark. */
async function* streamMessages(
  file: InputFile,
  size: number,
  start: number,
): AsyncGenerator<PlacedMessage, number | null> {
  let schema: Schema | undefined;
  for (let position = start; position !== size; ) {
    const message = await readMessage(file, size, position);
    if (!message) return position + ((await readBytes(file, position, 4)).readInt32LE() === CONTINUATION ? 8 : 4);
    const { header, bodyStart, bodyLength } = message;
    if (header instanceof Schema) schema = header;
    if (bodyStart + bodyLength > size) {
      throw new CutOff(
        schema && header instanceof RecordBatch ? columnAt(schema, header, size - bodyStart) : undefined,
      );
    }
    yield message;
    position = bodyStart + bodyLength;
  }
  return null;
}

/** Streams that were written to one file, one after another. */
async function* joinedStreams(file: InputFile, size: number, notes: Set<string>): AsyncGenerator<PlacedMessage> {
  let end = yield* streamMessages(file, size, 0);
  while (end !== null && (await readBytes(file, end, PADDING)).some((byte) => byte !== 0)) {
    end = yield* streamMessages(file, size, end);
  }
  if (end === null)
    notes.add(doubt("The Arrow stream has no end mark. That is allowed, but it may have lost its last rows."));
  else if (size - end > PADDING) throw new RangeError("data follows the mark of its end");
}

/** The schema, then the dictionaries and batches, of an Arrow file or its streams. Bodies are left unread. */
export async function* readMessages(file: InputFile, size: number, notes: Set<string>): AsyncGenerator<PlacedMessage> {
  if ((await readBytes(file, 0, MAGIC.length)).toString("latin1") !== MAGIC)
    return yield* joinedStreams(file, size, notes);
  const tail = await readBytes(file, Math.max(0, size - 10), 10);
  if (size < 18 || tail.toString("latin1", 4) !== MAGIC) {
    // A file holds a stream, and following it shows how far the file got. Whatever stops that, the cause is the cut.
    try {
      yield* streamMessages(file, size, 8);
    } catch (error) {
      if (error instanceof CutOff) throw error;
    }
    throw new CutOff();
  }
  const footerStart = size - 10 - tail.readInt32LE();
  const { schema, offsets } = decodeFooter(await readMetadata(file, size, footerStart, size - 10 - footerStart));
  yield { ...schema, bodyStart: 0 };
  if (new Set(offsets).size < offsets.length) throw new RangeError("a batch is listed twice");
  let end = 0;
  for (const offset of offsets) {
    const message = await readMessage(file, size, offset);
    if (!message || message.bodyStart + message.bodyLength > size) throw new RangeError("a batch is missing");
    end = Math.max(end, message.bodyStart + message.bodyLength);
    yield message;
  }
  if (end > 0 && footerStart - end > 8 + PADDING)
    throw new RangeError("it holds more than it lists, as two joined files do");
}
