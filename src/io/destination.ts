// The place where something is to be written: whether it can be, and if not, why.
import { randomUUID } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, statfsSync, statSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { dirname, extname, join, resolve } from "node:path";
import { InputError } from "../input/error.js";

const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "another program is holding it",
  EROFS: "the disk is read-only",
  ENOTDIR: "a file stands where a folder is needed",
  EEXIST: "a file stands where a folder is needed",
  EISDIR: "it is a folder",
  ENOENT: "nothing can be made there",
  ENAMETOOLONG: "the name is too long",
  EINVAL: "the name is not allowed there",
};

/** An error of the file system, in words that say what to do. Any other error stays as it is. */
export function explainWriteError(path: string, error: unknown): unknown {
  const code = (error as NodeJS.ErrnoException).code ?? "";
  if (["ENOSPC", "EDQUOT", "EFBIG"].includes(code)) {
    const cause = code === "EFBIG" ? "the file has reached the size that the system allows" : "the disk is full";
    return new Error(`cannot write ${path}: ${cause}. Make room, and the same command resumes from here.`, {
      cause: error,
    });
  }
  return code in REASONS ? new InputError(`cannot write ${path}: ${REASONS[code]}. Choose another place.`) : error;
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** Node's own recursive mkdir never returns on some virtual file systems. */
export function makeFolder(folder: string): void {
  if (isFolder(folder)) return;
  if (!existsSync(dirname(folder)) && dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another run may have made it in the meantime.
    if (!isFolder(folder)) throw explainWriteError(folder, error);
  }
}

function nearestExisting(path: string): string {
  let existing = resolve(path);
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  return existing;
}

/** The room on the disk that holds `folder`, or would hold it. Null where it reports no size, as ramfs does. */
export function freeBytes(folder: string): number | null {
  try {
    const { blocks, bavail, bsize } = statfsSync(nearestExisting(folder));
    return blocks * bsize > 0 ? bavail * bsize : null;
  } catch {
    return null;
  }
}

/** Whether two paths lead to one file or folder that exists. */
export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => (existsSync(path) ? statSync(path, { bigint: true }) : null));
  return a !== null && a.ino === b?.ino && a.dev === b.dev;
}

/** Checks the file that --to names, before any work. It must not be the `source` that the work reads. */
export async function requireTarget(
  path: string,
  extensions: readonly string[],
  source: string,
  flag = "--to",
): Promise<void> {
  if (!extensions.includes(extname(path).toLowerCase()))
    throw new InputError(`${flag} is ${path}, but must end in ${extensions.join(" or ")}.`);
  if (isSameFile(path, source)) throw new InputError(`${flag} is ${path}, which is the file being read. Name another.`);
  // A link would be replaced, whatever it leads to.
  if (isFolder(path) && !lstatSync(path).isSymbolicLink())
    throw new InputError(`${flag} is ${path}, which is a folder. Name a file.`);
  await requireWritable(dirname(path));
}

/** Fails now, and not after hours of work, if nothing could be written in `folder`. It leaves nothing behind. */
export async function requireWritable(folder: string): Promise<void> {
  const probe = join(nearestExisting(folder), `.probe.${randomUUID()}.tmp`);
  try {
    await writeFile(probe, "");
    await rm(probe);
  } catch (error) {
    throw explainWriteError(folder, error);
  }
}
