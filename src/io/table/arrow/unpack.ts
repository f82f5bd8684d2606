import { CompressionType } from "apache-arrow";
import type { RecordBatch } from "apache-arrow/ipc/metadata/message";
import { decompress as decompressZstd } from "fzstd";
import lz4 from "lz4js";
import { hash as xxh32 } from "lz4js/xxh32.js";

const LZ4_MAGIC = 0x184d2204;
/** A compressed buffer starts with its unpacked size in this many bytes, or with -1 if it was left as it is. */
const PREFIX = 8;
const UNWRITTEN = Buffer.from("9d37c15be4a2f80b", "hex");

function checkSum(frame: Buffer, at: number, bytes: Uint8Array): void {
  if (frame.readUInt32LE(at) !== xxh32(0, bytes, 0, bytes.length)) throw new RangeError("an lz4 checksum is wrong");
}

/** Walks the frame here because lz4js looks for a block's checksum before the block, and checks no size or sum. */
function decompressLz4(frame: Buffer, target: Uint8Array): Uint8Array {
  if (frame.readUInt32LE(0) !== LZ4_MAGIC) throw new RangeError("a buffer is not in lz4's frame format");
  const [hasBlockSums, hasSize, hasContentSum] = [frame[4] & 0x10, frame[4] & 0x08, frame[4] & 0x04];
  let [at, filled] = [hasSize ? 15 : 7, 0];
  if (((xxh32(0, frame, 4, at - 5) >> 8) & 0xff) !== frame[at - 1]) throw new RangeError("an lz4 header is wrong");
  for (let word = frame.readInt32LE(at); word !== 0; word = frame.readInt32LE(at)) {
    const [start, size] = [at + 4, word & 0x7fffffff];
    if (start + size > frame.length || filled > target.length) throw new RangeError("an lz4 block is too long");
    if (hasBlockSums) checkSum(frame, start + size, frame.subarray(start, start + size));
    const isStored = word < 0;
    if (isStored) target.set(frame.subarray(start, start + size), filled);
    filled = isStored ? filled + size : lz4.decompressBlock(frame, target, start, size, filled);
    at = start + size + (hasBlockSums ? 4 : 0);
  }
  if (filled !== target.length) throw new RangeError("an lz4 buffer does not have its stated size");
  if (hasContentSum) checkSum(frame, at + 4, target);
  return target;
}

/** fzstd does not say how much it wrote, so a mark at the end shows whether it got there. */
function decompressWholeZstd(frame: Buffer, target: Uint8Array): Uint8Array {
  const end = target.subarray(-UNWRITTEN.length);
  if (end.length === UNWRITTEN.length) end.set(UNWRITTEN);
  decompressZstd(frame, target);
  if (UNWRITTEN.equals(end)) throw new RangeError("a zstd buffer does not have its stated size");
  return target;
}

function storedBuffers(batch: RecordBatch, body: Buffer): Buffer[] {
  let end = 0;
  return batch.buffers.map(({ offset, length }) => {
    if (offset < 0 || length < 0 || offset + length > body.length)
      throw new RangeError("a buffer is outside its batch");
    if (length > 0 && offset < end) throw new RangeError("two buffers overlap");
    if (length > 0) end = offset + length;
    return body.subarray(offset, offset + length);
  });
}

function statedSize(stored: Buffer, codec: CompressionType | undefined): number {
  return codec !== undefined && stored.length > 0 ? Number(stored.readBigInt64LE(0)) : -1;
}

/** The bytes that a batch will take once unpacked, found without unpacking it. */
export function unpackedSize(batch: RecordBatch, body: Buffer, codec: CompressionType | undefined): number {
  return storedBuffers(batch, body).reduce(
    (sum, stored) => sum + Math.max(stored.length, statedSize(stored, codec)),
    0,
  );
}

export function unpackBuffers(batch: RecordBatch, body: Buffer, codec: CompressionType | undefined): Uint8Array[] {
  return storedBuffers(batch, body).map((stored) => {
    if (codec === undefined || stored.length === 0) return stored;
    const [size, packed] = [statedSize(stored, codec), stored.subarray(PREFIX)];
    if (size === -1) return packed;
    const target = new Uint8Array(size);
    if (size === 0) return target;
    return codec === CompressionType.ZSTD ? decompressWholeZstd(packed, target) : decompressLz4(packed, target);
  });
}
