import { type FileHandle, open, stat } from "node:fs/promises";
import { InputError } from "../../input/error.js";
import { pinOf } from "../pins.js";
import { GzipReader, gunzippedSize } from "./gzip.js";

/** The contents of an open file, unpacked if it is gzipped. */
export interface InputFile {
  read(target: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check the path.",
  ENOTDIR: "there is no such file. Check the path.",
  ENAMETOOLONG: "there is no such file. Check the path.",
  ERR_INVALID_ARG_VALUE: "there is no such file. Check the path.",
  ELOOP: "is a link that leads back to itself.",
  EACCES: "you have no permission to read this file.",
  EPERM: "you have no permission to read this file.",
  EBUSY: "another program has locked this file. Close it there first.",
};

/** Runs `work` on an open file and closes it afterwards. One that is unreadable, or has changed, is an InputError. */
export async function withPinnedFile<Result>(
  path: string,
  work: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const explain = (error: NodeJS.ErrnoException): never => {
    const cause = CAUSES[error.code ?? ""];
    throw cause ? new InputError(`${path}: ${cause}`) : error;
  };
  const status = await stat(path).catch(explain);
  if (status.isDirectory()) throw new InputError(`${path}: is a folder, but must be a file.`);
  if (!status.isFile()) throw new InputError(`${path}: is a pipe or a device. Save its contents to a file first.`);
  const file = await open(path).catch(explain);
  try {
    const requireUnchanged = pinOf(path).watch(file.fd);
    return await work(file).finally(requireUnchanged);
  } finally {
    await file.close();
  }
}

/** Runs `work` on the contents of a user's file. */
export function withInputFile<Result>(
  path: string,
  work: (file: InputFile, size: number) => Promise<Result>,
): Promise<Result> {
  return withPinnedFile(path, async (file) => {
    if ((await readBytes(file, 0, 2)).toString("hex") !== "1f8b") return work(file, (await file.stat()).size);
    const unpacked = new GzipReader(path, file);
    try {
      return await work(unpacked, await gunzippedSize(path, file));
    } finally {
      await unpacked.close();
    }
  });
}

/** Node reads less than 2 GiB in one call. */
const LARGEST_READ = 2 ** 30;

/** The `length` bytes from `position` on, or fewer where the file ends. They start on an aligned address. */
export async function readBytes(file: InputFile, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await file.read(bytes, filled, Math.min(length - filled, LARGEST_READ), position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}
