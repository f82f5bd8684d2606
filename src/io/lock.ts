// One live process at a time for a folder.
//
// A file system cannot remove a file only if it is still the dead one that was just read. So a process looks at the lock
// only in its turn: it first writes a claim under a name of its own, and goes on only if it then finds no other live
// claim. Of two that claim at once, at least one sees the other.
import { randomUUID } from "node:crypto";
import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { explainWriteError, makeFolder } from "./destination.js";

const holderSchema = z.object({
  pid: z.int().positive(),
  host: z.string(),
  started: z.string().nullable(),
  /** Where `pid` has its meaning. Containers may share a host name, and yet not see each other's processes. */
  space: z.string().nullable().optional(),
  /** Tells one taking of the lock from every other. */
  token: z.string().optional(),
});

type Holder = z.output<typeof holderSchema>;

/** A live holder, as far as it is known. One that `isRemote` is judged by its heartbeat alone. */
export type Rival = Partial<Holder> & { readonly isRemote?: boolean };

export interface Lock {
  /** True once another process has taken this one for dead, as after a long suspension. */
  isLost(): boolean;
  release(): void;
}

const HEARTBEAT_MS = 5000;
/** A process elsewhere cannot be asked, so it counts as dead when it has not touched the lock for this long. */
const SILENCE_MS = 60_000;
/** A file is empty for an instant after it is made. */
const CREATION_MS = 200;
const MOST_CLAIMS = 100;
const LONGEST_PAUSE_MS = 20;

function unlessFailing<Result>(read: () => Result): Result | null {
  try {
    return read();
  } catch {
    return null;
  }
}

/** On Linux, this boot of this kernel, and the namespace of process ids. */
function processSpace(): string | null {
  return unlessFailing(
    () => `${readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim()} ${readlinkSync("/proc/self/ns/pid")}`,
  );
}

/** Where Linux tells it: a process's start time, which tells it from a later one with the same id, and if it has ended. */
function processStatus(pid: number): { started: string; hasEnded: boolean } | null {
  return unlessFailing(() => {
    // A sandbox may have ids of its own, and yet its host's /proc.
    if (readlinkSync("/proc/self") !== String(process.pid)) return null;
    const text = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return { started: fields[19], hasEnded: fields[0] === "Z" || fields[0] === "X" };
  });
}

function isAlive({ pid, started }: Holder, age: number): boolean {
  const status = processStatus(pid);
  if (status) return !status.hasEnded && status.started === started;
  try {
    return process.kill(pid, 0) && age < SILENCE_MS;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM" && age < SILENCE_MS;
  }
}

function readHolder(path: string): Holder | null {
  return unlessFailing(() => holderSchema.parse(JSON.parse(readFileSync(path, "utf8"))));
}

/** Gives the live process that wrote the file. Otherwise it removes the file, if there is one. */
function rivalIn(path: string, own: Holder): Rival | null {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return null;
  const age = Date.now() - stats.mtimeMs;
  const holder = readHolder(path);
  if (!holder && stats.size === 0 && age < CREATION_MS) return {};
  if (holder) {
    const isRemote = holder.host !== own.host || (holder.space !== undefined && holder.space !== own.space);
    if (isRemote ? age < SILENCE_MS : isAlive(holder, age)) return { ...holder, isRemote };
  }
  rmSync(path, { force: true });
  return null;
}

/** Writes the lock and gives null, or gives what stands in the way. A rival's claim, unlike its lock, is soon gone. */
function tryLock(path: string, own: Holder): { rival: Rival; mayPass: boolean } | null {
  const [folder, prefix] = [dirname(path), `${basename(path)}.claim-`];
  const claim = join(folder, prefix + own.token);
  try {
    makeFolder(folder);
    writeFileSync(claim, JSON.stringify(own));
    for (const name of readdirSync(folder)) {
      const rival = name.startsWith(prefix) && name !== basename(claim) && rivalIn(join(folder, name), own);
      if (rival) return { rival, mayPass: true };
    }
    // A process that stalled before it had filled its claim may have been taken for dead.
    if (!readHolder(claim)) return { rival: {}, mayPass: true };
    const rival = rivalIn(path, own);
    if (rival) return { rival, mayPass: rival.pid === undefined };
    writeFileSync(path, JSON.stringify(own), { flag: "wx" });
    return null;
  } catch (error) {
    // A run that was ending has removed the folder, or one of an earlier release, which makes no claim, came first.
    if (["ENOENT", "EEXIST"].includes((error as NodeJS.ErrnoException).code ?? "")) return { rival: {}, mayPass: true };
    throw explainWriteError(path, error);
  } finally {
    rmSync(claim, { force: true });
  }
}

function hold(path: string, own: Holder): Lock {
  const isOwn = (): boolean => readHolder(path)?.token === own.token;
  let isLost = false;
  let lastBeat = Date.now();
  function checkIfLost(): boolean {
    // A file that cannot be read just now says nothing. But after a long silence, a rival may have come and gone.
    const holder = readHolder(path);
    isLost ||= holder ? holder.token !== own.token : Date.now() - lastBeat >= SILENCE_MS && !existsSync(path);
    return isLost;
  }
  const heartbeat = setInterval(() => {
    if (!checkIfLost()) unlessFailing(() => utimesSync(path, new Date(), new Date()));
    lastBeat = Date.now();
  }, HEARTBEAT_MS).unref();
  function release(): void {
    clearInterval(heartbeat);
    process.off("exit", release);
    if (isOwn()) rmSync(path, { force: true });
  }
  process.once("exit", release);
  return { isLost: checkIfLost, release };
}

/** Takes the lock, from a dead holder if need be. Or gives the live process that has it. */
export function takeLock(path: string): Lock | { holder: Rival } {
  const { pid } = process;
  const self = { pid, host: hostname(), started: processStatus(pid)?.started ?? null, space: processSpace() };
  for (let claims = 1; ; claims++) {
    const own = { ...self, token: randomUUID() };
    const obstacle = tryLock(path, own);
    if (!obstacle) return hold(path, own);
    if (!obstacle.mayPass || claims === MOST_CLAIMS) return { holder: obstacle.rival };
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.random() * LONGEST_PAUSE_MS);
  }
}
