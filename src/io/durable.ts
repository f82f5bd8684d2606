// Putting a finished file or folder in its place, so that a power cut leaves the old one or the new one.
import { open, readdir, rename, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";

/** How Windows refuses a rename while a virus scanner or an indexer holds the file, also over a network share. */
const HELD = ["EPERM", "EACCES", "EBUSY"];
const RETRY_MS = [10, 20, 40, 80, 160, 320, 640, 1280, 2560];
/** Some file systems cannot flush, and Windows cannot open a folder to do so. */
const UNSUPPORTED = [...HELD, "EINVAL", "EISDIR", "ENOSYS", "ENOTSUP", "EBADF"];

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

async function flush(path: string, flags: "r" | "r+"): Promise<void> {
  try {
    const file = await open(path, flags);
    await file.sync().finally(() => file.close());
  } catch (error) {
    if (!UNSUPPORTED.includes(codeOf(error))) throw error;
  }
}

/** Waits until a file, or a folder with all that is in it, is on the disk. */
export async function flushAll(path: string): Promise<void> {
  if (!(await stat(path)).isDirectory()) return flush(path, "r+");
  await Promise.all((await readdir(path)).map((name) => flushAll(join(path, name))));
  await flush(path, "r");
}

/** Renames, with about 5 s of patience, and waits until the new name is on the disk. */
export async function move(from: string, to: string): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      await rename(from, to);
      break;
    } catch (error) {
      if (attempt === RETRY_MS.length || !HELD.includes(codeOf(error))) throw error;
      await setTimeout(RETRY_MS[attempt]);
    }
  }
  await flush(dirname(to), "r");
}
