import { type CompressionType, type Data, type DataType, Schema, Vector } from "apache-arrow";
import { DictionaryBatch, RecordBatch } from "apache-arrow/ipc/metadata/message";
import { CompressedVectorLoader } from "apache-arrow/visitor/vectorloader";
import { InputError } from "../../../input/error.js";
import { formatCount } from "../../../text/format.js";
import { quoted } from "../../../text/wording.js";
import { type InputFile, readBytes } from "../input-file.js";
import { LIMITS } from "../limits.js";
import { checkArray, swapBytes } from "./arrays.js";
import { CutOff, type PlacedMessage, readMessages } from "./messages.js";
import { unpackBuffers, unpackedSize } from "./unpack.js";

export interface Batch {
  readonly rows: number;
  readonly columns: readonly Data[];
}

export interface ArrowIndex {
  readonly schema: Schema;
  readonly isBigEndian: boolean;
  /** The dictionaries and batches, in the order in which to load them. */
  readonly messages: readonly PlacedMessage[];
}

/** Turns whatever a decoder throws on bad bytes into a message for the user. */
export function explainDamage(path: string, error: unknown, rowsRead: number): unknown {
  if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall) return error;
  const column = error instanceof CutOff && error.column !== undefined ? `, in column ${quoted(error.column)}` : "";
  const state = error instanceof CutOff ? "cut off" : `damaged (${(error as Error).message.split("\n")[0]})`;
  return new InputError(
    `${path}: this Arrow file is ${state} from row ${rowsRead + 1}${column}. Write or copy it again.`,
  );
}

function checkSize(path: string, bytes: number): void {
  if (bytes <= LIMITS.unpackedArrowBytes) return;
  const limit = formatCount(LIMITS.unpackedArrowBytes);
  throw new InputError(`${path}: unpacks to at least ${formatCount(bytes)} bytes, but the limit is ${limit}.`);
}

/** Finds the schema and every batch without reading their data, so a cut-off file is refused at once. */
export async function indexArrow(path: string, file: InputFile, size: number, notes: Set<string>): Promise<ArrowIndex> {
  checkSize(path, size);
  const found: PlacedMessage[] = [];
  let rows = 0;
  try {
    for await (const message of readMessages(file, size, notes)) {
      found.push(message);
      if (message.header instanceof RecordBatch) rows += message.header.length;
    }
    const [first, ...messages] = found;
    if (!(first?.header instanceof Schema)) throw new RangeError("it does not start with a schema");
    const streams = found.filter(({ header }) => header instanceof Schema);
    if (new Set(streams.map(({ header, isBigEndian }) => `${(header as Schema).fields} ${isBigEndian}`)).size > 1)
      throw new InputError(
        `${path}: holds ${streams.length} Arrow streams whose columns differ. Save each to its own file.`,
      );
    if (streams.length > 1) notes.add(`The file holds ${streams.length} Arrow streams, which were read as one table.`);
    return { schema: first.header, isBigEndian: first.isBigEndian === true, messages };
  } catch (error) {
    throw explainDamage(path, error, rows);
  }
}

/** The batches of a file, one in memory at a time. */
export async function* readBatches(path: string, file: InputFile, index: ArrowIndex): AsyncGenerator<Batch> {
  const { schema } = index;
  const dictionaries = new Map<number, Vector>();
  let [unpacked, rows] = [0, 0];
  const load = (batch: RecordBatch, body: Buffer, types: DataType[], codec?: CompressionType): Data[] => {
    const bytes = unpackedSize(batch, body, codec);
    unpacked += bytes;
    checkSize(path, unpacked);
    const { nodes, buffers, variadicBufferCounts: views } = batch;
    const counts = [batch.length, ...nodes.map(({ length }) => length), ...views];
    if (counts.some((count) => count < 0 || count > bytes * 8)) throw new RangeError("a batch is longer than its data");
    if (views.some((count) => count > buffers.length)) throw new RangeError("a batch lacks some of its buffers");
    const chunks = unpackBuffers(batch, body, codec);
    const loader = new CompressedVectorLoader(chunks, nodes, buffers, dictionaries, schema.metadataVersion, views);
    const columns = loader.visitMany(types);
    if (columns.some(({ length }) => length !== batch.length)) throw new RangeError("its columns differ in length");
    if (index.isBigEndian) columns.forEach(swapBytes);
    columns.forEach(checkArray);
    return columns;
  };
  try {
    for (const { header, bodyStart, bodyLength, codec } of index.messages) {
      const body = await readBytes(file, bodyStart, bodyLength);
      if (header instanceof DictionaryBatch) {
        const entries = new Vector(load(header.data, body, [schema.dictionaries.get(header.id) as DataType], codec));
        const earlier = header.isDelta ? dictionaries.get(header.id) : undefined;
        dictionaries.set(header.id, earlier?.concat(entries) ?? entries);
      } else if (header instanceof RecordBatch && header.length !== 0) {
        const types = schema.fields.map(({ type }) => type);
        yield { rows: header.length, columns: load(header, body, types, codec) };
        rows += header.length;
      }
    }
  } catch (error) {
    throw explainDamage(path, error, rows);
  }
}
