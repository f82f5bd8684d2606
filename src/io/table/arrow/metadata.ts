// apache-arrow trusts the counts and offsets in a file, and one wrong byte can make it allocate without end.
// These functions run its decoders on a buffer that refuses to read outside itself.
import { Schema } from "apache-arrow";
import { DictionaryBatch as FlatDictionaryBatch } from "apache-arrow/fb/dictionary-batch";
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
}

export interface Footer {
  readonly schema: Schema;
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

export function decodeMessage(bytes: Uint8Array): Message {
  const message = FlatMessage.getRootAsMessage(new BoundedBuffer(bytes));
  const [type, version, bodyLength] = [message.headerType(), message.version(), Number(message.bodyLength())];
  if (bodyLength < 0) throw new RangeError("a batch has a negative length");
  if (type === MessageHeader.Schema) {
    return { header: Schema.decode(message.header(new FlatSchema()), new Map(), version), bodyLength };
  }
  if (type === MessageHeader.DictionaryBatch) {
    return { header: DictionaryBatch.decode(message.header(new FlatDictionaryBatch()), version), bodyLength };
  }
  if (type !== MessageHeader.RecordBatch) throw new RangeError("a message is no part of a table");
  return { header: RecordBatch.decode(message.header(new FlatRecordBatch()), version), bodyLength };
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
  return { schema: Schema.decode(footer.schema() as FlatSchema, new Map(), footer.version()), offsets };
}
