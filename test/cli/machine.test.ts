// Limits that a machine sets.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { MAIN, tempFolder } from "../support/cli.js";

/** Runs a line of shell in which "$@" is tailnest. */
function shell(line) {
  const args = ["-c", line, "sh", process.execPath, MAIN];
  return promisify(execFile)("sh", args, { cwd: tempFolder() }).catch((error) => error);
}

describe.skipIf(process.platform !== "linux").concurrent("on Linux", () => {
  test.each([
    ["from the start", '"$@" list > /dev/full'],
    ["part of the way", 'ulimit -f 1; "$@" list > list.txt'],
  ])("a standard output that is full %s gives one line and exit code 1", async (_, line) => {
    expect(await shell(line)).toMatchObject({
      code: 1,
      stderr: "error: cannot write to standard output: it is full. Make room, or send it elsewhere.\n",
    });
  });

  test.skipIf(!process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler"))(
    "a limit on addresses is explained, and the advice works",
    async () => {
      const command = '"$@" generate gmwb-fast --set scenarios.count=100 --set contract.months=12 --threads 1';
      const { code, stderr } = await shell(`ulimit -v 8000000; ${command}`);
      // Node 26 makes do with fewer addresses by itself.
      if (Number.parseInt(process.versions.node, 10) > 20 && code === undefined)
        return expect(stderr).toMatch(/^stage one: done/);
      const [advice] = /NODE_OPTIONS=[\w-]+/.exec(stderr);
      expect(code).toBe(1);
      expect((await shell(`ulimit -v 8000000; ${advice} ${command}`)).stderr).toMatch(/^stage one: done/);
    },
  );
});
