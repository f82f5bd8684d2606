import { closeSync, existsSync, fstatSync, ftruncateSync, openSync, readSync, writeFileSync } from "node:fs";
import { CHECKSUM_BYTES, checksum } from "./checksum.js";
import { explainWriteError } from "./destination.js";

/** A record is its length, its key, the checksum of the key and the contents, and the contents. */
const HEADER_BYTES = 4 + 2 * CHECKSUM_BYTES;

/** Finished pieces of work by key, in a file that only grows. A record that is cut off or damaged counts as absent. */
export class Journal {
  private file: number | undefined;
  private isClosed = false;
  private readonly places = new Map<string, { position: number; length: number }>();

  constructor(private readonly path: string) {
    if (!existsSync(path)) return;
    try {
      this.file = openSync(path, "a+");
    } catch (error) {
      throw explainWriteError(path, error);
    }
    const { size } = fstatSync(this.file);
    const header = Buffer.alloc(HEADER_BYTES);
    let position = 0;
    while (readSync(this.file, header, 0, HEADER_BYTES, position) === HEADER_BYTES) {
      const length = HEADER_BYTES + header.readUInt32LE();
      if (position + length > size) break;
      this.places.set(header.toString("hex", 4, 4 + CHECKSUM_BYTES), { position, length });
      position += length;
    }
    ftruncateSync(this.file, position);
  }

  /** What an earlier run recorded under `key`, which is a checksum. */
  read(key: Buffer): Buffer | null {
    const place = this.places.get(key.toString("hex"));
    if (!place || this.file === undefined) return null;
    const record = Buffer.allocUnsafe(place.length);
    readSync(this.file, record, 0, place.length, place.position);
    const contents = record.subarray(HEADER_BYTES);
    return checksum([key, contents]).equals(record.subarray(4 + CHECKSUM_BYTES, HEADER_BYTES)) ? contents : null;
  }

  write(key: Buffer, contents: Buffer): void {
    if (this.isClosed) return;
    const header = Buffer.concat([Buffer.alloc(4), key, checksum([key, contents])]);
    header.writeUInt32LE(contents.length);
    try {
      this.file ??= openSync(this.path, "a+");
      for (const part of [header, contents]) writeFileSync(this.file, part);
    } catch (error) {
      throw explainWriteError(this.path, error);
    }
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
    this.isClosed = true;
  }
}
