// Writes that appear whole or not at all.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { explainWriteError, makeFolder } from "./destination.js";
import { flushAll, move } from "./durable.js";
import { unpin } from "./pins.js";

const drafts = new Set<string>();
let draftCount = 0;

function removeDrafts(): void {
  for (const draft of drafts) rmSync(draft, { recursive: true, force: true });
}

/** Lends `use` a temporary path beside `path`, and removes whatever is left there, even if the process exits. */
async function withDraft(path: string, use: (draft: string) => Promise<void>): Promise<void> {
  const draft = join(dirname(resolve(path)), `.${basename(path).slice(0, 40)}.${process.pid}-${draftCount++}.tmp`);
  if (drafts.size === 0) process.once("exit", removeDrafts);
  drafts.add(draft);
  try {
    makeFolder(dirname(draft));
    await use(draft);
  } catch (error) {
    throw explainWriteError(path, error);
  } finally {
    await rm(draft, { recursive: true, force: true }).catch(() => {});
    drafts.delete(draft);
    if (drafts.size === 0) process.off("exit", removeDrafts);
  }
}

export type FileContents = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** Replaces the file at `path` with one that `write` has written elsewhere. */
export function withWholeFile(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  return withDraft(path, async (draft) => {
    await write(draft);
    await flushAll(draft);
    await move(draft, path);
    unpin(path);
  });
}

export function writeWholeFile(path: string, contents: FileContents): Promise<void> {
  return withWholeFile(path, (draft) => writeFile(draft, contents));
}

export function writeJsonFile(path: string, value: unknown): Promise<void> {
  return writeWholeFile(path, `${JSON.stringify(value, null, 2)}\n`);
}

/** Replaces the folder at `path` with one that `fill` has filled. */
export function writeWholeFolder(path: string, fill: (folder: string) => Promise<void>): Promise<void> {
  return withDraft(path, async (draft) => {
    await mkdir(draft);
    await fill(draft);
    await flushAll(draft);
    await withDraft(path, async (old) => {
      if (existsSync(path)) await move(path, old);
      await move(draft, path).catch(async (error) => {
        if (existsSync(old) && !existsSync(path)) await move(old, path);
        throw error;
      });
    });
    unpin(path);
  });
}

/** Removes the drafts that a killed process left under `folder`. No live process may be writing there. */
export function removeLeftDrafts(folder: string): void {
  if (!existsSync(folder)) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (/^\..*\.\d+-\d+\.tmp$/s.test(entry.name)) rmSync(path, { recursive: true, force: true });
    else if (entry.isDirectory()) removeLeftDrafts(path);
  }
}
