import type { FileHandle } from "node:fs/promises";
import { createGunzip } from "node:zlib";
import { InputError } from "../../input/error.js";
import { formatCount } from "../../text/format.js";
import { LIMITS } from "./limits.js";

const PIECE_BYTES = 2 ** 18;

/** The unpacked bytes of a gzip file, piece by piece. Their checksum is compared at the end. */
async function* unpack(path: string, file: FileHandle): AsyncGenerator<Buffer, void> {
  const gunzip = createGunzip({ chunkSize: PIECE_BYTES });
  const feed = async (): Promise<void> => {
    for (let position = 0; !gunzip.destroyed; ) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(PIECE_BYTES), 0, PIECE_BYTES, position);
      if (bytesRead === 0) return void gunzip.end();
      position += bytesRead;
      await new Promise((resume) => gunzip.write(buffer.subarray(0, bytesRead), resume));
    }
  };
  feed().catch((error: Error) => gunzip.destroy(error));
  try {
    yield* gunzip;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    throw new InputError(`${path}: this gzip file is cut off or damaged (${message}). Pack or copy it again.`);
  }
}

/** A table is opened several times over, so each version of a file is measured once. */
const sizes = new Map<string, number>();

/** The size of a gzip file's contents. Finding it checks the whole file before anything in it is believed. */
export async function gunzippedSize(path: string, file: FileHandle): Promise<number> {
  const { dev, ino, size, ctimeNs } = await file.stat({ bigint: true });
  const version = [dev, ino, size, ctimeNs].join();
  const limit = LIMITS.unpackedGzipBytes;
  let total = sizes.get(version) ?? 0;
  if (total > 0) return total;
  for await (const piece of unpack(path, file)) {
    total += piece.length;
    if (total > limit) {
      throw new InputError(`${path}: unpacks to more than the limit of ${formatCount(limit)} bytes. Is it a table?`);
    }
  }
  sizes.set(version, total);
  return total;
}

/** Reads the contents of a gzip file as a stream. Going back before the last read starts the stream again. */
export class GzipReader {
  private pieces?: AsyncGenerator<Buffer, void>;
  /** The unpacked pieces that are kept, and where the first one starts. */
  private held: Buffer[] = [];
  private start = 0;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly path: string,
    private readonly file: FileHandle,
  ) {}

  read(target: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }> {
    const reading = this.last.then(() => this.fill(target.subarray(offset, offset + length), position));
    this.last = reading;
    return reading;
  }

  async close(): Promise<void> {
    await this.pieces?.return();
  }

  private async fill(target: Uint8Array, position: number): Promise<{ bytesRead: number }> {
    if (!this.pieces || position < this.start) {
      await this.close();
      [this.pieces, this.held, this.start] = [unpack(this.path, this.file), [], 0];
    }
    let [bytesRead, from] = [0, this.start];
    for (let at = 0; bytesRead < target.length; ) {
      if (at === this.held.length) {
        const { value } = await this.pieces.next();
        if (!value) break;
        this.held.push(value);
      }
      const piece = this.held[at];
      if (from + piece.length <= position) {
        this.held.shift();
        this.start += piece.length;
      } else {
        bytesRead += piece.copy(target, bytesRead, position + bytesRead - from);
        at++;
      }
      from += piece.length;
    }
    return { bytesRead };
  }
}
