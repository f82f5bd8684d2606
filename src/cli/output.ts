// Standard output and standard error can fail like any file.
import { fstatSync, writeFileSync } from "node:fs";

/** Node passes over a short write to a file, which would cut the output off in silence where the disk fills. */
function writeWholly(chunk: Buffer, _: BufferEncoding, done: (error?: Error) => void): void {
  try {
    writeFileSync(process.stdout.fd, chunk);
  } catch (error) {
    done(error as Error);
    return;
  }
  done();
}

/** Makes output that cannot be written end in one line and exit code 1. */
export function guardOutput(): void {
  const { stdout, stderr } = process;
  // Without bigint, a pipe's status stays in a buffer that Node's realpath reads, and linked packages then load twice.
  if (fstatSync(stdout.fd, { bigint: true }).isFile()) stdout._write = writeWholly;
  let hasFailed = false;
  stdout.on("error", ({ code }: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave before the end.
    if (code === "EPIPE" || hasFailed) return;
    hasFailed = true;
    const cause = ["ENOSPC", "EDQUOT", "EFBIG"].includes(code ?? "") ? "it is full" : `it failed with ${code}`;
    stderr.write(`error: cannot write to standard output: ${cause}. Make room, or send it elsewhere.\n`);
  });
  process.on("exit", () => {
    if (hasFailed) process.exitCode ||= 1;
  });
  // There is nowhere left to report this, and lost progress is no reason to stop the work.
  stderr.on("error", () => {});
}
