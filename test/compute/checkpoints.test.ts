import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { journaled, snapshotFile } from "../../src/compute/checkpoints.js";
import { Work } from "../../src/compute/work.js";
import { InputError } from "../../src/input/error.js";
import { Journal } from "../../src/io/journal.js";
import { pack, unpack } from "../../src/io/packing.js";
import runJob from "../../src/jobs.js";
import { filesUnder, tempFolder } from "../support/cli.js";
import { resources } from "../support/resources.js";

const square = { name: "test.square", run: (x) => Float64Array.of(x * x) };

/** Runs the job on each input through a journal, and gives the inputs that had to be computed. */
async function computedOf(path, inputs) {
  const computed = [];
  const journal = new Journal(path);
  const executor = journaled({ slots: 1, run: async (job, input) => computed.push(input) && job.run(input) }, journal);
  for (const input of inputs) expect(await executor.run(square, input)).toEqual(Float64Array.of(input * input));
  journal.close();
  return computed;
}

test("a finished job is never run again, and one with another input always is", async () => {
  const path = join(tempFolder(), "journal");
  expect(await computedOf(path, [1, 2])).toEqual([1, 2]);
  expect(await computedOf(path, [1, 2, 3])).toEqual([3]);
});

test("a journal that is cut or damaged anywhere gives right answers, and keeps the records before the fault", async () => {
  const path = join(tempFolder(), "journal");
  const inputs = [1, 2, 3, 4];
  await computedOf(path, inputs);
  const sound = readFileSync(path);
  const property = fc.asyncProperty(fc.nat(sound.length - 1), fc.boolean(), async (place, isCut) => {
    writeFileSync(
      path,
      isCut ? sound.subarray(0, place) : Buffer.from(sound).fill(sound[place] ^ 64, place, place + 1),
    );
    expect((await computedOf(path, inputs))[0]).toBe(1 + Math.floor((4 * place) / sound.length));
  });
  await fc.assert(property, { seed: 1 });
});

test("a snapshot comes back only whole, and only for the same settings", async () => {
  const path = join(tempFolder(), "snapshot");
  const state = { epoch: 3, best: Number.POSITIVE_INFINITY, weights: Float32Array.of(1, 2) };
  await snapshotFile(path, { seed: 1 }).save(state);
  expect(await snapshotFile(path, { seed: 1 }).load()).toEqual(state);
  expect(await snapshotFile(path, { seed: 2 }).load()).toBeNull();
  writeFileSync(path, readFileSync(path).subarray(0, -1));
  expect(await snapshotFile(path, { seed: 1 }).load()).toBeNull();
});

test("any plain data with typed arrays survives packing", () => {
  const leaf = fc.oneof(
    fc.double(),
    fc.string(),
    fc.constant(null),
    fc.float32Array(),
    fc.float64Array(),
    fc.int32Array(),
    fc.uint8Array(),
  );
  const data = fc.dictionary(fc.constantFrom("a", "b", "1", "0"), fc.oneof(leaf, fc.array(leaf)));
  fc.assert(
    fc.property(data, (value) => {
      expect(unpack(pack(value))).toEqual(value);
    }),
    { seed: 1 },
  );
});

test("a command that fails late keeps every finished step, and leaves nothing once it has ended well", async () => {
  const computed = [];
  const executor = { slots: 1, run: async (job, input) => computed.push(input) && job.run(input) };
  const given = { ...resources(), executor };
  function command(failAt) {
    const work = new Work("name", given);
    return work.exclusively(async () => {
      for (const place of [1, 2, "the report"]) {
        if (place === failAt) throw new Error("the disk is full");
        if (place > 0) await work.step(`step ${place}`, (step) => step.executor.run(square, place));
      }
    });
  }
  for (const failAt of [2, "the report"]) await expect(command(failAt)).rejects.toThrow(/full/);
  await command(null);
  expect([computed, filesUnder(given.root)]).toEqual([[1, 2], []]);
});

test("a worker runs only known jobs, on valid input", async () => {
  await expect(runJob({ name: "constructor.name", input: {} })).rejects.toThrow(/no job named/);
  await expect(runJob({ name: "hedging.simulate", input: { model: {} } })).rejects.toThrow(/not valid/);
});

test("a journal that cannot be opened is an input error that says why", () => {
  const open = () => new Journal(tempFolder());
  expect(open).toThrow(InputError);
  expect(open).toThrow(/cannot write .*: (it is a folder|permission is denied)/);
});
