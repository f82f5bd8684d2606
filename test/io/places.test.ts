// Paths that lead to something other than a file.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../src/input/error.js";
import { requireTarget } from "../../src/io/destination.js";
import { MAIN, tempFolder } from "../support/cli.js";

test("a target that is a folder is refused before any work", async () => {
  const path = join(tempFolder(), "losses.csv");
  mkdirSync(path);
  const failure = await requireTarget(path, [".csv"], "source.arrow").catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(/--to is .*losses.csv, which is a folder/);
});

test.skipIf(process.platform === "win32")("a target that is a link to a folder may be replaced", async () => {
  const path = join(tempFolder(), "losses.csv");
  symlinkSync(tempFolder(), path);
  await expect(requireTarget(path, [".csv"], "source.arrow")).resolves.toBeUndefined();
});

// Opening a pipe blocks its whole thread, so only another process can time it out.
test.skipIf(process.platform === "win32").each(["import", "export"])("%s refuses a named pipe", (command) => {
  const cwd = tempFolder();
  execFileSync("mkfifo", ["pipe.csv"], { cwd });
  const { status, stderr } = spawnSync(process.execPath, [MAIN, command, "pipe.csv", "--to", "copy.arrow"], {
    cwd,
    encoding: "utf8",
    timeout: 30_000,
    killSignal: "SIGKILL",
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/pipe.csv: is a pipe or a device/)]);
});
