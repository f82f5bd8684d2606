// A book's run gives the same bits however it is computed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { fileWith } from "../support/books.js";
import { filesUnder, MAIN, tailnest, tailnestJson, tempFolder } from "../support/cli.js";
import { SMALL_BOOK, shortBook } from "../support/hedged-books.js";
import { REDIS_SERVER, startRedis, startTailnest } from "../support/redis.js";

let command;
let unbroken;

function outcome(folder, json) {
  const stored = filesUnder(folder).filter((file) => /^(datasets|models)/.test(file));
  return { json, files: stored.map((file) => [file, readFileSync(join(folder, file)).toString("base64")]) };
}

beforeAll(async () => {
  const keys = {
    ...SMALL_BOOK,
    book: shortBook(30),
    scenarios: { count: 64 },
    reserve: {},
    stageTwo: { ...SMALL_BOOK.stageTwo, policies: 24 },
  };
  command = ["run", fileWith("book.json", JSON.stringify(keys))];
  const folder = tempFolder();
  unbroken = outcome(folder, await tailnestJson(folder, ...command, "--threads", "1"));
});

test.skipIf(process.platform === "win32")("on two threads, killed in both stages", async () => {
  const folder = tempFolder();
  const checkpoints = join(folder, "checkpoints", "book");
  for (const step of ["stage-one", "stage-two"]) {
    const child = spawn(process.execPath, [MAIN, ...command, "--threads", "2"], { cwd: folder });
    const sizeOf = () =>
      statSync(
        join(
          checkpoints,
          readdirSync(checkpoints).find((name) => name.startsWith(step)),
        ),
      ).size;
    await vi.waitFor(() => expect(sizeOf()).toBeGreaterThan(1500), { timeout: 100_000, interval: 2 });
    child.kill("SIGKILL");
    await once(child, "close");
  }
  const { stdout, stderr } = await tailnest(folder, ...command, "--threads", "2", "--json");
  expect(stderr).toContain("stage two: resuming from a checkpoint");
  expect(outcome(folder, JSON.parse(stdout))).toEqual(unbroken);
});

test.skipIf(!REDIS_SERVER)("on the queue", async (context) => {
  const { url } = await startRedis(context);
  startTailnest(context, ["worker", "--queue", url, "--threads", "1"]);
  const run = startTailnest(context, [...command, "--json", "--queue", url, "--threads", "1"]);
  const { code, stdout, stderr } = await run.ended;
  expect(code, stderr).toBe(0);
  expect(outcome(run.cwd, JSON.parse(stdout))).toEqual(unbroken);
});
