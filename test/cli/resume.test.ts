import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statfsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test, vi } from "vitest";
import { filesUnder, MAIN, refusal, sets, tailnest, tailnestJson, tempFolder } from "../support/cli.js";
import { SMALL } from "../support/runs.js";

// Each stage takes a few tenths of a second, which is long enough to be caught in the act.
const settings = {
  ...SMALL,
  sampling: "independent",
  stageOne: { innerPaths: 1000 },
  proxies: [{ type: "lstm", units: [8], epochs: 6, batchSize: 64 }],
  stageTwo: { innerPaths: 4000, margins: [0.1] },
  truth: { method: "simulation", innerPaths: 1000 },
};
const command = ["run", "gmwb-quick", ...sets(settings)];
/** Runs are broken on two threads, whose batches finish out of order. One thread starts sooner, and ends them. */
const onThreads = (threads) => [...command, "--threads", `${threads}`];
const isWindows = process.platform === "win32";

let unbroken;
let unbrokenFolder;
beforeAll(async () => {
  unbrokenFolder = tempFolder();
  unbroken = await tailnestJson(unbrokenFolder, ...onThreads(1));
});

/** Starts the run, and gives it back, held still, once the step has saved some work. */
async function catchIn(folder, step) {
  const child = spawn(process.execPath, [MAIN, ...onThreads(2)], { cwd: folder });
  const output = { stderr: "" };
  child.stderr.on("data", (text) => (output.stderr += text));
  const checkpoints = join(folder, "checkpoints", "small");
  const path = await vi.waitFor(
    () => {
      const file = join(
        checkpoints,
        readdirSync(checkpoints).find((name) => name.startsWith(step)),
      );
      expect(statSync(file).size).toBeGreaterThan(1500);
      return file;
    },
    { timeout: 60_000, interval: 2 },
  );
  child.kill("SIGSTOP");
  return { child, path, output, ended: once(child, "close") };
}

async function expectUnbrokenEnd(folder) {
  expect(await tailnestJson(folder, ...onThreads(1))).toEqual(unbroken);
  expect(filesUnder(folder)).toEqual(filesUnder(unbrokenFolder));
  for (const file of [
    "datasets/small/dataset.arrow",
    "models/small/lstm/weights.bin",
    "models/small/lstm/proxy.json",
  ]) {
    expect(readFileSync(join(folder, file)).equals(readFileSync(join(unbrokenFolder, file))), file).toBe(true);
  }
}

test.skipIf(isWindows)("a run that is killed in every stage ends with the unbroken run's results", async () => {
  const folder = tempFolder();
  for (const step of ["stage-one", "proxy-lstm", "stage-two", "true-losses"]) {
    const { child, ended, path } = await catchIn(folder, step);
    child.kill("SIGKILL");
    await ended;
    expect(existsSync(path)).toBe(true);
  }
  await expectUnbrokenEnd(folder);
});

test.skipIf(isWindows)(
  "a second run is refused while the first lives, Ctrl-C says how to go on, and damage is redone",
  async () => {
    const folder = tempFolder();
    for (const step of ["stage-one", "proxy-lstm"]) {
      const { child, ended, path, output } = await catchIn(folder, step);
      if (step === "stage-one") expect(await refusal(folder, ...command)).toContain(`(process ${child.pid} on`);
      child.kill("SIGINT");
      child.kill("SIGCONT");
      expect((await ended)[0]).toBe(130);
      expect(output.stderr).toMatch(/run the same command again/);
      const bytes = readFileSync(path);
      writeFileSync(path, bytes.fill(7, 1000, 1100));
    }
    await expectUnbrokenEnd(folder);
  },
);

test.skipIf(isWindows)("after a write that fails, the same command ends with the unbroken run's results", async () => {
  const folder = tempFolder();
  const limited = ["-c", 'ulimit -f 60; exec "$@"', "sh", process.execPath, MAIN, ...command];
  const failure = await promisify(execFile)("sh", limited, { cwd: folder }).catch((error) => error);
  expect(failure).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/error: cannot write .*the same command resumes/),
  });
  expect(filesUnder(folder).filter((file) => !file.startsWith("checkpoints/"))).toEqual([]);
  await expectUnbrokenEnd(folder);
});

const { bavail, bsize } = statfsSync(tempFolder());

test.skipIf(bavail * bsize > 2e11)("a run that cannot fit on the disk is refused before it starts", async () => {
  const huge = sets({ "scenarios.count": 1e7, "contract.months": 1200, truth: "none" });
  const { code, stderr } = await tailnest(tempFolder(), "run", "gmwb-fast", ...huge);
  expect({ code, stderr }).toEqual({
    code: 2,
    stderr: expect.stringMatching(/^error: the dataset and its checkpoint need 217 GB/),
  });
});
