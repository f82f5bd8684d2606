import type { Tensor } from "@tensorflow/tfjs-core";
import { beforeAll, describe, expect, test } from "vitest";
import { InputError } from "../../../src/input/error.js";
import { tf, valuesOf } from "../../../src/proxies/network/tfjs.js";
import type { FittedProxy, ProxyContents, TrainingData } from "../../../src/proxies/proxy.js";
import type { Scaling } from "../../../src/proxies/scaling.js";
import { contextOf, kinds, meanSquaredError, putProblem, settingsOf, types } from "./problem.js";

const [count, months, units] = [700, 9, [11, 3]];
const data = putProblem(count, months);

async function refusal(work: Promise<unknown>): Promise<string> {
  const failure = await work.catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  return (failure as InputError).message;
}

describe.each(types)("a saved %s", (type) => {
  const kind = kinds[type];
  let saved: FittedProxy & { state: { scaling: Scaling } };

  beforeAll(async () => {
    const fitted = await kind.fit(settingsOf(type, { units, epochs: 20, batchSize: 32 }), data, contextOf());
    saved = { ...fitted, state: JSON.parse(JSON.stringify(fitted.state)) };
  });

  const validationError = async (proxy: ProxyContents, { scenarios, labels, split }: TrainingData): Promise<number> =>
    meanSquaredError(await kind.predict(proxy, scenarios, contextOf()), labels, split.validation);

  test("gives the same predictions under plain tf.loadLayersModel", async () => {
    const { modelTopology, weightsManifest } = JSON.parse(new TextDecoder().decode(saved.files["model.json"]));
    const [{ paths, weights }] = weightsManifest;
    const weightData = saved.files[paths[0]].slice().buffer;
    const model = await tf.loadLayersModel(tf.io.fromMemory({ modelTopology, weightSpecs: weights, weightData }));
    expect(model.countParams()).toBe(saved.parameters);

    const { featureMean, featureSd, labelMean, labelSd } = saved.state.scaling;
    const features = tf.div(tf.sub(tf.tensor(data.scenarios.returns, [count, months]), featureMean), featureSd);
    const outputs = model.predict(type === "fnn" ? features : tf.expandDims(features, 2), {
      batchSize: count,
    }) as Tensor;
    const losses = await kind.predict(saved, data.scenarios, contextOf());
    for (const [row, output] of valuesOf(outputs).entries()) {
      expect(Math.abs((losses[row] - labelMean) / labelSd - output)).toBeLessThan(1e-5);
    }
  });

  test("is refused when a file or its state is damaged", async () => {
    const { "model.json": model, "weights.bin": weights } = saved.files;
    const { scaling } = saved.state;
    const cases: [Partial<ProxyContents>, RegExp][] = [
      [{ files: { "model.json": model } }, /weights.bin is missing/],
      [{ files: { "model.json": model, "weights.bin": weights.subarray(4) } }, /weights.bin has \d+ bytes/],
      [{ files: { "model.json": model, "weights.bin": weights.with(8, weights[8] ^ 1) } }, /weights.bin has changed/],
      [{ files: { "model.json": model.subarray(0, 99), "weights.bin": weights } }, /model.json/],
      [{ state: null }, /damaged/],
      [{ state: { ...saved.state, scaling: { ...scaling, labelSd: 0 } } }, /scaling.labelSd/],
      [{ state: { ...saved.state, scaling: { ...scaling, featureSd: [1] } } }, /scaling does not cover 9 months/],
    ];
    for (const [damage, message] of cases) {
      expect(await refusal(kind.predict({ ...saved, ...damage }, data.scenarios, contextOf()))).toMatch(message);
    }
  });

  test("names a scenario for which it has no finite loss", async () => {
    const { scenarios } = putProblem(20, months);
    scenarios.returns[5 * months] = Number.NaN;
    expect(await refusal(kind.predict(saved, scenarios, contextOf()))).toMatch(/scenario 5\b/);
  });

  test("is refused for another number of months, other layers or another type", async () => {
    const longer = putProblem(20, 12);
    const settings = settingsOf(type, { units });
    expect(await refusal(kind.predict(saved, longer.scenarios, contextOf()))).toMatch(/9 months, but these have 12/);
    expect(await refusal(kind.fit(settings, longer, contextOf(), saved))).toMatch(/9 months, but these have 12/);
    expect(await refusal(kind.fit({ ...settings, units: [4] }, data, contextOf(), saved))).toMatch(
      /\[11, 3\], not \[4\]/,
    );
    const other = type === "lstm" ? kinds.rnn : kinds.lstm;
    expect(await refusal(other.fit(settings, data, contextOf(), saved))).toMatch(/another architecture/);
  });

  test("trains on to a moved strike better than it stands, and better than a new network", async () => {
    const moved = putProblem(count, months, { strike: 1050, seed: 2 });
    const settings = settingsOf(type, { units, epochs: 2, batchSize: 32 });
    const warm = await validationError(await kind.fit(settings, moved, contextOf(), saved), moved);
    expect(warm).toBeLessThan(await validationError(saved, moved));
    expect(warm).toBeLessThan(await validationError(await kind.fit(settings, moved, contextOf()), moved));
  });

  test("comes back unchanged when more training only makes it worse", async () => {
    const misleading = putProblem(count, months);
    for (const row of misleading.split.train) misleading.labels[row] *= -1;
    const warm = await kind.fit(settingsOf(type, { units, epochs: 2 }), misleading, contextOf(), saved);
    expect(warm.files).toEqual(saved.files);
    expect(warm.state).toEqual(saved.state);
  });
});

test.each([true, false])("a network saved with detrend: %s does not train on with the other", async (detrend) => {
  const settings = settingsOf("fnn", { units, epochs: 1, inputs: ["cumulative"] });
  const saved = await kinds.fnn.fit({ ...settings, detrend }, data, contextOf());
  expect(await refusal(kinds.fnn.fit({ ...settings, detrend: !detrend }, data, contextOf(), saved))).toMatch(
    `Set detrend to ${detrend}`,
  );
  for (const given of [{ detrend }, {}]) await kinds.fnn.fit({ ...settings, ...given }, data, contextOf(), saved);
});
