import { once } from "node:events";
import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { afterEach, expect, test, vi } from "vitest";
import { Work } from "../../src/compute/work.js";
import { takeLock } from "../../src/io/lock.js";
import { ROOT, tempFolder } from "../support/cli.js";
import { resources } from "../support/resources.js";

afterEach(() => vi.useRealTimers());

/** A lock as a process that has ended leaves it, with changes. */
function leftLock(changes = {}) {
  const path = join(tempFolder(), "lock");
  const lock = takeLock(path);
  const holder = JSON.parse(readFileSync(path, "utf8"));
  lock.release();
  writeFileSync(path, JSON.stringify({ ...holder, pid: 2 ** 22 + 1, ...changes }));
  return path;
}

test("a lock blocks while it is held, but not for a process that has ended, of this release or the first", () => {
  for (const path of [leftLock(), leftLock({ space: undefined, token: undefined })]) {
    const lock = takeLock(path);
    expect(takeLock(path).holder.pid).toBe(process.pid);
    lock.release();
    expect(readdirSync(dirname(path))).toEqual([]);
  }
});

test("a lock from another container with this host's name holds until its heartbeat stops", () => {
  const path = leftLock({ space: "another container" });
  expect(takeLock(path).holder).toMatchObject({ isRemote: true });
  utimesSync(path, new Date(), new Date(Date.now() - 61_000));
  takeLock(path).release();
});

test("of four that find a dead lock at the same instant, exactly one takes it, 100 times over", async () => {
  const dead = readFileSync(leftLock());
  const paths = Array.from({ length: 100 }, () => join(tempFolder(), "lock"));
  for (const path of paths) writeFileSync(path, dead);
  const [arrived, taken] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4 * paths.length)));
  const script = `
    const { module, paths, arrived, taken } = require("node:worker_threads").workerData;
    import(module).then(({ takeLock }) => paths.forEach((path, round) => {
      process.setMaxListeners(0);
      Atomics.add(arrived, round, 1);
      Atomics.notify(arrived, round);
      for (let count; (count = Atomics.load(arrived, round)) < 4; ) Atomics.wait(arrived, round, count);
      if (takeLock(path).release) Atomics.add(taken, round, 1);
      // A thread that ended would release its locks.
      if (round === paths.length - 1) Atomics.add(arrived, 0, 1);
      while (round === paths.length - 1 && Atomics.load(arrived, 0) < 8) Atomics.wait(taken, 0, 1, 1);
    }));`;
  const workerData = { module: pathToFileURL(join(ROOT, "dist/io/lock.js")).href, paths, arrived, taken };
  await Promise.all([1, 2, 3, 4].map(() => once(new Worker(script, { eval: true, workerData }), "exit")));
  expect([...taken]).toEqual(paths.map(() => 1));
});

test("a run whose lock was taken over stops, and neither renews nor removes the new one", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const work = new Work("name", resources());
  const path = join(work.workspace.checkpoints, "lock");
  const ending = work.exclusively(() =>
    work.step("step", async () => {
      renameSync(leftLock({ host: "elsewhere" }), path);
      utimesSync(path, 1, 1);
      vi.advanceTimersByTime(5000);
    }),
  );
  await expect(ending).rejects.toThrow(/another run of name took over/);
  expect(statSync(path).mtimeMs).toBe(1000);
});

test("heartbeats go on after one has failed", () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const path = join(tempFolder(), "lock");
  const lock = takeLock(path);
  renameSync(path, `${path}-away`);
  vi.advanceTimersByTime(5000);
  renameSync(`${path}-away`, path);
  utimesSync(path, 1, 1);
  vi.advanceTimersByTime(5000);
  expect(statSync(path).mtimeMs).toBeGreaterThan(Date.now() - 60_000);
  lock.release();
  expect(existsSync(path)).toBe(false);
});

test("a lock that has gone during a minute's silence is lost, as another run may have come and gone", () => {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() });
  const [untouched, path] = [1, 2].map(() => join(tempFolder(), "lock"));
  const locks = [untouched, path].map((place) => takeLock(place));
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), host: "elsewhere" }));
  vi.setSystemTime(Date.now() + 61_000);
  takeLock(path).release();
  expect(locks.map((lock) => lock.isLost())).toEqual([false, true]);
  for (const lock of locks) lock.release();
});

test("a lock that is deleted while its heartbeat goes on is not lost", () => {
  vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"] });
  const path = join(tempFolder(), "lock");
  const lock = takeLock(path);
  rmSync(path);
  vi.advanceTimersByTime(120_000);
  expect(lock.isLost()).toBe(false);
  lock.release();
});
