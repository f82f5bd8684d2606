import { existsSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { beforeAll, describe, expect, test } from "vitest";
import { compare } from "../../src/pipeline/compare.js";
import { forecast } from "../../src/pipeline/forecast.js";
import { pickAnswer } from "../../src/pipeline/report/results.js";
import { runStage } from "../../src/pipeline/stages/stages.js";
import { filesUnder, tempFolder } from "../support/cli.js";
import { overridesFor, resourcesIn, runSmall, SMALL, smallRun, withoutFiles } from "../support/runs.js";

const tableAt = (path) => tableFromIPC(readFileSync(path));
const topMean = (losses, count) =>
  losses
    .toSorted((a, b) => b - a)
    .slice(0, count)
    .reduce((a, b) => a + b) / count;

describe("a run", () => {
  const changes = {
    proxies: ["labels", "qpr", "delta"],
    standard: { innerPaths: 100 },
    "stageTwo.margins": [0, 0.1, 0.95],
  };
  let results;
  beforeAll(async () => {
    results = await runSmall(tempFolder(), changes);
  });

  test("writes record batches from which each loss follows by the model's formulas", () => {
    const table = tableAt(results.files.dataset);
    expect(table.batches.length).toBeGreaterThan(1);
    expect(table.schema.fields.map(String).slice(0, 5)).toEqual([
      "scenario: Int32",
      "returns: FixedSizeList[24]<Float32>",
      "regimes: FixedSizeList[24]<Uint8>",
      "deltas: FixedSizeList[24]<Float32>",
      "loss: Float64",
    ]);
    [...table].forEach((row, number) => {
      let [index, fund, guarantee, withdrawal, loss] = [1000, 1000, 1000, 0, 0];
      for (let t = 0; t < 24; t++) {
        const next = index * Math.exp(row.returns.get(t));
        loss += row.deltas.get(t) * (Math.exp(-0.002 * t) * index - Math.exp(-0.002 * (t + 1)) * next);
        fund = Math.max(fund - withdrawal, 0) * (next / index) * 0.998;
        guarantee = Math.max(guarantee, fund);
        withdrawal = 0.04 * guarantee;
        loss += Math.exp(-0.002 * (t + 1)) * (Math.max(withdrawal - fund, 0) - 0.001 * fund);
        index = next;
      }
      expect(row.scenario).toBe(number);
      expect(row.loss).toBeCloseTo(loss, 8);
    });
  });

  test("gives figures that follow from its files", () => {
    const [truth, labels] = [results.files.truth, results.files.dataset].map((path) => [
      ...tableAt(path).getChild("loss"),
    ]);
    expect(results.truth.cvar).toBeCloseTo(topMean(truth, 20), 9);
    expect(results.truth.var).toBe(truth.toSorted((a, b) => a - b)[379]);
    const top = (losses, count) => [...losses.keys()].sort((a, b) => losses[b] - losses[a]).slice(0, count);
    const [{ errors, margins }] = results.proxies;
    expect(margins[0].tailMatch).toBe(top(labels, 20).filter((row) => top(truth, 20).includes(row)).length / 20);
    expect(errors.trueRmse ** 2).toBeCloseTo(
      labels.reduce((sum, label, row) => sum + (label - truth[row]) ** 2, 0) / 400,
      8,
    );
    expect(margins[1]).toMatchObject({
      scenarios: 60,
      budget: (400 * 10 + 60 * 100) / (400 * 100),
      auditBudget: 40 / 400,
    });
  });

  test("at a margin that chooses every scenario is the standard procedure", () => {
    for (const { margins } of results.proxies)
      expect([margins[2].var, margins[2].cvar]).toEqual([results.standard.var, results.standard.cvar]);
  });

  test("gives the same estimates with no truth, so none of them reads it", async () => {
    const blind = await runSmall(tempFolder(), { ...changes, truth: "none" });
    const estimates = ({ proxies }) =>
      proxies.map(({ margins }) => margins.map(({ tailMatch: _, ...estimate }) => estimate));
    expect(estimates(blind)).toEqual(estimates(results));
    expect([blind.truth, blind.files.truth, blind.proxies[1].errors.true, blind.standard.tailMatch]).toEqual([
      null,
      null,
      null,
      null,
    ]);
  });

  test("equals its four stages, run one at a time", async () => {
    const root = tempFolder();
    for (const stage of ["generate", "train"]) await runSmall(root, changes, stage);
    const early = await runSmall(root, changes, "evaluate");
    expect(early.proxies[1].margins[1]).toMatchObject({
      cvar: null,
      tailMatch: results.proxies[1].margins[1].tailMatch,
    });
    await runSmall(root, changes, "estimate");
    expect(withoutFiles(await runSmall(root, changes, "evaluate"))).toEqual(withoutFiles(results));
  });

  test("finds the same truth by a large simulation as by the grid", async () => {
    const { truth } = await runSmall(tempFolder(), { truth: { method: "simulation", innerPaths: 10_000 } });
    const noise = results.proxies[0].errors.trueRmse * Math.sqrt(10 / 10_000);
    expect(Math.abs(truth.cvar - results.truth.cvar)).toBeLessThan((4 * noise) / Math.sqrt(20));
  });

  test("at several levels describes the first at the top, as a run at that level alone does", async () => {
    const several = await runSmall(tempFolder(), {
      ...changes,
      "risk.level": [0.95, 0.995],
      "stageTwo.margins": [0, 0.1],
    });
    expect(several.levels.map(({ level, proxies }) => [level, proxies[0].margins[0].scenarios])).toEqual([
      [0.95, 20],
      [0.995, 2],
    ]);
    expect([several.truth, several.proxies[1].margins[1]]).toEqual([results.truth, results.proxies[1].margins[1]]);
  });
});

test("a stage is computed again only when a setting that it depends on changes", async () => {
  const root = tempFolder();
  const computed = async (changes) => {
    const run = await smallRun(root, changes);
    await runStage(run, "run");
    return [...run.timings].flatMap(([step, seconds]) => (seconds === null ? [] : step));
  };
  const all = ["stage one", "proxy qpr", "stage two", "true losses"];
  expect(await computed({})).toEqual(all);
  expect(await computed({})).toEqual([]);
  expect(await computed({ "stageTwo.innerPaths": 50 })).toEqual(["stage two"]);
  expect(await computed({ "stageOne.innerPaths": 9 })).not.toContain("true losses");
  expect(await computed({ "contract.netFee": 0 })).toEqual(all);
  expect(await computed({ "contract.netFee": 0, seed: 0 })).toEqual(all);
});

test("a later stage refuses a dataset or model that is missing, cut off, damaged or made with other settings", async () => {
  const root = tempFolder();
  await expect(runSmall(root, {}, "train")).rejects.toThrow(/dataset.arrow does not exist. Run "tailnest generate"/);
  expect(filesUnder(root)).toEqual([]);
  const sound = await runSmall(root);
  await expect(runSmall(root, { seed: 2 }, "train")).rejects.toThrow(/other settings: seed is 1 there and 2 here/);
  await runSmall(root, { "stageOne.innerPaths": 3 }, "generate");
  await expect(runSmall(root, { "stageOne.innerPaths": 3 }, "estimate")).rejects.toThrow(
    /model .*qpr was made with other settings.*tailnest train/,
  );

  const { dataset } = (await runSmall(root)).files;
  const bytes = readFileSync(dataset);
  const loss = tableAt(dataset).getChild("loss").get(200);
  bytes[bytes.indexOf(Buffer.from(Float64Array.of(loss).buffer))] ^= 1;
  writeFileSync(dataset, bytes);
  await expect(runSmall(root, {}, "train")).rejects.toThrow(/is damaged/);
  truncateSync(dataset, bytes.length >> 1);
  await expect(runSmall(root, {}, "train")).rejects.toThrow(/is cut off/);
  expect(await runSmall(root)).toEqual(sound);
});

test("black-scholes runs no stage one, and is charged for none", async () => {
  const changes = {
    contract: { type: "gmmb", months: 24 },
    proxies: ["black-scholes"],
    stageTwo: { budget: 10_000, margins: [0.05] },
  };
  const { files, proxies } = await runSmall(tempFolder(), changes);
  expect(tableAt(files.dataset).getChild("loss")).toBeNull();
  expect(proxies[0]).toMatchObject({ errors: null, margins: [{ scenarios: 40, innerPaths: 250, budget: 0.1 }] });
});

test("mixture-lr serves as proxy and estimator, and reports its effective sample size", async () => {
  const root = tempFolder();
  const changes = { proxies: ["labels", "mixture-lr"], "stageTwo.estimator": "mixture-lr" };
  const results = await runSmall(root, changes);
  const [labels, pooled] = results.proxies;
  expect(pooled.errors.trueRmse).toBeLessThan(labels.errors.trueRmse / 4);
  expect(pooled.margins[1].effectiveSampleSize).toBeGreaterThan(500);
  expect(await runSmall(root, changes)).toEqual(results);
});

test("a poor proxy gets a warning", async () => {
  const { warnings } = await runSmall(tempFolder(), { proxies: ["mlr"], "scenarios.count": 2000 });
  expect(warnings).toContainEqual(
    expect.stringMatching(/mlr .* missed tail scenarios, which take at least [\d.]+ off CVaR/),
  );
});

test("under a budget, the answer is not the widest margin, whose few paths lift its CVaR the most", async () => {
  const results = await runSmall(tempFolder(), {
    proxies: ["delta"],
    stageTwo: { budget: 12_000, margins: [0, 0.1, 0.9] },
  });
  const [, narrow, wide] = results.proxies[0].margins;
  expect(wide.cvar).toBeGreaterThan(narrow.cvar);
  expect(pickAnswer(results).estimate).toBe(narrow);
});

test("too few inner paths, no audit, a margin of 0 and a small tail each get a warning", async () => {
  const { warnings } = await runSmall(tempFolder(), { stageTwo: { innerPaths: 2, margins: [0], audit: 0 } });
  expect(warnings).toEqual(
    ["too few inner paths", "no audit", "a margin of 0 leaves", "only 20 of the 400"].map((words) =>
      expect.stringContaining(words),
    ),
  );
});

test("a run refuses to read what it would write over", async () => {
  const root = tempFolder();
  const { dataset, models } = (await runSmall(root, {}, "run")).files;
  await expect(runSmall(root, { "scenarios.file": dataset })).rejects.toThrow(/would also write over it/);
  await expect(runSmall(root, { proxies: ["qpr", { type: "qpr", name: "old", load: models.qpr }] })).rejects.toThrow(
    /would also write over it/,
  );
});

test("compare --vary computes only once what the key does not affect", async () => {
  const started = [];
  const resources = resourcesIn(tempFolder());
  const observer = { ...resources.observer, start: (step) => started.push(step) };
  await compare(
    { source: "gmwb-quick", overrides: overridesFor(SMALL), vary: "stageTwo.innerPaths=10,20", repeat: null },
    { ...resources, observer },
  );
  expect(started).toEqual(["stage one", "proxy qpr", "stage two", "true losses", "stage two"]);
});

test("compare --vary keeps the outer scenarios, and finds noise falling as one over the root of the paths", async () => {
  const request = {
    source: "gmwb-quick",
    overrides: overridesFor(SMALL, { proxies: ["labels"] }),
    vary: "stageOne.innerPaths=2,200",
    repeat: null,
  };
  const { runs, files } = await compare(request, resourcesIn(tempFolder()));
  expect(runs.map(({ value }) => value)).toEqual([2, 200]);
  expect(runs[0].truth).toEqual(runs[1].truth);
  expect(Math.abs(Math.log(runs[0].proxies[0].errors.trueRmse / runs[1].proxies[0].errors.trueRmse / 10))).toBeLessThan(
    0.3,
  );
  expect(existsSync(files.report)).toBe(true);
});

test.each([false, true])(
  "compare --repeat sets each procedure beside a standard run of equal budget (redraw: %s)",
  async (redraw) => {
    const root = tempFolder();
    const request = {
      source: "gmwb-quick",
      overrides: overridesFor(SMALL, { "stageTwo.margins": [0.1] }),
      repeat: { repeats: 3, redraw },
    };
    const { procedures } = await compare(request, resourcesIn(root));
    expect(procedures.map(({ name, totalPaths }) => [name, totalPaths])).toEqual([
      ["qpr", 10_000],
      ["standard", 10_000],
    ]);
    const [{ estimates, trueCvars, mse, bias, variance }] = procedures;
    expect([new Set(estimates).size, new Set(trueCvars).size]).toEqual([3, redraw ? 3 : 1]);
    expect(mse).toBeCloseTo(bias ** 2 + (variance * 2) / 3, 10);
    expect(filesUnder(root)).toEqual(["reports/small/compare.html", "reports/small/compare.json"]);
  },
);

test("a dry run counts the path-steps and the dataset's bytes, and writes nothing", async () => {
  const root = tempFolder();
  const changes = { "scenarios.count": 4000, "contract.months": 60, "stageTwo.audit": 0 };
  const { pathSteps, checkpointBytes, seconds } = await forecast(await smallRun(root, changes), "run");
  expect(filesUnder(root)).toEqual([]);
  expect(pathSteps).toBe((4000 * 10 + 600 * 100) * 1830);
  expect(seconds).toBeGreaterThan(0);
  await runSmall(root, changes, "generate");
  expect(statSync(join(root, "datasets/small/dataset.arrow")).size / checkpointBytes).toBeCloseTo(1, 1);
});
