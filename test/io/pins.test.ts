import { createHash } from "node:crypto";
import { chmodSync, copyFileSync, readFileSync, renameSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { SILENT, Work } from "../../src/compute/work.js";
import { digestFile, inputChecksums } from "../../src/io/checksum.js";
import { withPinnedFiles } from "../../src/io/pins.js";
import { openTable } from "../../src/io/table/table.js";
import { readTextFile } from "../../src/io/text-file.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { tempFolder } from "../support/cli.js";
import { resources } from "../support/resources.js";
import { runSmall, smallRun, withoutFiles } from "../support/runs.js";

const CHANGED = /changed while this command was using it/;
const [FIRST, SECOND] = ["id,loss\na,1\n", "id,loss\na,2\n"];

/** The same size, place and time of modification, whatever the text. The pause outlasts a tick of the disk's clock. */
async function put(path, text) {
  await setTimeout(20);
  writeFileSync(path, text);
  utimesSync(path, 1, 1);
}

async function inCommand(work) {
  const path = join(tempFolder(), "input.csv");
  await put(path, FIRST);
  await withPinnedFiles(() => work(path));
  return path;
}

test("a file is read only with the bytes that its digest names, until the next command", async () => {
  const path = await inCommand(async (path) => {
    await digestFile(path);
    await put(path, SECOND);
    await expect(openTable(path)).rejects.toThrow(CHANGED);
    await put(path, FIRST);
    chmodSync(path, 0o600);
    expect(await readTextFile(path)).toBe(FIRST);
  });
  await put(path, SECOND);
  expect(await withPinnedFiles(() => readTextFile(path))).toBe(SECOND);
});

test("a file that changed after it was read has no digest", () =>
  inCommand(async (path) => {
    await readTextFile(path);
    await put(path, SECOND);
    await expect(digestFile(path)).rejects.toThrow(CHANGED);
  }));

test("a file that changes in the middle of a reading is refused, although it is put back", () =>
  inCommand(async (path) => {
    await digestFile(path);
    const table = await openTable(path);
    const reading = table.forEachRow(() => {
      for (const text of [SECOND, FIRST]) writeFileSync(path, text);
    });
    await expect(reading).rejects.toThrow(CHANGED);
  }));

test("a file that was read whole may change during the work, and keeps the digest of what was read", () =>
  inCommand(async (path) => {
    await readTextFile(path);
    await new Work("name", resources()).exclusively(async () => {
      await put(path, SECOND);
      expect(await digestFile(path)).toBe(createHash("sha256").update(FIRST).digest("hex"));
    });
  }));

test.each([
  ["written over", copyFileSync],
  ["replaced", renameSync],
])(
  "a scenario file that is %s in stage one stops the run, and once restored gives its own results",
  async (_, swap) => {
    const [file, other] = await Promise.all(
      [1, 2].map(async (seed) => (await runSmall(tempFolder(), { seed }, "generate")).files.dataset),
    );
    const [root, changes, bytes] = [tempFolder(), { "scenarios.file": file, truth: "none" }, readFileSync(file)];
    const expected = await runSmall(tempFolder(), changes);
    let reports = 0;
    const observer = { ...SILENT, progress: () => ++reports === 5 && swap(other, file) };
    await expect(runStage(await smallRun(root, changes, { observer }), "run")).rejects.toThrow(CHANGED);
    writeFileSync(file, bytes);
    expect(withoutFiles(await runSmall(root, changes))).toEqual(withoutFiles(expected));
  },
);

test.skipIf(process.platform === "win32")("a folder's checksums cover the files that it links to", async () => {
  const [folder, elsewhere] = [tempFolder(), tempFolder()];
  writeFileSync(join(elsewhere, "real.csv"), FIRST);
  symlinkSync(join(elsewhere, "real.csv"), join(folder, "file.csv"));
  symlinkSync(elsewhere, join(folder, "folder"));
  symlinkSync(join(elsewhere, "absent.csv"), join(folder, "broken.csv"));
  expect(await inputChecksums([folder])).toEqual([
    { path: join(folder, "file.csv"), sha256: createHash("sha256").update(FIRST).digest("hex") },
  ]);
});
