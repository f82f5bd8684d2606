import { isUtf8 } from "node:buffer";
import { InputError } from "../../../input/error.js";
import { type InputFile, readBytes } from "../input-file.js";

const CHUNK_BYTES = 2 ** 18;
const LINE_FEED = 10;

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

const BYTE_ORDER_MARKS: readonly (readonly [string, Encoding])[] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

function detectEncoding(head: Buffer): Encoding {
  const start = head.toString("hex", 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // Digits and Latin letters have one zero byte in UTF-16, and its side gives the byte order.
  const zeros = [0, 0];
  for (let at = 0; at < head.length; at++) if (head[at] === 0) zeros[at % 2]++;
  if (zeros[1] > head.length / 4 && zeros[0] < zeros[1] / 4) return "utf-16le";
  if (zeros[0] > head.length / 4 && zeros[1] < zeros[0] / 4) return "utf-16be";
  return "utf-8";
}

/** Where to end a chunk so that no UTF-8 character is split: after a line if possible. */
function wholeLength(bytes: Buffer): number {
  return bytes.lastIndexOf(LINE_FEED) + 1 || bytes.findLastIndex((byte) => byte < 0x80) + 1 || bytes.length;
}

/** Windows-1252, except for runs of bytes that are sound UTF-8, as in a file that two programs have edited. */
async function decodeLegacy(bytes: Buffer): Promise<string> {
  // Some versions of Node's own TextDecoder read this code page as Latin-1.
  const { default: iconv } = await import("iconv-lite");
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (text) => {
    const run = Buffer.from(text, "latin1");
    return isUtf8(run) ? run.toString("utf8") : iconv.decode(run, "windows-1252");
  });
}

async function* decodeNarrow(file: InputFile, size: number, notes: Set<string>): AsyncGenerator<string> {
  let position = (await readBytes(file, 0, 3)).toString("hex") === "efbbbf" ? 3 : 0;
  while (position < size) {
    const read = await readBytes(file, position, Math.min(CHUNK_BYTES, size - position));
    if (read.length === 0) return;
    const bytes = position + read.length < size ? read.subarray(0, wholeLength(read)) : read;
    position += bytes.length;
    if (isUtf8(bytes)) {
      yield bytes.toString("utf8");
    } else {
      notes.add("The file is not UTF-8, so it was read as Windows-1252.");
      yield await decodeLegacy(bytes);
    }
  }
}

async function* decodeWide(file: InputFile, size: number, encoding: Encoding): AsyncGenerator<string> {
  const decoder = (await import("iconv-lite")).default.getDecoder(encoding);
  for (let position = 0; position < size; position += CHUNK_BYTES) {
    yield decoder.write(await readBytes(file, position, CHUNK_BYTES));
  }
  yield decoder.end() ?? "";
}

/** A file's text, piece by piece, without its byte-order mark. A guess at the encoding is added to `notes`. */
export async function* decodeFile(
  path: string,
  file: InputFile,
  size: number,
  notes = new Set<string>(),
): AsyncGenerator<string> {
  const encoding = detectEncoding(await readBytes(file, 0, 4096));
  for await (const text of encoding === "utf-8" ? decodeNarrow(file, size, notes) : decodeWide(file, size, encoding)) {
    if (text.includes("\0")) throw new InputError(`${path}: holds binary data, but must be text. Is it damaged?`);
    yield text;
  }
}
