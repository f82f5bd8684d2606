import type { Tensor } from "@tensorflow/tfjs-core";
import { describe, expect, test } from "vitest";
import { inputList, inputsOf } from "../../src/markets/series.js";
import { RandomStream } from "../../src/math/random.js";
import { selectRows, sliceColumns } from "../../src/math/rows.js";
import { predictWithSaved } from "../../src/pipeline/store/saved-proxy.js";
import { summariseReturns, summariseSeries } from "../../src/proxies/familiarity.js";
import { proxyKind, proxySchema } from "../../src/proxies/kinds.js";
import { tf, valuesOf } from "../../src/proxies/network/tfjs.js";
import { withTrends } from "../../src/proxies/scaling.js";
import { splitRows } from "../../src/proxies/split.js";
import { contextOf, meanSquaredError, trainingVariance } from "./network/problem.js";

const readRow = (scenarios, derivations) => [
  ...selectRows(inputsOf(scenarios, inputList(scenarios, derivations)).values, 0, [0]),
];

test("a proxy reads each index, the outer yields at each month's end, and the regime", () => {
  const scenarios = {
    count: 1,
    months: 2,
    indices: ["a", "b"],
    returns: Float32Array.of(1, 2, 3, 4),
    regimes: Uint8Array.of(0, 1),
    curves: { tenors: [1, 5, 10], rates: Float32Array.of(10, 11, 12, 50, 51, 52, 100, 101, 102) },
  };
  expect(readRow(scenarios)).toEqual([1, 2, 3, 4, 11, 12, 101, 102, 0, 1]);
  expect(readRow({ ...scenarios, curves: undefined, rateFactors: Float32Array.of(7, 8) })).toEqual([
    1, 2, 3, 4, 7, 8, 0, 1,
  ]);
  expect(readRow({ count: 1, months: 2, returns: Float32Array.of(1, 2), regimes: scenarios.regimes })).toEqual([1, 2]);
});

test("the derived inputs are as worked by hand", () => {
  const scenarios = { count: 1, months: 5, returns: Float32Array.of(-1, 3, -2, -1, 2), regimes: null };
  expect(readRow(scenarios, ["square", "cumulative", "drawdown", "month"]).slice(5)).toEqual(
    [
      [1, 9, 4, 1, 4],
      [-1, 2, 0, -1, 1],
      [1, 0, 2, 3, 1],
      [1, 2, 3, 4, 5],
    ].flat(),
  );
});

test("detrended inputs are measured against the training rows' mean return", () => {
  const scenarios = { count: 2, months: 3, returns: Float32Array.of(3, 0, 3, 9, 9, 9), regimes: null };
  const inputs = withTrends(
    { scenarios, split: { train: Int32Array.of(0) } },
    inputList(scenarios, ["cumulative", "drawdown"]),
  );
  expect([...selectRows(inputsOf(scenarios, inputs).values, 0, [0])]).toEqual([3, 0, 3, 1, -1, 0, 0, 2, 1]);
});

/** Each of two indices, the rate factor and the regime explains a quarter of the labels' variance. */
function problem(count, months) {
  const stream = new RandomStream(["series"]);
  const returns = Float32Array.from({ length: count * 2 * months }, () => 0.04 * stream.normal());
  const rateFactors = Float32Array.from({ length: count * months }, () => 0.01 * stream.normal());
  const regimes = Uint8Array.from({ length: count * months }, () => Number(stream.uniform() < 0.5));
  const labels = new Float64Array(count);
  for (let at = 0; at < count * months; at++) {
    const row = Math.floor(at / months);
    labels[row] +=
      25 * (returns[at + row * months] - returns[at + (row + 1) * months]) + 100 * rateFactors[at] + 2 * regimes[at];
  }
  const scenarios = { count, months, indices: ["large", "small"], returns, rateFactors, regimes };
  return { scenarios, labels, split: splitRows(count, 1), simulation: null };
}

const data = problem(600, 5);
const { scenarios } = data;
const network = { units: [8], dropout: 0, epochs: 12, batchSize: 32, learningRate: 0.02 };

async function save(given) {
  const settings = proxySchema.parse(given);
  const fitted = await proxyKind(settings.type).fit(settings, data, contextOf());
  const summaries = { returns: summariseReturns(scenarios), series: summariseSeries(scenarios) };
  return {
    ...fitted,
    ...summaries,
    state: JSON.parse(JSON.stringify(fitted.state)),
    type: settings.type,
    months: 5,
    settings: {},
  };
}

const predict = (saved, changes = {}) => predictWithSaved("m", saved, { ...scenarios, ...changes }, null, contextOf());
const [large, small] = [0, 5].map((start) => sliceColumns(scenarios.returns, 10, start, 5));
const swapped = Float32Array.from(scenarios.returns, (_, at) => scenarios.returns[at + (at % 10 < 5 ? 5 : -5)]);

test.each([
  { type: "mlr" },
  { type: "qpr" },
  ...["fnn", "rnn", "lstm"].flatMap((type) => [
    { type, ...network },
    { type, ...network, head: "sum", inputs: ["cumulative", "month"] },
  ]),
])("$type with the head $head learns from every series, and finds them again by name", async (settings) => {
  const saved = await save(settings);
  const { losses, warnings } = await predict(saved);
  expect(warnings).toEqual([]);
  // Without any one series, the error would be 0.25.
  expect(meanSquaredError(losses, data.labels, data.split.test) / trainingVariance(data)).toBeLessThan(0.1);
  expect((await predict(saved, { indices: ["small", "large"], returns: swapped })).losses).toEqual(losses);
});

test.each(["fnn", "lstm"])("a saved %s that sums its months gives the same losses in plain tfjs", async (type) => {
  const saved = await save({ type, ...network, units: [5, 3], epochs: 2, head: "sum" });
  const { modelTopology, weightsManifest } = JSON.parse(new TextDecoder().decode(saved.files["model.json"]));
  const weightData = saved.files["weights.bin"].slice().buffer;
  const model = await tf.loadLayersModel(
    tf.io.fromMemory({ modelTopology, weightSpecs: weightsManifest[0].weights, weightData }),
  );
  const { featureMean, featureSd, labelMean, labelSd } = saved.state.scaling;
  const row = [large, small, scenarios.rateFactors, scenarios.regimes].flatMap((series) => [...series.subarray(0, 5)]);
  const features = tf.transpose(tf.reshape(tf.div(tf.sub(row, featureMean), featureSd), [1, 4, 5]), [0, 2, 1]);
  const [output] = valuesOf(model.predict(features) as Tensor);
  expect(labelMean + labelSd * output).toBeCloseTo((await predict(saved)).losses[0], 4);
});

test("with many long series, neighbouring months share a coefficient", async () => {
  const long = problem(1500, 300);
  const fitted = await proxyKind("mlr").fit({}, long, contextOf());
  expect([fitted.parameters, fitted.state.coefficients.length]).toEqual([601, 1200]);
  const losses = await proxyKind("mlr").predict(fitted, long.scenarios, contextOf());
  expect(meanSquaredError(losses, long.labels, long.split.test) / trainingVariance(long)).toBeLessThan(0.01);
});

describe("a saved model of several series", async () => {
  const saved = await save("mlr");

  test("names a series that the scenarios lack", async () => {
    await expect(predict(saved, { indices: ["large"], returns: large })).rejects.toThrow(
      "the model m reads the series small, but these scenarios have only regimes, rateFactor, large.",
    );
    await expect(predict(saved, { rateFactors: undefined })).rejects.toThrow("reads the series rateFactor");
    await expect(predict({ ...saved, series: undefined })).rejects.toThrow("trained on one index");
  });

  test("names the series that lies far outside its training", async () => {
    const wilder = scenarios.returns.map((value, at) => (at % 10 < 5 ? value : 2 * value));
    expect((await predict(saved, { returns: wilder })).warnings).toEqual([
      expect.stringContaining("in small, their volatility is 2"),
    ]);
    const rateFactors = scenarios.rateFactors.map((value) => value + 0.01);
    expect((await predict(saved, { rateFactors })).warnings).toEqual([
      expect.stringContaining("in rateFactor, their mean is"),
    ]);
  });
});
