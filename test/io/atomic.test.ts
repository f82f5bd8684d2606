// Faults of the file system that cannot be had on demand are played by its functions.
import fs, { readFileSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { writeWholeFile, writeWholeFolder } from "../../src/io/atomic.js";
import { forecast } from "../../src/pipeline/forecast.js";
import { formatForecast } from "../../src/pipeline/report/forecast.js";
import { filesUnder, tempFolder } from "../support/cli.js";
import { runSmall, smallRun } from "../support/runs.js";

const real = { ...fs.promises };
const failure = (code) => Object.assign(new Error(code), { code });

let [open, rename, statfsSync] = [];
beforeEach(() => {
  [open, rename] = ["open", "rename"].map((name) => vi.spyOn(fs.promises, name));
  statfsSync = vi.spyOn(fs, "statfsSync");
  syncBuiltinESMExports();
});
afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

test.skipIf(process.platform === "win32")(
  "contents are flushed before the rename, and the new name after",
  async () => {
    const folder = tempFolder();
    const events = [];
    const nameOf = (path) => (path === folder ? "parent" : basename(path).replace(/^\..*tmp$/, "draft"));
    open.mockImplementation(async (path, flags) =>
      Object.assign(await real.open(path, flags), { sync: async () => events.push(nameOf(path)) }),
    );
    rename.mockImplementation((from, to) => events.push("rename") && real.rename(from, to));
    await writeWholeFile(join(folder, "file"), "text");
    expect(events.splice(0)).toEqual(["draft", "rename", "parent"]);
    await writeWholeFolder(join(folder, "model"), async (draft) => writeFileSync(join(draft, "weights"), ""));
    expect(events).toEqual(["weights", "draft", "rename", "parent"]);
  },
);

test("a rename is tried again while another program holds the file", async () => {
  const path = join(tempFolder(), "file");
  for (const code of ["EPERM", "EBUSY", "EACCES"]) rename.mockRejectedValueOnce(failure(code));
  await writeWholeFile(path, "text");
  expect([readFileSync(path, "utf8"), rename.mock.calls.length]).toEqual(["text", 4]);
});

test("a folder that cannot be replaced stays as it was", async () => {
  const root = tempFolder();
  const write = (name) => writeWholeFolder(join(root, "model"), async (draft) => writeFileSync(join(draft, name), ""));
  await write("old");
  rename.mockImplementationOnce(real.rename).mockRejectedValueOnce(failure("ENOSPC"));
  await expect(write("new")).rejects.toThrow(/the disk is full/);
  expect(filesUnder(root)).toEqual(["model/old"]);
});

test("a disk that reports no size is used, and one that is full is refused", async () => {
  statfsSync.mockReturnValue({ blocks: 0, bavail: 0, bsize: 4096 });
  expect((await runSmall(tempFolder(), {}, "generate")).scenarios).toBe(400);
  expect(formatForecast(await forecast(await smallRun(tempFolder()), "generate"))).toMatch(/does not say how much/);
  statfsSync.mockReturnValue({ blocks: 100, bavail: 0, bsize: 4096 });
  await expect(runSmall(tempFolder(), {}, "generate")).rejects.toThrow(/has 0.0 kB free/);
});
