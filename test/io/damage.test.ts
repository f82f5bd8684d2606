import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/input/error.js";
import { ArrowFile } from "../../src/io/arrow-file.js";
import { writeArrowFile } from "../../src/io/arrow-writer.js";
import { makeStamp } from "../../src/io/stamp.js";
import { loadLongevity } from "../../src/longevity/load.js";
import { BUILT_IN_MODEL, readModelFile, writeModelFile } from "../../src/mortality/lee-carter-file.js";
import { readSavedProxy } from "../../src/pipeline/store/saved-proxy.js";
import { tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";
import { overrides } from "../support/resources.js";
import { runSmall } from "../support/runs.js";

const flipped = (bytes, place, bit) => Buffer.from(bytes).fill(bytes[place] ^ (1 << bit), place, place + 1);

/** With any one bit flipped, the file is refused as bad input, or `read` gives just what it gave before. */
async function expectNoSilentDamage(path, read) {
  const [bytes, sound] = [readFileSync(path), await read()];
  const property = fc.asyncProperty(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(7), async (place, bit) => {
    writeFileSync(path, flipped(bytes, place, bit));
    const outcome = await read().catch((error) => error);
    if (!(outcome instanceof InputError)) expect(outcome).toEqual(sound);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
}

async function smallDataset() {
  const path = join(tempFolder(), "dataset.arrow");
  await writeArrowFile(path, makeStamp("dataset", { seed: 1234 }), (append) => {
    for (const id of ["first é", "second"])
      append(2, {
        id: { values: [id, `${id} again`] },
        returns: { values: Float32Array.of(0.01, -0.02, 0.03, 0.04), width: 2 },
      });
  });
  return path;
}

test("no flipped bit changes an Arrow file's ids, numbers, names or stamp unseen", async () => {
  const path = await smallDataset();
  await expectNoSilentDamage(path, async () => {
    const file = await ArrowFile.open(path, "dataset");
    return [file.stamp, file.names, file.texts("id"), file.numbers("returns", Float32Array)];
  });
});

test("no flipped bit changes proxy.json unseen, but its layout may change", async () => {
  const { qpr } = (await runSmall(tempFolder())).files.models;
  const path = join(qpr, "proxy.json");
  writeFileSync(path, JSON.stringify(JSON.parse(readFileSync(path, "utf8")), null, 2).replaceAll("\n", "\r\n"));
  await expectNoSilentDamage(path, async () => ({ ...(await readSavedProxy(qpr)), fingerprint: null, stamp: null }));
});

test("a damaged dataset is not taken for another program's file of scenarios", async () => {
  const path = await smallDataset();
  const bytes = readFileSync(path);
  writeFileSync(path, flipped(bytes, bytes.indexOf("second"), 0));
  const refusal = /dataset.arrow is damaged.*restore a copy/;
  await expect(commandOutput(tempFolder(), ["import", path, "--to", "copy.arrow"])).rejects.toThrow(refusal);
  await expect(runSmall(tempFolder(), { "scenarios.file": path })).rejects.toThrow(refusal);
});

test("a fitted mortality model that has changed is used, with a warning", async () => {
  const path = join(tempFolder(), "model.json");
  await writeModelFile(path, (await readModelFile(BUILT_IN_MODEL)).model, {});
  const warnings = async () => (await loadLongevity("k-call", overrides({ "model.file": path }))).warnings;
  expect(await warnings()).toEqual([]);
  const bytes = readFileSync(path);
  writeFileSync(path, flipped(bytes, bytes.indexOf(".", bytes.indexOf('"alpha"')) + 1, 0));
  expect(await warnings()).toEqual([expect.stringMatching(/edited or damaged after its fit/)]);
});
