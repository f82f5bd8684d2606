import { dirname, join, relative, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { remarks } from "../../src/input/remarks.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { parseOverride } from "../../src/spec/overrides.js";
import { parseYaml } from "../../src/spec/yaml.js";
import { refusal, save } from "../io/sample-files.js";

const load = (text: string, ...sets: string[]) => loadPipeline(save(text), sets.map(parseOverride));

test("numbers in quotes, words in capitals and names that are numbers mean what they say", async () => {
  const loose = `{ name: 2026.10, seed: "3", contract: { type: GMMB, premium: "1e2", lapse: Static }, market: GBM,
    risk: { level: ["0.9", 0.95] }, proxies: [{ type: LSTM, name: 7, units: ["8"] }], stageTwo: { margins: Auto } }`;
  const strict = `{ name: "2026.10", seed: 3, contract: { type: gmmb, premium: 100, lapse: static }, market: gbm,
    risk: { level: [0.9, 0.95] }, proxies: [{ type: lstm, name: "7", units: [8] }], stageTwo: { margins: auto } }`;
  expect(await load(loose)).toEqual(await load(strict));
  expect(await load("seed: 1", "name=007", "contract.type=GMAB")).toMatchObject({
    name: "007",
    contract: { type: "gmab" },
  });
});

test.each([
  'seed: ""',
  'seed: "0x10"',
  "contract: { premium: '1,500' }",
  "proxies: [{ type: fnn, units: [1,024] }]",
  "stageTwo: { margins: [0,05] }",
])("%s is refused", async (text) => {
  expect(await refusal(load(text))).toMatch(/must be|would be the two values/);
});

test("a comma that may separate thousands is a warning, and an ordinary list is not", () => {
  const heard: unknown[] = [];
  const hear = (note: unknown) => heard.push(note);
  remarks.subscribe(hear);
  onTestFinished(() => void remarks.unsubscribe(hear));
  for (const list of ["1,10,100", "10,100", "100,200", "1, 500", "1,100,1000", "32,128", "0,0.05"])
    parseYaml(`[${list}]`, "--vary");
  expect(heard).toEqual([]);
  expect(parseYaml("[1,500]", "--vary")).toEqual([1, 500]);
  expect(heard).toEqual([expect.stringMatching(/1,500 was read as the two values 1 and 500/)]);
});

test("an absolute path stays as it is, and a relative one follows the name of its file", async () => {
  const file = resolve("/data/scenarios.csv");
  const source = save(JSON.stringify({ scenarios: { file }, stageOne: { lossFile: "loss.csv" }, proxies: ["labels"] }));
  const beside = join(dirname(source), "loss.csv");
  expect(await loadPipeline(source)).toMatchObject({ scenarios: { file }, stageOne: { lossFile: beside } });
  expect(await loadPipeline(relative(".", source))).toMatchObject({
    scenarios: { file },
    stageOne: { lossFile: relative(".", beside) },
  });
});
