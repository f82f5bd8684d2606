import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { pack, unpack } from "../../src/io/packing.js";
import { range } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { selectRows } from "../../src/math/rows.js";
import { blendLosses, knownNoise, weighLabels } from "../../src/proxies/blend.js";
import { kindOf, proxySchema } from "../../src/proxies/kinds.js";
import { learn } from "../../src/proxies/learn.js";
import { meanEstimate } from "../../src/risk/estimate.js";
import { tempFolder } from "../support/cli.js";
import { runSmall } from "../support/runs.js";
import { contextOf, putProblem } from "./network/problem.js";

const COUNT = 20_000;
const stream = new RandomStream(["blend"]);
const noisy = (values, sd) => values.map((value) => value + sd * stream.normal());
// The proxy is the truth's mean given what it can see, so the truth lies about the proxy.
const predictions = noisy(new Float64Array(COUNT), 30);
const truth = noisy(predictions, 3);
const labels = noisy(truth, 4);

test("errors of 3 and 4 give the labels a weight of 9/25", () => {
  // The mean squared gap of 25 has a standard error of 25 √(2/20,000) = 0.25, which is 0.007 in the weight.
  const { weight, proxyError, labelNoise } = weighLabels(labels, predictions, knownNoise(4, COUNT));
  expect(Math.abs(weight - 9 / 25)).toBeLessThan(0.028);
  expect([proxyError, labelNoise]).toEqual([expect.closeTo(3, 0.5), 4]);
});

test("noisy losses of the rows with the largest labels give the same weight", () => {
  const rows = range(0, COUNT).filter((row) => labels[row] - predictions[row] > 4);
  const otherLosses = noisy(selectRows(truth, 1, rows), 2);
  expect(Math.abs(weighLabels(labels, predictions, { rows, otherLosses }).weight - 9 / 25)).toBeLessThan(0.028);
});

test("a wild prediction neither sways the weight nor drags its blend far from the label", () => {
  const wild = predictions.with(7, -2000);
  const blend = weighLabels(labels, wild, knownNoise(4, COUNT));
  expect(Math.abs(blend.weight - 9 / 25)).toBeLessThan(0.028);
  const blended = blendLosses(labels, wild, blend);
  // Two standard deviations of 4, over √(9/25).
  expect(labels[7] - blended[7]).toBeCloseTo(40 / 3, 0);
  expect(blended[8]).toBeCloseTo(wild[8] + blend.weight * (labels[8] - wild[8]), 10);
});

test("exact labels get all the weight, and an exact proxy all of it too", () => {
  expect(weighLabels(truth, predictions, knownNoise(0, COUNT)).weight).toBe(1);
  expect(weighLabels(labels, truth, knownNoise(4, COUNT)).weight).toBe(0);
  expect(weighLabels(truth, truth, knownNoise(0, COUNT)).weight).toBe(0);
});

test("no row's prediction comes from a fit that saw it", async () => {
  const data = putProblem(103, 2);
  const rowOf = new Map(Array.from(range(0, 103), (row) => [data.scenarios.returns[2 * row], row]));
  const memoriser = {
    fit: async (_, { split }) => ({ state: new Set([...split.train, ...split.validation]) }),
    predict: async ({ state }, { count, returns }) =>
      new Float64Array(count).map((_, at) => (state.has(rowOf.get(returns[2 * at])) ? 1e6 : 0)),
  };
  const lesson = { kind: memoriser, settings: { blend: true }, data, evidence: knownNoise(5, 103) };
  const { losses, blend } = await learn(lesson, contextOf());
  expect(blend.weight).toBeGreaterThan(0);
  expect(losses).toEqual(data.labels.map((label) => blend.weight * label));
});

test("a blend goes on from any snapshot to the same losses, bit for bit", async () => {
  const settings = proxySchema.parse({ type: "lstm", units: [3], epochs: 2, batchSize: 32, blend: { folds: 2 } });
  const lesson = {
    kind: kindOf(settings),
    settings,
    data: putProblem(80, 4, { noise: 9 }),
    evidence: knownNoise(9, 80),
  };
  async function learnFrom(start) {
    const saved = [];
    const snapshot = { load: async () => start && unpack(start), save: async (state) => void saved.push(pack(state)) };
    return { learned: await learn(lesson, contextOf({ snapshot })), saved };
  }
  const { learned, saved } = await learnFrom(null);
  expect(saved).toHaveLength(8);
  for (const [at, start] of saved.entries())
    expect(await learnFrom(start)).toEqual({ learned, saved: saved.slice(at + 1) });
});

test.each([2, 16])(
  "at %i inner paths, a blend finds the labels' noise and is no worse than its parts, beyond noise",
  async (innerPaths) => {
    const proxies = ["labels", "qpr", { type: "qpr", name: "blend", blend: true }];
    const changes = { proxies, "scenarios.count": 2000, "stageOne.innerPaths": innerPaths, "stageTwo.innerPaths": 4 };
    const results = await runSmall(tempFolder(), changes);
    const [label, plain, blended] = results.proxies;
    // Noise with a kurtosis of up to 10 gives its root mean square a standard error of 3% on 2,000 rows.
    expect(Math.abs(blended.blend.labelNoise / label.errors.trueRmse - 1)).toBeLessThan(0.12);
    const rows = parse(readFileSync(results.files.scenarios), { columns: true });
    for (const part of ["proxy_labels", "proxy_qpr"]) {
      const gain = meanEstimate(
        rows.map((row) => (row[part] - row.true_loss) ** 2 - (row.proxy_blend - row.true_loss) ** 2),
      );
      // Labels from two paths have next to nothing to add. Those from 16 must add something.
      expect(gain.value / gain.standardError).toBeGreaterThan(innerPaths === 2 ? -2 : 2);
    }
    expect(blended.errors.test).toBe(plain.errors.test);
  },
);

test("a loaded model can be blended, and is warned of labels that it has seen", async () => {
  const root = tempFolder();
  const load = (await runSmall(root, {}, "run")).files.models.qpr;
  const proxies = ["labels", { type: "qpr", load }, { type: "qpr", name: "blend", load, blend: true }];
  const fresh = await runSmall(root, { name: "fresh", seed: 2, proxies });
  const [label, plain, blended] = fresh.proxies.map(({ errors }) => errors.trueRmse);
  expect(blended).toBeLessThan(Math.min(label, plain));
  expect(fresh.warnings.join()).not.toContain("these very labels");
  expect((await runSmall(root, { name: "same", proxies })).warnings.join()).toContain("these very labels");
});
