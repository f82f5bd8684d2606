import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { InputError, run, tailMeasures, twoStage } from "../../src/index.js";
import { RandomStream } from "../../src/math/random.js";
import { filesUnder, ROOT, tempFolder } from "../support/cli.js";
import { runSmall, SMALL, withoutFiles } from "../support/runs.js";

const node = (cwd, ...args) => promisify(execFile)(process.execPath, args, { cwd, timeout: 100_000 });

test.each(readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".js")))(
  "the example %s prints its figures and exits by itself",
  async (file) => {
    const { stdout } = await node(tempFolder(), join(ROOT, "examples", file));
    expect(stdout).toMatch(/\d\.\d/);
    expect(stdout).not.toContain("NaN");
  },
);

test("importing the library starts no thread and prints nothing", async () => {
  const script = 'process.on("worker", () => console.log("thread")); await import("tailnest");';
  expect(await node(ROOT, "--input-type=module", "--eval", script)).toEqual({ stdout: "", stderr: "" });
});

test("importing the library loads no command's code, and no heavy package", async () => {
  const hook = `export function load(url, context, next) { process._rawDebug(url); return next(url, context); }`;
  const script = `(await import("node:module")).register(${JSON.stringify(`data:text/javascript,${hook}`)}); await import("tailnest");`;
  const loaded = (await node(ROOT, "--input-type=module", "--eval", script)).stderr.split("\n");
  expect(loaded).toContainEqual(expect.stringContaining("/dist/library/commands.js"));
  const heavy = /dist\/(value|portfolio|greeks|longevity|calibration)\/|@tensorflow|observablehq|linkedom|bullmq/;
  expect(loaded.filter((url) => heavy.test(url))).toEqual([]);
});

test("a strict TypeScript program compiles against the package's types", async () => {
  const compiled = node(ROOT, "node_modules/typescript/bin/tsc", "--project", "test/library/consumer");
  expect(await compiled.catch((failure) => failure)).toEqual({ stdout: "", stderr: "" });
});

test("an aborted run rejects with the signal's reason, and the next call finishes it", async () => {
  const out = tempFolder();
  const controller = new AbortController();
  const onProgress = ({ step, share }) => step === "stage two" && share > 0.2 && controller.abort("enough");
  await expect(run(SMALL, { out, signal: controller.signal, onProgress })).rejects.toBe("enough");
  expect(filesUnder(out)).toContainEqual(expect.stringMatching(/^checkpoints\/small\/stage-two/));
  expect(withoutFiles(await run(SMALL, { out }))).toEqual(withoutFiles(await runSmall(tempFolder())));
});

test("twoStage calls the caller's simulator on all rows and then on few, and finds the CVaR of all", async () => {
  const stream = new RandomStream([1]);
  const returns = Array.from({ length: 2000 }, () => [stream.normal(), stream.normal()]);
  const exact = returns.map(([a, b]) => a * a + b);
  const calls = [];
  async function simulate(rows, stage) {
    calls.push([stage, rows.length]);
    return rows.map((row) => exact[row] + (stage === "one" ? 2 * stream.normal() : 0));
  }
  const result = await twoStage({ returns, simulate, proxy: "qpr" });
  expect(calls).toEqual([
    ["one", 2000],
    ["two", 300],
  ]);
  expect(result).toMatchObject({ ...tailMeasures(exact), audit: { passed: true } });
});

test.each([
  [() => tailMeasures([1, 2], 95), /Did you mean 0.95/],
  [() => tailMeasures([1, Number.NaN]), /losses\[1\] is NaN/],
  [() => run({ risk: { levl: 0.9 } }), /Did you mean level/],
  [() => run(SMALL, { threads: 0 }), /threads is 0/],
  [() => run(undefined), /must be a path/],
  [() => run(new URL("file:///p.yaml")), /must be a path/],
  [() => twoStage({ returns: [[1]], simulate: () => [], margins: [0.1] }), /unknown key margins. Did you mean margin/],
  [() => twoStage({ returns: [[1e39]], simulate: () => [] }), /too large for single precision/],
  [() => twoStage({ returns: [[1], [1, 2]], simulate: () => [] }), /returns\[1\] has 2 numbers/],
  [
    () => twoStage({ returns: Array(40).fill([1]), simulate: () => [1], proxy: "labels" }),
    /stage one has 1 numbers, but must have 40/,
  ],
  [() => twoStage({ returns: Array(40).fill([1]), simulate: () => [], proxy: "delta" }), /delta cannot be used here/],
])("bad input %# is an InputError", async (call, message) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("twoStage rejects on abort even if the caller's simulator never returns", async () => {
  const call = twoStage({
    returns: Array(40).fill([1]),
    simulate: () => new Promise(() => {}),
    signal: AbortSignal.timeout(50),
  });
  await expect(call).rejects.toMatchObject({ name: "TimeoutError" });
});
