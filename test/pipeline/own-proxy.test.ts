import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { InputError, run, twoStage } from "../../src/index.js";
import { RandomStream } from "../../src/math/random.js";
import { compare } from "../../src/pipeline/compare.js";
import { exportTable } from "../../src/pipeline/convert.js";
import { save, xlsx } from "../io/sample-files.js";
import { ROOT, tempFolder } from "../support/cli.js";
import { overridesFor, resourcesIn, runSmall, SMALL } from "../support/runs.js";

const root = tempFolder();
const readCsv = (path) => parse(readFileSync(path), { columns: true });
const MANY = { "scenarios.count": 2000 };
let first;
let rows;

beforeAll(async () => {
  first = await runSmall(root, MANY);
  rows = readCsv(first.files.scenarios);
});

function table(lines, header = "id,prediction") {
  const file = join(root, "predictions.csv");
  writeFileSync(file, [header, ...lines].join("\n"));
  return file;
}

const runWith = (file) => runSmall(root, { ...MANY, proxies: [{ type: "file", name: "mine", file }] });

describe("a file of predictions", () => {
  test("scores 100% if it holds the true losses in any order, and is charged for stage one", async () => {
    const [{ errors, margins }] = (
      await runWith(table(rows.map((row) => `${row.scenario},${row.true_loss}`).reverse()))
    ).proxies;
    expect([errors.trueRmse, margins[0].margin, margins[0].tailMatch]).toEqual([0, 0, 1]);
    expect(margins[0].budget).toBeCloseTo(10 / 100 + 0.05, 12);
  });

  test("is called unreliable once it is shuffled, under the same path", async () => {
    const order = new RandomStream(["shuffle"]).permutation(rows.length);
    const [{ margins }] = (await runWith(table(rows.map((row, at) => `${order[at]},${row.true_loss}`)))).proxies;
    expect(margins.map(({ audit }) => audit.passed)).toEqual([false, false]);
  });

  test("is questioned where it holds profits", async () => {
    const doubtsAt = async (sign) =>
      (await runWith(table(rows.map((row, at) => `${at},${sign * row.true_loss}`)))).warnings.filter((warning) =>
        warning.includes("Are they profits"),
      );
    expect(await doubtsAt(-1)).toEqual([expect.stringMatching(/a correlation of -0\.\d\d with stage one/)]);
    expect(await doubtsAt(1)).toEqual([]);
  });

  test.each([
    [(lines) => lines.slice(1), /is missing 1 id: "0"/],
    [(lines) => [...lines, "7,1"], /repeats 1 id: "7"/],
    [(lines) => [...lines, "x,1"], /has 1 unknown id: "x"/],
    [(lines) => lines.with(4, "4,high"), /row 6, column 2 \("prediction"\) is "high"/],
    [(lines) => lines.with(4, "4,1e200"), /row 6, .* too large for a prediction/],
  ])("is refused for a fault, which is named: %#", async (spoil, message) => {
    await expect(runWith(table(spoil(rows.map((_, at) => `${at},1`))))).rejects.toThrow(message);
  });

  test("has its ids checked before any training, and keeps its place among the proxies", async () => {
    const lines = rows.map((row) => `${row.scenario},${row.true_loss}`);
    const runAfterMlr = (file) => runSmall(root, { ...MANY, proxies: ["mlr", { type: "file", name: "mine", file }] });
    await expect(runAfterMlr(table(lines.slice(1)))).rejects.toThrow("is missing 1 id");
    expect(["qpr", "mlr"].map((name) => existsSync(join(root, "models", "small", name)))).toEqual([true, false]);
    const { proxies } = await runAfterMlr(table(lines));
    expect(proxies.map(({ name, errors }) => `${name} ${errors.trueRmse === 0}`)).toEqual(["mlr false", "mine true"]);
  });

  test("is looked for in every cell of a comparison before the first runs", async () => {
    const folder = tempFolder();
    const file = table(rows.map((row) => `${row.scenario},${row.true_loss}`));
    const request = {
      source: "gmwb-quick",
      overrides: overridesFor(SMALL, MANY, { proxies: [{ type: "file", file }] }),
      vary: `proxies.0.file=${file},${join(root, "absent.csv")}`,
      repeat: null,
    };
    await expect(compare(request, resourcesIn(folder))).rejects.toThrow("no such file");
    expect(existsSync(join(folder, "datasets"))).toBe(false);
  });

  test("may be a workbook's named sheet", async () => {
    const sheetOf = (sign) => [
      ["id", "prediction"],
      ...rows.map((row) => [Number(row.scenario), sign * row.true_loss]),
    ];
    const file = save(xlsx({ Gains: sheetOf(-1), Losses: sheetOf(1) }));
    const { proxies } = await runSmall(root, { ...MANY, proxies: [{ type: "file", file, sheet: "Losses" }] });
    expect(proxies[0].errors.trueRmse).toBe(0);
  });

  test("need not exist for generate, and cannot follow other scenarios in a comparison", async () => {
    const proxies = [{ type: "file", file: join(root, "later.csv") }];
    await runSmall(root, { ...MANY, proxies }, "generate");
    const request = {
      source: "gmwb-quick",
      overrides: overridesFor(SMALL, { proxies }),
      vary: "seed=1,2",
      repeat: null,
    };
    await expect(compare(request, resourcesIn(root))).rejects.toThrow("predictions for only one set");
  });
});

test("split names the rows of the test error, in the CSV and in the exported dataset", async () => {
  const error = (part) => {
    const own = rows.filter(({ split }) => split === part);
    return own.reduce((sum, row) => sum + (row.proxy_qpr - row.stage_one_loss) ** 2, 0) / own.length;
  };
  const { train, test } = first.proxies[0].errors;
  expect(error("test") / error("train")).toBeCloseTo(test / train, 10);
  expect(rows.filter(({ split }) => split === "validation")).toHaveLength(188);
  const stored = join(ROOT, "test/fixtures/format-1");
  for (const [dataset, parts] of [
    [first.files.dataset, rows.map(({ split }) => split)],
    [join(stored, "datasets/stored/dataset.arrow"), expect.arrayContaining(["train", "validation", "test"])],
  ]) {
    await exportTable(dataset, join(root, "export.csv"));
    expect(readCsv(join(root, "export.csv")).map(({ split }) => split)).toEqual(parts);
  }
});

const total = (row) => row.reduce((sum, value) => sum + value);

describe("an object with fit and predict", () => {
  test("trains on the split's rows in a pipeline, and afresh in every run", async () => {
    const fits = [];
    const mine = {
      name: "mine",
      fit: (returns, labels, { validation }) => void fits.push([returns.length, labels, validation.labels.length]),
      predict: (returns) => returns.map(() => fits.length),
    };
    const options = { out: root, threads: 1 };
    await run({ ...SMALL, scenarios: { count: 2000 }, proxies: ["labels", mine] }, options);
    const { proxies, files } = await run("gmwb-quick", { ...options, set: { ...SMALL, ...MANY, proxies: [mine] } });
    const labels = rows.filter(({ split }) => split === "train").map((row) => Number(row.stage_one_loss));
    expect(fits).toEqual([0, 1].map(() => [1692, labels, 188]));
    expect([proxies[0].type, readCsv(files.scenarios)[0].proxy_mine]).toEqual(["object", "2"]);
  });

  const stream = new RandomStream(["own"]);
  const [index, rate] = [0, 1].map(() => Array.from({ length: 1000 }, () => [stream.normal(), stream.normal()]));
  const exact = (row) => total(index[row]) + total(rate[row]);
  const simulate = (chosen, stage) => chosen.map((row) => exact(row) + (stage === "one" ? 2 * stream.normal() : 0));
  const options = { returns: { index, rate }, simulate, threads: 1 };

  test("gets several series by name, and can be blended with noise that stage two shows", async () => {
    const proxy = { blend: true, fit() {}, predict: (returns) => returns.index.map(total) };
    // It misses a variance of 2, against noise of 4. On 100 rows the weight has a standard error of 0.047.
    expect(Math.abs((await twoStage({ ...options, proxy })).blend.weight - 1 / 3)).toBeLessThan(0.19);
  });

  test("is not needed to learn from several series", async () => {
    const { proxyLosses } = await twoStage({ ...options, proxy: "mlr" });
    // Five coefficients from 846 rows leave a mean squared error of about 4 × 5/846 = 0.024.
    expect(total(proxyLosses.map((loss, row) => (loss - exact(row)) ** 2)) / 1000).toBeLessThan(0.1);
    await expect(twoStage({ ...options, returns: { index, rate: rate.slice(1) } })).rejects.toThrow(
      "returns.rate has 999 rows, but returns.index has 1,000.",
    );
  });

  test.each([
    [() => JSON.parse("{"), /^predict of the proxy own failed: .*JSON/],
    [() => [1, 2], /^the result of own.predict has 2 numbers, but must have 1000/],
    [() => index.map(() => Number.NaN), /own.predict\[0\] is NaN/],
    [undefined, /predict of the proxy own must be a function/],
  ])("is refused for a faulty predict: %#", async (predict, message) => {
    const error = await twoStage({ ...options, proxy: { fit() {}, predict } }).catch((failure) => failure);
    expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(message)]);
  });
});

test("with a loss file, a blend is told the noise, or finds it from accurate losses", async () => {
  const [cheap, accurate] = ["stage_one_loss", "true_loss"].map((column) => {
    const path = join(root, `${column}.csv`);
    writeFileSync(path, ["id,loss", ...rows.map((row) => `${row.scenario},${row[column]}`)].join("\n"));
    return path;
  });
  const noise = Math.sqrt(total(rows.map((row) => (row.stage_one_loss - row.true_loss) ** 2)) / rows.length);
  const blended = async (blend) => {
    const pipeline = {
      scenarios: { file: first.files.dataset },
      stageOne: { lossFile: cheap },
      proxies: [{ type: "qpr", blend }],
    };
    return (await run(pipeline, { out: root, threads: 1 })).proxies[0].blend;
  };
  await expect(blended(true)).rejects.toThrow("labelNoise");
  const [told, found] = [await blended({ labelNoise: noise }), await blended({ lossFile: accurate })];
  expect(told.labelNoise).toBeCloseTo(noise, 10);
  expect(Math.abs(found.weight - told.weight)).toBeLessThan(0.05);
});

describe("a raw series beside an index, with a loss file", () => {
  const stream = new RandomStream(["raw"]);
  const ids = Array.from({ length: 400 }, (_, row) => `s${row}`);
  const returns = ids.map(() => Array.from({ length: 3 }, () => 0.04 * stream.normal()));
  // Months 0 to 3, of a size and sign that no index has.
  const funds = ids.map(() => Array.from({ length: 4 }, () => Math.round(5000 * stream.normal())));
  const losses = ids.map((_, row) => 100 * returns[row][0] + funds[row][1] - 2 * funds[row][3]);
  function write(name, header, values) {
    writeFileSync(join(root, name), [header, ...ids.map((id, row) => `${id},${values[row]}`)].join("\n"));
    return join(root, name);
  }
  const equity = write("equity.csv", "id,1,2,3", returns);
  const fund = { file: write("fund.csv", "id,0,1,2,3", funds), raw: true };
  const stageOne = { lossFile: write("losses.csv", "id,loss", losses) };
  const runOn = (files, more) =>
    run(
      { name: "raw", scenarios: { files, values: "log-returns" }, stageOne, proxies: ["mlr"], ...more },
      { out: root, threads: 1 },
    );

  test("reaches the proxies as it is", async () => {
    const { files } = await runOn({ equity, fund });
    for (const row of readCsv(files.scenarios))
      expect(Number(row.proxy_mlr)).toBeCloseTo(losses[ids.indexOf(row.id)], 0);
    expect(readFileSync(files.report, "utf8")).not.toMatch(/NaN|Infinity/);
  });

  test.each([
    [{ fund, equity }, {}, "the first series must be an index"],
    [{ equity, fund: { ...fund, values: "levels" } }, {}, "takes no values"],
    [{ equity, fund }, { contract: { type: "gmmb", months: 3 } }, "serves only with your own losses"],
    [{ equity, fund: { ...fund, file: write("huge.csv", "id,0,1,2,3", funds.with(2, "1,2,1e39,4")) } }, {}, "row 4"],
  ])("is refused where it cannot serve: %#", async (files, more, message) => {
    await expect(runOn(files, more)).rejects.toThrow(message);
  });
});
