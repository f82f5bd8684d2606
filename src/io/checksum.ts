import { createHash } from "node:crypto";
import type { Stats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { pinOf } from "./pins.js";
import { withPinnedFile } from "./table/input-file.js";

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

/**
 * Stands for a user's file in a stamp, wherever the file now lies. Any reading of it by the same command, before or
 * after, is of these very bytes, or fails.
 */
export async function digestFile(path: string): Promise<string> {
  const pin = pinOf(path);
  return pin.digest ?? withPinnedFile(path, (file) => pin.takeDigest(file.fd));
}

export interface InputChecksum {
  readonly path: string;
  /** Null for what cannot be read again, such as a pipe. */
  readonly sha256: string | null;
}

const entryAt = (path: string): Promise<Stats | null> => stat(path).catch(() => null);

/** The checksum of each file, once. A folder stands for the files directly in it, and those that it links to. */
export async function inputChecksums(paths: readonly string[]): Promise<InputChecksum[]> {
  const found: InputChecksum[] = [];
  for (const path of new Set(paths)) {
    const entry = await entryAt(path);
    if (entry?.isDirectory()) {
      for (const inner of (await readdir(path)).map((name) => join(path, name)).sort())
        if ((await entryAt(inner))?.isFile()) found.push({ path: inner, sha256: await digestFile(inner) });
    } else found.push({ path, sha256: entry?.isFile() ? await digestFile(path) : (pinOf(path).digest ?? null) });
  }
  return found;
}
