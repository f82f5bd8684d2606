// A command reads a file more than once: for its digest, for its header, and then row by row, perhaps for hours. The
// first reading pins the file, and each later one fails unless it finds the same bytes. So the digest in a stamp is
// that of the bytes which the result came from. Every reader takes part through `withInputFile` or `ArrowFile`.
import { AsyncLocalStorage } from "node:async_hooks";
import { createHash } from "node:crypto";
import { fstatSync, readSync } from "node:fs";
import { resolve, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../input/error.js";

interface State {
  /** Changes with an ordinary write or replacement. */
  readonly outline: string;
  /** Changes with those too, and no program can set it back. But so it does with a new link or permission. */
  readonly changed: bigint;
}

function stateOf(file: number): State {
  const { ino, size, mtimeNs, ctimeNs } = fstatSync(file, { bigint: true });
  return { outline: `${ino} ${size} ${mtimeNs}`, changed: ctimeNs };
}

const isSame = (a: State, b: State): boolean => a.outline === b.outline && a.changed === b.changed;

/** Hashes a piece at each step, and ends with the digest. */
function* hashing(file: number): Generator<void, string> {
  const hash = createHash("sha256");
  const piece = Buffer.allocUnsafe(1 << 20);
  for (let position = 0; ; yield) {
    const length = readSync(file, piece, 0, piece.length, position);
    if (length === 0) return hash.digest("hex");
    hash.update(piece.subarray(0, length));
    position += length;
  }
}

function digestAtOnce(file: number): string {
  for (const steps = hashing(file); ; ) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

/** What one command has seen of one file. */
export class Pin {
  private state: State | undefined;
  /** Once it has been asked for. */
  digest: string | undefined;

  constructor(readonly path: string) {}

  changedError(): InputError {
    return new InputError(
      `${this.path} changed while this command was using it. Run the command again, and leave the file alone until it ends.`,
    );
  }

  /** Call it with the open file before a reading, and call what it gives after. Either throws if the file has changed. */
  watch(file: number): () => void {
    const state = stateOf(file);
    this.state ??= state;
    // A file that was only touched, or has been put back, still has the digest that results are stamped with.
    if (this.digest !== undefined && !isSame(state, this.state) && digestAtOnce(file) === this.digest)
      this.state = state;
    this.requireUnchanged(state, this.digest !== undefined);
    return () => this.requireUnchanged(stateOf(file), this.digest !== undefined);
  }

  /** From here on, every reading is of the bytes that have this digest, as the earlier ones were. */
  async takeDigest(file: number): Promise<string> {
    for (const steps = hashing(file); ; await setImmediate()) {
      const { done, value } = steps.next();
      if (!done) continue;
      this.requireUnchanged(stateOf(file), true);
      this.digest = value;
      return value;
    }
  }

  private requireUnchanged(now: State, isStrict: boolean): void {
    const state = this.state ?? now;
    if (isStrict ? !isSame(state, now) : state.outline !== now.outline) throw this.changedError();
  }
}

const pins = new AsyncLocalStorage<Map<string, Pin>>();

/** Runs `work` as one command, unless it is part of one already. */
export function withPinnedFiles<Result>(work: () => Result): Result {
  return pins.getStore() ? work() : pins.run(new Map(), work);
}

/** Outside a command, the pin lasts only as long as its caller keeps it. */
export function pinOf(path: string): Pin {
  const pin = pins.getStore()?.get(resolve(path)) ?? new Pin(path);
  pins.getStore()?.set(resolve(path), pin);
  return pin;
}

/** The files that the command has asked about so far. */
export function pinnedPaths(): string[] {
  return Array.from(pins.getStore()?.values() ?? [], ({ path }) => path);
}

/** For a file or folder that the command has itself replaced. */
export function unpin(path: string): void {
  const known = pins.getStore();
  const replaced = resolve(path);
  for (const pinned of known?.keys() ?? []) {
    if (pinned === replaced || pinned.startsWith(replaced + sep)) known?.delete(pinned);
  }
}
