import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../input/error.js";

export const CHECKSUM_BYTES = 32;

/** The SHA-256 of the parts, end to end. */
export function checksum(parts: Iterable<NodeJS.ArrayBufferView | string>): Buffer {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest();
}

export function digest(contents: NodeJS.ArrayBufferView | string): string {
  return checksum([contents]).toString("hex");
}

/** Tells whether a user's file has changed, wherever it now lies. */
export async function digestFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  try {
    for await (const piece of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(piece);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `${path} ${code === "ENOENT" ? "does not exist" : code === "EISDIR" ? "is a folder" : `cannot be read (${code})`}.`,
    );
  }
  return hash.digest("hex");
}

export interface InputChecksum {
  readonly path: string;
  /** Null for what cannot be read again, such as a pipe. */
  readonly sha256: string | null;
}

/** The checksum of each file, once. A folder stands for the files directly in it. */
export async function inputChecksums(paths: readonly string[]): Promise<InputChecksum[]> {
  const found: InputChecksum[] = [];
  for (const path of new Set(paths)) {
    const entry = await stat(path).catch(() => null);
    if (entry?.isDirectory()) {
      const files = (await readdir(path, { withFileTypes: true })).filter((file) => file.isFile());
      found.push(...(await inputChecksums(files.map(({ name }) => join(path, name)).sort())));
    } else found.push({ path, sha256: entry?.isFile() ? await digestFile(path) : null });
  }
  return found;
}
