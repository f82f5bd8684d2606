import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/input/error.js";
import { initPipeline } from "../../src/pipeline/spec/init.js";
import { pipelineJsonSchema } from "../../src/pipeline/spec/json-schema.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { settingsYaml } from "../../src/report/ending.js";
import { builtInSpecs } from "../../src/spec/load.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { filesUnder, ROOT, tempFolder } from "../support/cli.js";

const quick = async (...assignments) => loadPipeline("gmwb-quick", assignments.map(parseOverride));

function fileWith(contents, name = "mine.yaml") {
  const path = join(tempFolder(), name);
  writeFileSync(path, contents);
  return path;
}

test.each([
  [["risk.level=95"], "risk.level is 95, but must be between 0 and 1. Did you mean 0.95?"],
  [["risk.level=[0.8, 99.5]"], "risk.level[1] is 99.5, but must be between 0 and 1. Did you mean 0.995?"],
  [["contract.grossFee=0.2%"], "For 0.2% a year, use annualGrossFee, with 0.002."],
  [["stageOne.innerpath=5"], "unknown key stageOne.innerpath. Did you mean innerPaths?"],
  [["senarios.count=5"], "unknown key senarios. Did you mean scenarios?"],
  [["market.volatility=[0.03,-0.08]"], "market.volatility[1] is -0.08, but must be above 0"],
  [["market.mean=0.1"], "must be a list of two numbers"],
  [["market.riskFreeRate=.nan"], "market.riskFreeRate is NaN"],
  [["contract.netFee=0.01"], "contract.netFee is 0.01, but must not exceed grossFee, 0.002."],
  [["contract.grossFee=0"], "contract.netFee is 0.001, but must not exceed grossFee, 0."],
  [["contract.type=gmwv"], 'contract.type is "gmwv", which is not known. Did you mean gmwb?'],
  [["contract={type: gmab, renewalMonth: 240}"], "must come before the end of the term"],
  [["market={type: garch, alpha: 0.3}"], "alpha + beta must stay below 1"],
  [["stageTwo.margins=[0.96]"], "needs 5,050 of the 5,000 scenarios"],
  [["stageTwo.margins=0.05"], "must be a list such as [0, 0.05], or auto"],
  [["stageTwo.budget=100"], "not even one inner path"],
  [["stageTwo={budget: 1000000, innerPaths: 10}"], "stageTwo.innerPaths and stageTwo.budget are alternatives"],
  [["scenarios.count=15"], "too few scenarios to have a tail at risk.level 0.95. It takes at least 20."],
  [["scenarios.count=1e12"], "must be a whole number from 10 to 10,000,000"],
  [["name=../elsewhere"], "must be one plain folder name"],
  [["proxies=[{type: qpr, name: a/b}]"], "must be one plain folder name"],
  [["proxies=[lsmt]"], "Did you mean lstm?"],
  [["proxies=[qpr, qpr]"], "two proxies are named qpr"],
  [["proxies=[{type: mlr, epochs: 3}]"], "unknown key proxies[0].epochs"],
  [["proxies=[]"], "must be a list of 1 to 100 items"],
  [["proxies.9.epochs=1"], "proxies is a list"],
  [["proxies=[black-scholes]"], "black-scholes cannot be used here: a gmwb is not a put"],
  [["market=garch"], "Set truth.method to simulation"],
  [["market=garch", "truth=none", "proxies=[mixture-lr]"], "mixture-lr cannot be used here: under garch"],
  [["stageTwo.estimator=mixture-lr", "stageTwo.margins=auto"], "cannot be auto"],
  [["stageOne.lossFile=losses.csv", "proxies=[delta]"], "a loss file has none"],
  [["__proto__.x=1"], "expected key.path=value"],
  [["seed"], "expected key.path=value"],
  [["proxies=[qpr"], "is not valid YAML"],
])("--set %j is refused", async (assignments, message) => {
  const error = await quick(...assignments).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test("--set replaces the value at its path, and a new object's other keys take their defaults", async () => {
  const pipeline = await loadPipeline(
    "gmwb-paper",
    ["market={riskFreeRate: 0}", "stageTwo={margins: [0.02]}", "proxies[5].epochs=3", "name=2026"].map(parseOverride),
  );
  expect(pipeline.market).toMatchObject({ type: "rsln", riskFreeRate: 0, volatility: [0.035, 0.08] });
  expect(pipeline.stageTwo).toMatchObject({ innerPaths: 1000, margins: [0.02] });
  expect(pipeline.proxies[5]).toMatchObject({ type: "lstm", epochs: 3, units: [32, 4] });
  expect(pipeline.name).toBe("2026");
});

test("setting one of two alternatives displaces the other", async () => {
  const { scenarios, stageTwo } = await quick("scenarios.file=a.csv", "stageTwo.budget=1000000");
  expect(scenarios).toEqual({ file: "a.csv" });
  expect(stageTwo).not.toHaveProperty("innerPaths");
});

test("a path starts from the file's folder, or on the command line from the current one", async () => {
  const folder = join(tempFolder(), "sub");
  mkdirSync(folder);
  writeFileSync(join(folder, "p.json"), JSON.stringify({ scenarios: { file: "s.csv" }, proxies: ["qpr"] }));
  const pipeline = await loadPipeline(join(folder, "p.json"), [parseOverride("stageOne.lossFile=l.csv")]);
  expect([pipeline.name, resolve(pipeline.scenarios.file), pipeline.stageOne.lossFile]).toEqual([
    "p",
    join(folder, "s.csv"),
    "l.csv",
  ]);
  expect(pipeline.contract).toBeUndefined();
});

test("the shipped model's name stays a name in a file of any folder", async () => {
  expect((await loadPipeline(fileWith("proxies: [{ type: lstm, load: gmwb-lstm }]"))).proxies[0].load).toBe(
    "gmwb-lstm",
  );
});

test("a pipeline reads the same with a byte-order mark, in UTF-16, in Windows-1252 and with CRLF", async () => {
  const text = "name: café\nrisk:\n  level: 0.9\n";
  const clean = await loadPipeline(fileWith(text));
  const forms = [
    `\uFEFF${text}`,
    Buffer.from(`\uFEFF${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
    text.replaceAll("\n", "\r\n"),
  ];
  for (const form of forms) expect(await loadPipeline(fileWith(form))).toEqual(clean);
});

test.each([
  ["nothing", "", /holds no pipeline/],
  ["losses but no scenarios", "stageOne: { lossFile: l.csv }", /Add scenarios.file/],
  ["tabs", "risk:\n\tlevel: 0.9\n", /not valid YAML: Tabs/],
  ["a key twice", "seed: 1\nseed: 2\n", /not valid YAML: .*unique/],
  ["an alias that holds itself", "risk: &a { level: *a }\n", /not valid YAML/],
  [
    "aliases that multiply",
    [..."bcdefg"].reduce(
      (text, key, at) => `${text}${key}: &${key} [${Array(9).fill(`*${"abcdefg"[at]}`)}]\n`,
      "a: &a [1]\n",
    ),
    /alias/,
  ],
])("a file with %s is refused", async (_, text, message) => {
  await expect(loadPipeline(fileWith(text))).rejects.toThrow(message);
});

test("any value at any key gives a pipeline or a short refusal", async () => {
  const key = fc.constantFrom(
    "seed",
    "name",
    "contract",
    "contract.months",
    "market",
    "market.mean",
    "risk.level",
    "proxies",
    "proxies.3",
    "proxies.5.units",
    "stageTwo",
    "stageTwo.margins",
    "stageTwo.auto",
    "standard",
    "truth",
    "scenarios",
  );
  const property = fc.asyncProperty(key, fc.jsonValue({ maxDepth: 2 }), async (path, value) => {
    const outcome = await quick(`${path}=${JSON.stringify(value)}`).catch((error) => error);
    if (!(outcome instanceof Error)) return;
    expect(outcome).toBeInstanceOf(InputError);
    expect(outcome.message).not.toMatch(/Invalid input|\n/);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each(builtInSpecs().flatMap(({ folder, name }) => (folder === "." ? name : [])))(
  "%s, as its report prints it, loads to the same pipeline",
  async (name) => {
    const pipeline = await loadPipeline(name);
    expect(await loadPipeline(fileWith(settingsYaml(pipeline)))).toEqual(pipeline);
  },
);

test("init writes a pipeline that loads, and never overwrites one", async () => {
  const path = join(tempFolder(), "book.yaml");
  await initPipeline(path);
  expect(await loadPipeline(path)).toMatchObject({ name: "book", contract: { type: "gmwb" } });
  await expect(initPipeline(path)).rejects.toThrow(/already exists/);
});

test("the published JSON Schema is current, and the docs have every key of it", () => {
  const schema = JSON.parse(JSON.stringify(pipelineJsonSchema()));
  expect(JSON.parse(readFileSync(join(ROOT, "pipeline.schema.json"), "utf8"))).toEqual(schema);
  const keys = new Set();
  JSON.stringify(schema, (name, value) => {
    if (name === "properties") for (const key of Object.keys(value)) keys.add(key);
    return value;
  });
  const docs = filesUnder(join(ROOT, "docs"))
    .filter((page) => page.endsWith(".md"))
    .map((page) => readFileSync(join(ROOT, "docs", page), "utf8"))
    .join();
  expect([...keys].filter((key) => !new RegExp(`[\`.]${key}[\`.]`).test(docs))).toEqual([]);
});
