// apache-arrow trusts the counts and offsets in a file, and one wrong byte can make it allocate without end.
// These functions run its decoders on a buffer that refuses to read outside itself.
import { CompressionType, type MetadataVersion, Schema } from "apache-arrow";
import { DictionaryBatch as FlatDictionaryBatch } from "apache-arrow/fb/dictionary-batch";
import { Endianness } from "apache-arrow/fb/endianness";
import { Footer as FlatFooter } from "apache-arrow/fb/footer";
import { Message as FlatMessage } from "apache-arrow/fb/message";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { RecordBatch as FlatRecordBatch } from "apache-arrow/fb/record-batch";
import { Schema as FlatSchema } from "apache-arrow/fb/schema";
import { DictionaryBatch, RecordBatch } from "apache-arrow/ipc/metadata/message";
import { ByteBuffer } from "flatbuffers";

export interface Message {
  readonly header: Schema | RecordBatch | DictionaryBatch;
  readonly bodyLength: number;
  /** How a batch's buffers are compressed, if they are. */
  readonly codec?: CompressionType;
  /** Whether a schema says that numbers have their most significant byte first. */
  readonly isBigEndian?: boolean;
}

export interface Footer {
  readonly schema: Message;
  /** Where each message starts, dictionaries first. */
  readonly offsets: readonly number[];
}

class BoundedBuffer extends ByteBuffer {
  /** Sound metadata is read a few times over. Offsets that go round in a circle would be read for ever. */
  private readsLeft = 100 * this.capacity();

  override readInt32(offset: number): number {
    if (offset < 0 || offset + 4 > this.capacity() || this.readsLeft-- < 0) {
      throw new RangeError("its metadata points outside itself");
    }
    return super.readInt32(offset);
  }
}

/** Arrow 0.17 named the codec in a message's own metadata, before the format had a field for it. */
function oldCodec(message: FlatMessage): CompressionType | undefined {
  for (let at = 0; at < message.customMetadataLength(); at++) {
    const entry = message.customMetadata(at);
    if (entry?.key() !== "ARROW:experimental_compression") continue;
    const name = String(entry.value()).toLowerCase();
    if (name === "zstd") return CompressionType.ZSTD;
    if (name === "lz4" || name === "lz4_frame") return CompressionType.LZ4_FRAME;
    if (name !== "uncompressed") throw new RangeError("it names a compression other than lz4 and zstd");
  }
  return undefined;
}

function decodeSchema(schema: FlatSchema, version: MetadataVersion): Message {
  const isBigEndian = schema.endianness() === Endianness.Big;
  return { header: Schema.decode(schema, new Map(), version), bodyLength: 0, isBigEndian };
}

export function decodeMessage(bytes: Uint8Array): Message {
  const message = FlatMessage.getRootAsMessage(new BoundedBuffer(bytes));
  const [type, version, bodyLength] = [message.headerType(), message.version(), Number(message.bodyLength())];
  if (bodyLength < 0) throw new RangeError("a batch has a negative length");
  if (type === MessageHeader.Schema) return { ...decodeSchema(message.header(new FlatSchema()), version), bodyLength };
  if (type === MessageHeader.DictionaryBatch) {
    const header = DictionaryBatch.decode(message.header(new FlatDictionaryBatch()), version);
    return { header, bodyLength, codec: header.data.compression?.type ?? oldCodec(message) };
  }
  if (type !== MessageHeader.RecordBatch) throw new RangeError("a message is no part of a table");
  const header = RecordBatch.decode(message.header(new FlatRecordBatch()), version);
  return { header, bodyLength, codec: header.compression?.type ?? oldCodec(message) };
}

/** The keys and values that a writer attached to one message. */
export function decodeCustomMetadata(bytes: Uint8Array): Map<unknown, unknown> {
  const message = FlatMessage.getRootAsMessage(new BoundedBuffer(bytes));
  const metadata = new Map<unknown, unknown>();
  for (let at = 0; at < message.customMetadataLength(); at++)
    metadata.set(message.customMetadata(at)?.key(), message.customMetadata(at)?.value());
  return metadata;
}

export function decodeFooter(bytes: Uint8Array): Footer {
  const footer = FlatFooter.getRootAsFooter(new BoundedBuffer(bytes));
  const offsets: number[] = [];
  for (let at = 0; at < footer.dictionariesLength(); at++) offsets.push(Number(footer.dictionaries(at)?.offset()));
  for (let at = 0; at < footer.recordBatchesLength(); at++) offsets.push(Number(footer.recordBatches(at)?.offset()));
  return { schema: decodeSchema(footer.schema() as FlatSchema, footer.version()), offsets };
}
