// A book through the whole pipeline.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { FEATURES } from "../../src/hedging/book/features.js";
import { loadHedgedBook } from "../../src/hedging/book/load.js";
import { InputError } from "../../src/input/error.js";
import { ArrowFile } from "../../src/io/arrow-file.js";
import { withPinnedFiles } from "../../src/io/pins.js";
import { compare } from "../../src/pipeline/compare.js";
import { forecast } from "../../src/pipeline/forecast.js";
import { predict } from "../../src/pipeline/predict.js";
import { Run } from "../../src/pipeline/run.js";
import { readSavedProxy } from "../../src/pipeline/store/saved-proxy.js";
import { readBookDelta, stackOf } from "../../src/proxies/book-delta/saved.js";
import { selectWasm, tf } from "../../src/proxies/network/tfjs.js";
import { rankDescending } from "../../src/risk/tail.js";
import { DATES, fileWith, THREE_INDICES } from "../support/books.js";
import { filesUnder, tempFolder } from "../support/cli.js";
import { modelOf, pipelineOf, runBook, SMALL_BOOK, shortBook } from "../support/hedged-books.js";
import { resourcesIn } from "../support/runs.js";

const KEYS = {
  ...SMALL_BOOK,
  proxies: [
    { type: "delta", units: [32], steps: 800, modelPoints: 40 },
    "labels",
    "mlr",
    { type: "lstm", units: [4], epochs: 1 },
  ],
  stageTwo: { policies: 64, innerPaths: 8, margins: [0.1], audit: 10 },
  risk: { level: 0.9 },
  truth: { method: "simulation", innerPaths: 16 },
};

let root;
let results;
beforeAll(async () => {
  root = tempFolder();
  results = await runBook(root, KEYS);
});

test("the delta proxy sees through the labels' noise, and the answer is near the truth", () => {
  const [delta, labels] = results.proxies;
  expect(delta.errors.trueRmse).toBeLessThan(0.6 * labels.errors.trueRmse);
  expect(delta.margins[0].tailMatch).toBeGreaterThanOrEqual(0.9);
  expect(Math.abs(results.answer.cvar - results.truth.cvar)).toBeLessThan(1.5 * results.truth.cvarStandardError);
  expect(results.unhedged.cvar).toBeGreaterThan(results.truth.cvar);
});

test("the budget counts policies times paths", () => {
  expect(results.proxies[0].margins[0]).toMatchObject({
    ...{ policies: 64, innerPaths: 8, scenarios: 40 },
    innerPathsSpent: 200 * 4 * 8 + (40 + 10) * 64 * 8,
    budget: (200 * 4 + 40 * 64) / (200 * 64),
  });
});

test("the tail's parts add up to its CVaR, by kind and by product", () => {
  const sum = (amounts) => Object.values(amounts).reduce((total, amount) => total + amount);
  for (const { breakdown, cvar } of [results.truth, results.proxies[0].margins[0]]) {
    expect(Object.keys(breakdown.flows)).toEqual(["claims", "riderFees", "liability"]);
    expect(Object.keys(breakdown.gains)).toEqual(["large", "small", "bonds", "rates"]);
    expect((sum(breakdown.flows) + sum(breakdown.gains) + sum(breakdown.costs)) / cvar).toBeCloseTo(1, 10);
    expect((sum(breakdown.products) + sum(breakdown.costs)) / cvar).toBeCloseTo(1, 10);
  }
  const page = readFileSync(results.files.report, "utf8");
  for (const text of ["Each product's share", "Hedge in rates", "Their positions", "without the hedge"])
    expect(page).toContain(text);
  expect(page).not.toContain("NaN");
});

test("the dataset has each series, and a second run reuses every stage", async () => {
  const file = await ArrowFile.open(results.files.dataset, "dataset");
  const widths = Object.fromEntries(file.names.map((name) => [name, file.width(name)]));
  expect(widths).toMatchObject({
    returns_large: 24,
    returns_small: 24,
    returns_bonds: 24,
    regimes: 24,
    rateFactor: 24,
    loss: 1,
    unhedgedLoss: 1,
  });
  const started = [];
  const observer = { start: (step) => started.push(step), progress() {}, end() {}, note() {} };
  expect(await runBook(root, KEYS, "run", { observer })).toEqual(results);
  expect(started).toEqual([]);
});

test("a later command finds the centres stored, and gives what a run from scratch does", async () => {
  const keys = { ...SMALL_BOOK, scenarios: { count: 40 }, proxies: ["labels"] };
  const [folder, { executor }] = [tempFolder(), resourcesIn(root)];
  async function runHearing(change, stage = "run", into = folder) {
    const jobs = [];
    function run(job, input) {
      jobs.push(job.name);
      return executor.run(job, input);
    }
    const { answer } = await runBook(into, { ...keys, ...change }, stage, { executor: { slots: 2, run } });
    return { answer, isCentred: jobs.includes("book.value") };
  }
  expect((await runHearing({}, "generate")).isCentred).toBe(true);
  expect(await runHearing({})).toEqual({ ...(await runHearing({}, "run", tempFolder())), isCentred: false });
  expect((await runHearing({ seed: 2 }, "generate")).isCentred).toBe(true);
});

test("a command reads its book once, and the next one reads it again", async () => {
  const text = (amount) =>
    `id,product,${Object.keys(DATES)},maturityDate,accountValue,livingBase\na,GMMB,${Object.values(DATES)},2027-01-01,${amount},1`;
  const file = fileWith("policies.csv", text(1));
  const { book, market, hedge } = await pipelineOf({ book: { file }, market: "gbm" });
  const load = () => loadHedgedBook({ book, market, hedge });
  const [first, second] = await withPinnedFiles(async () => [await load(), await load()]);
  expect(second.roll).toBe(first.roll);
  writeFileSync(file, text(2));
  expect((await withPinnedFiles(load)).accounts).toEqual([2]);
});

test("a change to the policies, the hedge or the horizon makes the dataset again", async () => {
  for (const [change, key] of [
    [{ book: shortBook(40, 2) }, "book."],
    [{ hedge: { ...KEYS.hedge, cost: 0 } }, "hedge.cost"],
    [{ horizonMonths: 12 }, "horizonMonths"],
  ])
    await expect(runBook(root, { ...KEYS, ...change }, "train")).rejects.toThrow(`made with other settings: ${key}`);
});

describe("the saved delta proxy", () => {
  const loading = (keys) =>
    runBook(
      tempFolder(),
      {
        ...SMALL_BOOK,
        scenarios: { count: 40 },
        proxies: [{ type: "delta", load: results.files.models.delta }],
        ...keys,
      },
      "run",
    );
  const doubtsOf = ({ warnings }) => warnings.filter((warning) => warning.includes("ranking may be poor"));

  test("is a tfjs model that gives the kernel's outputs", async () => {
    await selectWasm();
    const saved = await readSavedProxy(results.files.models.delta);
    const { modelTopology, weightsManifest } = JSON.parse(new TextDecoder().decode(saved.files["model.json"]));
    const weightData = Uint8Array.from(saved.files["weights.bin"]).buffer;
    const model = await tf.loadLayersModel(
      tf.io.fromMemory({ modelTopology, weightSpecs: weightsManifest[0].weights, weightData }),
    );
    const { units, weights, ranges } = readBookDelta(saved);
    const features = Float32Array.from(ranges, ([least, most]) => (least + most) / 2);
    const stack = stackOf(units, 1);
    stack.setWeights(weights);
    const wanted = model.predict(tf.tensor(features, [1, FEATURES.length])).dataSync();
    for (const [at, output] of stack.forward(features).entries()) expect(output).toBeCloseTo(wanted[at], 4);
    model.dispose();
  });

  test("ranks a file of scenarios with no book at hand", async () => {
    const request = { model: results.files.models.delta, scenarios: results.files.dataset, level: 0.9, margin: 0 };
    const { files, warnings } = await predict(request, resourcesIn(tempFolder()));
    const [own, stored] = [files.predictions, results.files.scenarios].map((path) =>
      readFileSync(path, "utf8")
        .split(/\r?\n/)
        .map((line) => line.split(",")),
    );
    expect(own.slice(1).map((cells) => cells[1])).toEqual(
      stored.slice(1).map((cells) => cells[stored[0].indexOf("proxy_delta")]),
    );
    expect(warnings).toEqual([]);
  });

  test("serves a later book, horizon and curve with no stage one", async () => {
    const market = { ...THREE_INDICES, rates: { ...THREE_INDICES.rates, curve: { 1: 0.021, 10: 0.036 } } };
    const later = await loading({
      book: shortBook(30),
      horizonMonths: 23,
      market,
      truth: KEYS.truth,
      risk: { level: 0.8 },
    });
    expect(doubtsOf(later)).toEqual([]);
    expect(later.proxies[0].margins[0].innerPathsSpent).toBe((12 + 10) * 16 * 8);
    expect(later.proxies[0].errors.trueRmse).toBeLessThan(2 * results.proxies[0].errors.trueRmse);
  });

  test("warns of terms and a market outside its training", async () => {
    const policy = {
      ...DATES,
      product: "GMMB",
      maturityDate: "2035-01-01",
      equity: 100,
      livingBase: 100,
      livingRollUp: 0.09,
      livingRule: "roll-up",
    };
    const market = { ...THREE_INDICES, switchProbability: [0.1, 0.2], rates: { ...THREE_INDICES.rates, curve: 0.15 } };
    const [outside, other] = doubtsOf(await loading({ book: { ...KEYS.book, policies: [policy] }, market }));
    expect(outside).toMatch(/outside its training, in: .*living roll-up.*long rate/);
    expect(other).toMatch(/other assumptions: market.switchProbability/);
  });

  test("is refused for a contract", async () => {
    const keys = { contract: "gmwb", proxies: [{ type: "delta", load: results.files.models.delta }] };
    await expect(runBook(tempFolder(), keys)).rejects.toThrow(
      "holds the deltas of a book, but this pipeline has a contract",
    );
  });
});

test("a screen gives the worst scenarios the losses of all the model points", async () => {
  const proxies = [{ ...KEYS.proxies[0], name: "screened", screen: 0.5 }];
  const { files } = await runBook(root, { ...KEYS, proxies }, "train");
  const [whole, screened] = await Promise.all(
    [results.files.models.delta, files.models.screened].map(async (folder) =>
      (await ArrowFile.open(join(folder, "predictions.arrow"), "predictions")).numbers("loss", Float64Array),
    ),
  );
  const isSame = Array.from(whole, (loss, row) => loss === screened[row]);
  expect(isSame.filter(Boolean)).toHaveLength(100);
  expect([...rankDescending(whole).subarray(0, 10)].filter((row) => isSame[row])).toHaveLength(10);
});

test("--dry-run forecasts every step, and writes nothing", async () => {
  const folder = tempFolder();
  const keys = { ...SMALL_BOOK, reserve: {}, standard: { innerPaths: 8 } };
  const { steps, diskBytes } = await forecast(await Run.open(await pipelineOf(keys), resourcesIn(folder)), "run");
  expect(steps.map(({ step }) => step)).toEqual([
    "centring",
    "stage one",
    "proxy delta",
    "stage two",
    "standard procedure",
    "reserves with no hedge",
  ]);
  for (const { seconds } of steps) expect(seconds).toBeGreaterThan(0);
  expect(Math.abs(Math.log(diskBytes / readFileSync(results.files.dataset).length))).toBeLessThan(0.1);
  expect(filesUnder(folder)).toEqual([]);
});

test("compare varies a book's keys, and repeats it against the standard procedure at equal paths", async () => {
  const keys = {
    ...SMALL_BOOK,
    book: shortBook(6),
    scenarios: { count: 40 },
    proxies: ["labels"],
    truth: { method: "simulation", innerPaths: 8 },
  };
  const request = {
    source: fileWith("book.json", JSON.stringify(keys)),
    overrides: [],
    vary: "stageOne.policies=2,all",
    repeat: null,
  };
  const { runs } = await compare(request, resourcesIn(tempFolder()));
  expect(runs.map(({ answer }) => answer.innerPathsSpent - 16 * 16 * 8)).toEqual([40 * 2 * 8, 40 * 6 * 8]);
  const { procedures } = await compare(
    { ...request, vary: undefined, repeat: { repeats: 2, redraw: false } },
    resourcesIn(tempFolder()),
  );
  expect(procedures.map(({ name, totalPaths }) => [name, totalPaths])).toEqual([
    ["labels", 40 * 4 * 8 + 6 * 16 * 8],
    ["standard", 40 * 6 * 8],
  ]);
});

test("noisy deltas that inflate the costs are warned of", async () => {
  const keys = {
    ...{ contract: { type: "gmmb", months: 24 }, market: "gbm", hedge: { cost: 0.01 }, sampling: "independent" },
    ...{ scenarios: { count: 400 }, proxies: ["black-scholes"], stageTwo: { innerPaths: 16 } },
  };
  const { warnings, answer, truth } = await runBook(tempFolder(), keys);
  const [, least, most] = /lifts the tail's trading costs .* by ([\d.]+) to ([\d.]+)\./
    .exec(warnings.join("\n"))
    .map(Number);
  expect(most).toBeGreaterThan(least);
  expect(answer.cvar).toBeGreaterThan(truth.cvar + least);
  expect(answer.reliable).toBe(false);
  const sound = await runBook(tempFolder(), { ...keys, sampling: "shared", stageTwo: { innerPaths: 1000 } });
  expect(sound.warnings.join()).not.toContain("trading costs");
});

test("a run that would take days says so before it starts", async () => {
  const notes = [];
  const observer = {
    start() {
      throw new Error("started");
    },
    ...{ progress() {}, end() {}, note: (text) => notes.push(text) },
  };
  const keys = { ...SMALL_BOOK, scenarios: { count: 10_000 }, standard: { innerPaths: 1_000_000 } };
  await expect(runBook(tempFolder(), keys, "run", { observer })).rejects.toThrow("started");
  expect(notes.join()).toMatch(
    /takes about [\d,]+ days .* standard procedure: 10,000 scenarios × all policies × 1,000,000 inner paths/,
  );
});

const short = () =>
  fileWith(
    "short.csv",
    Array.from({ length: 20 }, (_, row) =>
      Array.from({ length: 12 }, (_, month) =>
        (0.03 * Math.sin(1 + 7 * row * row + 3 * month * month)).toFixed(4),
      ).join(),
    ).join("\n"),
  );
const ONE = {
  book: { policies: [{ ...DATES, product: "GMMB", maturityDate: "2027-01-01", accountValue: 1, livingBase: 1 }] },
  market: "gbm",
  horizonMonths: undefined,
};

test.each([
  [
    { hedge: { instruments: ["larg"] } },
    "hedge.instruments has larg, which is no index of the market. Did you mean large?",
  ],
  [{ hedge: { instruments: ["large", "large"] } }, "has large twice"],
  [{ ...ONE, hedge: { instruments: ["rates"] } }, "rates do not move"],
  [{ hedge: { everyMonths: 24, bondYears: 1 } }, "would mature before the next trade"],
  [{ hedge: { cost: 2 } }, "hedge.cost is 2"],
  [{ stageTwo: { policies: 1e9 } }, /stageTwo.policies is .*1 to 100,000, or all/],
  [{ stageTwo: { policies: "all", budget: 100 } }, "not even one inner path for each of 40 policies"],
  [{ ...ONE, book: { policies: [{ ...ONE.book.policies[0], count: 0 }] } }, "no policy is in force"],
  [() => ({ ...ONE, scenarios: { file: short(), values: "log-returns" } }), /short.csv.*12.*24.*setting horizonMonths/],
  [
    () => ({ ...ONE, horizonMonths: 18, scenarios: { file: short(), values: "log-returns" } }),
    /short.csv.*12.*18.*lower horizonMonths/,
  ],
  [{ ...ONE, market: "garch" }, "cannot be hedged under garch"],
  [{ proxies: [{ type: "delta", pieces: 40 }] }, "has pieces, which only a contract's"],
  [{ proxies: [{ type: "delta", roughness: 1 }] }, "has roughness, which only a contract's"],
  [
    { market: { type: "indices", indices: { large: { annualVolatility: 0.2 } }, rates: { curve: 0 } } },
    "no annualMean for large",
  ],
  [{ proxies: ["black-scholes"] }, "a book is no single put"],
  [{ proxies: ["mixture-lr"] }, "reweights paths by one moneyness"],
  [{ truth: "grid" }, "cannot be grid for a book"],
  [{ contract: "gmwb" }, "contract and book are alternatives"],
  [{ book: undefined }, "horizonMonths needs a book"],
  [{ reserve: { errorFactor: 0.01 } }, "reserve.errorFactor is 0.01, but must be between 0.05 and 1"],
  [{ reserve: {}, stageTwo: { lossFile: "own.csv" } }, "stageTwo.lossFile cannot go with reserve"],
  [{ reserve: {}, risk: { level: 0.9 } }, "a reserve's levels are 0.7 and 0.98"],
])("bad input %# is refused, with nothing written", async (change, message) => {
  const folder = tempFolder();
  const failure = runBook(folder, { ...SMALL_BOOK, ...(typeof change === "function" ? change() : change) });
  await expect(failure).rejects.toThrow(message);
  await expect(failure).rejects.toBeInstanceOf(InputError);
  expect(filesUnder(folder)).toEqual([]);
});

test("scenarios with no yields leave the bond out of the hedge, and say that the tail has no rate risk", async () => {
  const market = {
    type: "indices",
    indices: { index: { annualVolatility: 0.1 } },
    rates: { curve: 0.03, annualVolatility: 0.01 },
  };
  const model = await modelOf({
    ...ONE,
    market,
    horizonMonths: 12,
    scenarios: { file: short(), values: "log-returns" },
  });
  expect(model.settings.hedge.instruments).toEqual(["index"]);
  expect(model.warnings.join()).toContain("no interest-rate risk");
});
