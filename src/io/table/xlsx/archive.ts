import zlib from "node:zlib";
import { SaxesParser } from "saxes";
import yauzl from "yauzl";
import { InputError } from "../../../input/error.js";
import { formatCount } from "../../../text/format.js";
import { GzipReader } from "../gzip.js";
import { readBytes, withInputFile, withPinnedFile } from "../input-file.js";
import { LIMITS } from "../limits.js";

/** What to do with the elements of an XML part. Names come without their namespace prefix. */
export interface XmlHandlers {
  open?(name: string, attributes: Readonly<Record<string, string>>): void;
  text?(text: string): void;
  close?(name: string): void;
  isDone?(): boolean;
}

export interface Archive {
  has(part: string): boolean;
  /** Streams a part through the handlers. A part that is absent has no elements. */
  parse(part: string, handlers: XmlHandlers, limit?: number): Promise<void>;
}

const MOST_PARTS = 20_000;

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function damaged(path: string, error: unknown): InputError {
  const cause = (error as Error).message.split(/[.\n] /)[0];
  return new InputError(`${path}: this workbook is cut off or damaged (${cause}). Save or copy it again.`);
}

async function parsePart(path: string, zip: yauzl.ZipFile, entry: yauzl.Entry, handlers: XmlHandlers): Promise<void> {
  const parser = new SaxesParser();
  let progress = 0;
  parser.on("error", (error) => {
    throw damaged(path, error);
  });
  parser.on("opentag", ({ name, attributes }) => {
    progress = parser.position;
    handlers.open?.(localName(name), attributes);
  });
  parser.on("text", (text) => handlers.text?.(text));
  parser.on("cdata", (text) => handlers.text?.(text));
  parser.on("closetag", ({ name }) => handlers.close?.(localName(name)));
  const refuse = (error: unknown): never => {
    throw damaged(path, error);
  };
  const stream = await zip.openReadStreamPromise(entry).catch(refuse);
  const pieces: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
  const decoder = new TextDecoder();
  let sum: number | undefined;
  try {
    while (!handlers.isDone?.()) {
      const piece = await pieces.next().catch(refuse);
      if (piece.done && sum !== undefined && sum !== entry.crc32) refuse(new Error("a checksum is wrong"));
      if (piece.done) return void parser.close();
      // yauzl does not compare checksums, and Node computes them from version 20.15 on.
      sum = zlib.crc32?.(piece.value, sum);
      parser.write(decoder.decode(piece.value, { stream: true }));
      if (parser.position - progress > 2 * LIMITS.lineCharacters) refuse(new Error("one cell never ends"));
    }
  } finally {
    stream.destroy();
  }
}

function openZip(path: string): Promise<yauzl.ZipFile> {
  return withInputFile(path, async (file, size) => {
    const isGzipped = file instanceof GzipReader;
    // A zip file is read from its end and out of order, so one inside a gzip file is held in memory.
    if (isGzipped && size > LIMITS.unpackedXlsxPartBytes) {
      throw new InputError(`${path}: is a gzipped workbook of ${formatCount(size)} bytes. Unpack it first.`);
    }
    const opening = isGzipped
      ? yauzl.fromBufferPromise(await readBytes(file, 0, size))
      : yauzl.openPromise(path, { autoClose: false });
    return opening.catch((error: unknown) => {
      throw damaged(path, error);
    });
  });
}

/** Runs `work` on the XML parts of a zip file. Sizes are checked as declared, and yauzl holds each part to its own. */
export function withArchive<Result>(path: string, work: (archive: Archive) => Promise<Result>): Promise<Result> {
  // yauzl opens the file for itself, so a change to it is watched for from outside.
  return withPinnedFile(path, () => readArchive(path, work));
}

async function readArchive<Result>(path: string, work: (archive: Archive) => Promise<Result>): Promise<Result> {
  const zip = await openZip(path);
  try {
    const entries = new Map<string, yauzl.Entry>();
    try {
      if (zip.entryCount > MOST_PARTS) throw new Error(`it lists ${formatCount(zip.entryCount)} parts`);
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    } catch (error) {
      throw damaged(path, error);
    }
    return await work({
      has: (part) => entries.has(part.toLowerCase()),
      async parse(part, handlers, limit = LIMITS.unpackedXlsxPartBytes) {
        const entry = entries.get(part.toLowerCase());
        if (!entry) return;
        if (entry.uncompressedSize > limit) {
          const sizes = `${formatCount(entry.uncompressedSize)} bytes, but the limit is ${formatCount(limit)}`;
          throw new InputError(`${path}: its part ${part} unpacks to ${sizes}. Save the table as CSV.`);
        }
        await parsePart(path, zip, entry, handlers);
      },
    });
  } finally {
    zip.close();
  }
}
