import fc from "fast-check";
import { expect, test } from "vitest";
import { slotsFor } from "../../../src/compute/queue/executor.js";
import { Fleet } from "../../../src/compute/queue/fleet.js";

const OWN = { host: "a", version: "2.0.0", build: "own", node: 20, threads: 4 };
const STALE = { host: "b", version: "1.0.0", node: 20, threads: 8 };

/** Gives a fleet each list of workers for a minute's beats. */
function watch(spells, hasJobs = true) {
  const notes = [];
  const fleet = new Fleet(OWN, "redis", (text) => notes.push(text));
  const errors = spells.flatMap((workers) => Array.from({ length: 60 }, () => fleet.update(workers, hasJobs)));
  return { notes, error: errors.find(Boolean), threads: fleet.threads };
}

test("a run that finds only workers of another version ends with both versions named", () => {
  expect(watch([[STALE]]).error.message).toMatch(/worker on b refuses .* tailnest 1.0.0, and this is 2.0.0/);
});

test("a run whose own workers have left waits for them, and says each thing once", () => {
  expect(watch([[OWN, STALE], [STALE], [OWN, OWN, STALE]])).toEqual({
    error: undefined,
    threads: 8,
    notes: [
      expect.stringMatching(/^warning: the worker on b refuses/),
      "redis: 1 worker with 4 threads",
      expect.stringMatching(/no worker of tailnest 2.0.0 is listening/),
      "redis: 2 workers with 8 threads",
    ],
  });
});

test("a worker on another Node is used, with a warning", () => {
  const { notes, threads } = watch([[{ ...OWN, node: 22 }]]);
  expect([threads, notes[0]]).toEqual([4, expect.stringMatching(/has Node 22, and this is 20/)]);
});

test("nothing is said of the workers while there is no job for them", () => {
  expect(watch([[], [STALE]], false)).toMatchObject({ notes: [], error: undefined });
});

test("jobs in flight are bounded in number and in bytes, and are never none", () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1 }), (threads, bytes) => {
      const slots = slotsFor(threads, bytes);
      return slots >= 1 && slots <= 4096 && (slots === 1 || slots * bytes <= 512e6);
    }),
    { seed: 1 },
  );
});

test("a worker of the same version counts only with the same build", () => {
  for (const build of ["other", undefined])
    expect(watch([[{ ...OWN, build }]]).error.message).toMatch(/another build of tailnest 2.0.0 .* own here/);
});

test("a run ends when its last worker has stopped on a fault, but not after another has been at work", () => {
  const stopped = { ...OWN, fault: "NOPERM" };
  expect(watch([[OWN], [stopped]]).error.message).toBe("no worker is left, and the worker on a has stopped: NOPERM");
  expect(watch([[OWN, stopped], [OWN], []]).error).toBeUndefined();
});
