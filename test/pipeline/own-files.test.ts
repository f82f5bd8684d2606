import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { beforeAll, describe, expect, test } from "vitest";
import { exportTable, importScenarios } from "../../src/pipeline/convert.js";
import { predict } from "../../src/pipeline/predict.js";
import { Run } from "../../src/pipeline/run.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { tailMeasures } from "../../src/risk/tail.js";
import { ROOT, tempFolder } from "../support/cli.js";
import { modelOf, scenariosOf } from "../support/models.js";
import { overridesFor, resourcesIn, runSmall } from "../support/runs.js";

const root = tempFolder();
const at = (name) => join(root, name);
const tableAt = (path) => tableFromIPC(readFileSync(path));
const csvRows = (path) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
const ids = Array.from({ length: 400 }, (_, row) => (row === 0 ? "=SUM(A1)" : `run ${row}`));

function writeLevels(name, months, market = {}) {
  const { returns } = scenariosOf(modelOf({ months }, market), 400);
  const lines = ids.map((id, row) => {
    const levels = [100];
    for (let month = 0; month < months; month++) levels.push(levels[month] * Math.exp(returns[row * months + month]));
    return [id, ...levels].join();
  });
  writeFileSync(at(name), [["id", ...Array(months + 1).keys()].join(), ...lines].join("\n"));
  return at(name);
}

let own;
let imported;
beforeAll(async () => {
  own = await runSmall(root, { proxies: ["qpr", "delta", "labels", { type: "fnn", units: [8], epochs: 3 }] });
  imported = await runSmall(root, { name: "imported", "scenarios.file": writeLevels("levels.csv", 30) });
});

test("a user's scenarios are cut to the term, and their ids reach every output as text", () => {
  const dataset = tableAt(imported.files.dataset);
  expect([dataset.getChild("returns").type.listSize, dataset.getChild("regimes")]).toEqual([24, null]);
  for (const path of [imported.files.dataset, imported.files.truth])
    expect([...tableAt(path).getChild("id")]).toEqual(ids);
  expect(csvRows(imported.files.scenarios)[1].slice(0, 2)).toEqual(["0", "'=SUM(A1)"]);
});

test("scenarios shorter than the term are refused", async () => {
  await expect(runSmall(root, { name: "short", "scenarios.file": writeLevels("short.csv", 12) })).rejects.toThrow(
    /12 months/,
  );
});

test("a changed file of scenarios is noticed", async () => {
  const changes = { name: "changed", "scenarios.file": writeLevels("changing.csv", 24) };
  const before = await runSmall(root, changes);
  writeLevels("changing.csv", 24, "gbm");
  expect((await runSmall(root, changes)).truth.cvar).not.toBe(before.truth.cvar);
});

test("a dataset that is exported and imported again holds the same scenarios", async () => {
  for (const { files } of [own, imported]) {
    await exportTable(files.dataset, at("export.csv"));
    await importScenarios(at("export.csv"), at("again.arrow"), {});
    const [before, after] = [files.dataset, at("again.arrow")].map(tableAt);
    expect([...after.getChild("returns")].map(String)).toEqual([...before.getChild("returns")].map(String));
  }
  expect([...tableAt(at("again.arrow")).getChild("id")]).toEqual(ids);
  await expect(importScenarios(at("again.arrow"), at("again.arrow"), {})).rejects.toThrow(/the file being read/);
});

describe("a saved model", () => {
  const rank = (proxy, scenarios, to = "ranked.arrow") =>
    predict({ model: own.files.models[proxy], scenarios, to: at(to), level: 0.95, margin: 0.05 }, resourcesIn(root));

  test.each(["qpr", "delta", "fnn"])(
    "of type %s predicts what it did in training, and marks the top tenth",
    async (proxy) => {
      const { files, warnings, tail } = await rank(proxy, own.files.dataset);
      const stored = [...tableAt(join(own.files.models[proxy], "predictions.arrow")).getChild("loss")];
      const table = tableAt(files.predictions);
      expect([...table.getChild("prediction")]).toEqual(stored);
      expect(tail).toEqual([...stored.keys()].sort((a, b) => stored[b] - stored[a]).slice(0, 40));
      expect([[...table.getChild("tail")].reduce((a, b) => a + b), warnings]).toEqual([40, []]);
    },
  );

  test("refuses another term, and warns of another contract or of unfamiliar scenarios", async () => {
    const datasetFor = async (changes) =>
      (await runSmall(root, { name: "other", ...changes }, "generate")).files.dataset;
    for (const months of [12, 36])
      await expect(rank("qpr", await datasetFor({ "contract.months": months }))).rejects.toThrow(/months/);
    expect((await rank("qpr", await datasetFor({ "contract.netFee": 0 }))).warnings).toEqual([
      expect.stringContaining("contract.netFee is 0.001 there and 0 here"),
    ]);
    const wild = await rank("qpr", writeLevels("wild.csv", 24, { type: "gbm", volatility: 0.15 }), "ranked.csv");
    expect(wild.warnings).toEqual([expect.stringContaining("far outside")]);
    expect(csvRows(wild.files.predictions)[0]).toEqual(["scenario", "id", "prediction", "rank", "tail"]);
    expect((await rank("qpr", at("levels.csv"))).warnings).toEqual([expect.stringContaining("cut from 30 months")]);
    await expect(rank("labels", own.files.dataset)).rejects.toThrow(/no model to take/);
  });

  test("stands in for stage one under load, and starts the training under from", async () => {
    const folder = own.files.models.fnn;
    const loaded = await runSmall(root, { name: "loaded", proxies: [{ type: "fnn", load: folder }] });
    expect(tableAt(loaded.files.dataset).getChild("loss")).toBeNull();
    expect(loaded.proxies[0].margins[1]).toMatchObject({ cvar: own.proxies[3].margins[1].cvar, budget: 0.15 });
    const warm = await runSmall(root, {
      name: "warm",
      proxies: [{ type: "fnn", units: [8], epochs: 3, from: folder }],
    });
    expect(warm.proxies[0].errors.train).toBeLessThan(own.proxies[3].errors.train);
    await expect(runSmall(root, { proxies: [{ type: "lstm", load: "no/such/gmwb-lstm" }] })).rejects.toThrow(
      /no usable model/,
    );
    await expect(runSmall(root, { proxies: [{ type: "lstm", load: folder }] })).rejects.toThrow(
      /holds a model of type fnn/,
    );
  });
});

describe("a user's own model", () => {
  const runOwn = async (changes = {}) => {
    writeFileSync(
      at("own.yaml"),
      "scenarios: { file: levels.csv }\nstageOne: { lossFile: noisy.csv }\nproxies: [labels, qpr]\n",
    );
    return runStage(
      await Run.open(await loadPipeline(at("own.yaml"), overridesFor(changes)), resourcesIn(root)),
      "run",
    );
  };
  const writeLosses = (name, rows) => writeFileSync(at(name), ["id,loss", ...rows.map((row) => row.join())].join("\n"));
  const lossesOf = (path) => [...tableAt(path)].map(({ id, loss }) => [id, loss]);

  test("gets a list of ids to rerun, and from their losses VaR and CVaR", async () => {
    writeLosses("noisy.csv", lossesOf(imported.files.dataset).reverse());
    const first = await runOwn();
    expect(first.proxies[1]).toMatchObject({ errors: { test: expect.any(Number) }, margins: [{ cvar: null }] });
    const wanted = csvRows(first.files.rerun)
      .slice(1)
      .map(([id]) => id.replace(/^'/, ""));
    const accurate = lossesOf(imported.files.truth);
    writeLosses(
      "accurate.csv",
      accurate.filter(([id]) => wanted.includes(id)),
    );
    const second = await runOwn({ "stageTwo.lossFile": at("accurate.csv"), proxies: ["labels"] });
    const ids = csvRows(second.files.rerun).map(([id]) => id.replace(/^'/, ""));
    const simulated = accurate.filter(([id]) => ids.includes(id)).map(([, loss]) => loss);
    const { var: valueAtRisk, cvar } = tailMeasures(Float64Array.from(simulated), 0.95, 400);
    expect(second.answer).toMatchObject({ var: valueAtRisk, cvar, innerPathsSpent: null });
    expect(wanted.length).toBeLessThan(200);

    writeLosses("accurate.csv", [...accurate.filter(([id]) => id !== wanted[1]), ["stranger", 1]]);
    await expect(runOwn({ "stageTwo.lossFile": at("accurate.csv") })).rejects.toThrow(
      `is missing 1 id: "${wanted[1]}", and has 1 unknown id: "stranger"`,
    );
  });
});

const ACADEMY = join(ROOT, "../shared/data/scenarios/airg_US.csv");

test.skipIf(!existsSync(ACADEMY))("the Academy's scenarios run through to a report", async () => {
  const { scenarios, files } = await runSmall(root, {
    name: "academy",
    contract: "gmwb",
    "scenarios.file": ACADEMY,
    proxies: ["delta"],
  });
  expect(scenarios).toBe(200);
  expect(readFileSync(files.report, "utf8")).not.toContain("NaN");
});
