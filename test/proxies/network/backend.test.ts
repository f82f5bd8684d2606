import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { beforeAll, expect, test } from "vitest";
import { InputError } from "../../../src/input/error.js";
import { inputList } from "../../../src/markets/series.js";
import { requireBackend } from "../../../src/proxies/network/backend.js";
import type { Engine } from "../../../src/proxies/network/engine.js";
import { initialWeights } from "../../../src/proxies/network/initial-weights.js";
import { networkLosses } from "../../../src/proxies/network/predict.js";
import { stockEngine } from "../../../src/proxies/network/stock-engine.js";
import { selectWasm, tf } from "../../../src/proxies/network/tfjs.js";
import { threadedEngine } from "../../../src/proxies/network/threaded-engine.js";
import { train } from "../../../src/proxies/network/train.js";
import { fitScaling } from "../../../src/proxies/scaling.js";
import { contextOf, kinds, putProblem, settingsOf, types } from "./problem.js";

beforeAll(selectWasm);

function hasNativeBinding(): boolean {
  try {
    return Boolean(createRequire(import.meta.url).resolve("@tensorflow/tfjs-node"));
  } catch {
    return false;
  }
}

const variants = types.flatMap((type) => [
  { type },
  { type, inputs: ["drawdown", "month"] },
  { type, inputs: ["square"], head: "sum" },
]);

test.each(variants)(
  "the stock layers train the $type with inputs $inputs and head $head along the same path as the fused ones, and leak nothing",
  async ({ type, inputs = [], head }) => {
    // Test files share one tfjs engine, and the stock layers of others leave tensors in it.
    await selectWasm();
    const before = tf.memory().numTensors;
    const data = putProblem(400, 5);
    const settings = settingsOf(type, { units: [7, 3], epochs: 3, batchSize: 300 });
    const architecture = { type, units: settings.units, months: 5, series: 1 + inputs.length, head };
    const first = {
      architecture,
      scaling: fitScaling(data, inputList(data.scenarios, inputs), true),
      weights: initialWeights(architecture, 1),
    };
    const outcome = async (engine: Engine) => {
      const { best, history } = await train(engine, first, settings, data, contextOf());
      const losses = await networkLosses(engine, best, data.scenarios, data.split.test, () => {});
      engine.dispose();
      return [
        ...history.flatMap(({ train, validation }) => [train, validation]),
        ...losses.map((loss) => loss / first.scaling.labelSd),
      ];
    };
    const fused = await outcome(threadedEngine(architecture, contextOf().pool));
    expect(await outcome(stockEngine(architecture))).toEqual(fused.map((value) => expect.closeTo(value, 4)));
    expect(tf.memory().numTensors).toBe(before);
  },
);

test.skipIf(hasNativeBinding())("without tfjs-node, the tensorflow backend says how to install it", async () => {
  await expect(requireBackend("wasm")).resolves.toBeUndefined();
  await expect(requireBackend("tensorflow")).rejects.toThrow(/not installed.*npm install @tensorflow\/tfjs-node/);
  const fit = kinds.fnn.fit(settingsOf("fnn"), putProblem(20, 2), contextOf({ backend: "tensorflow" }));
  await expect(fit).rejects.toBeInstanceOf(InputError);
});

test("tfjs loads only when a network is fitted, prints nothing and leaves no handlers on the process", () => {
  const script = `
    const { cache } = (await import("node:module")).createRequire(process.cwd() + "/");
    const hasTfjs = () => Object.keys(cache).some((path) => path.includes("@tensorflow"));
    const { z } = await import("zod");
    const { ThreadPool } = await import("./dist/compute/thread-pool.js");
    const { splitRows } = await import("./dist/proxies/split.js");
    const [{ lstm }] = await Promise.all(["lstm", "rnn", "fnn"].map((name) => import("./dist/proxies/" + name + ".js")));
    const before = hasTfjs();
    const returns = Float32Array.from({ length: 20 }, (_, row) => row);
    const data = { scenarios: { count: 20, months: 1, returns }, labels: Float64Array.from(returns), split: splitRows(20, 1) };
    await lstm.fit(z.object(lstm.keys).parse({}), data, { seed: 1, backend: "wasm", pool: new ThreadPool(1), onProgress() {} });
    console.log(before, hasTfjs(), process.listenerCount("uncaughtException"), process.listenerCount("unhandledRejection"));`;
  const options = { cwd: new URL("../../..", import.meta.url), encoding: "utf8" } as const;
  const { stdout, stderr } = spawnSync(process.execPath, ["-e", `(async () => {${script}})()`], options);
  expect({ stdout, stderr }).toEqual({ stdout: "false true 0 0\n", stderr: "" });
});
