// What release 0.2.0 stored must open whole. contract.test.ts holds the same promise for 0.1.0.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { isIntact } from "../src/io/stamp.js";
import { readModelFile } from "../src/mortality/lee-carter-file.js";
import { Run } from "../src/pipeline/run.js";
import { loadPipeline } from "../src/pipeline/spec/load.js";
import { generate } from "../src/pipeline/stages/generate.js";
import { runStage } from "../src/pipeline/stages/stages.js";
import { train } from "../src/pipeline/stages/train.js";
import { ROOT, tempFolder } from "./support/cli.js";
import { overridesFor, resourcesIn } from "./support/runs.js";

const FIXTURE = join(ROOT, "test", "fixtures", "release-0.2.0");
const read = (...path) => readFileSync(join(FIXTURE, ...path));

/** Each column as plain lists, read by Arrow's own library. */
function columnsOf(bytes) {
  const table = tableFromIPC(bytes);
  const plain = (cell) => (typeof cell === "object" ? [...cell] : cell);
  return Object.fromEntries(table.schema.fields.map(({ name }) => [name, Array.from(table.getChild(name), plain)]));
}

/** Another release of Node may round a function's last bit otherwise. */
function near(value, share) {
  if (typeof value === "number") return expect.closeTo(value, -Math.log10(2 * share * Math.max(1, Math.abs(value))));
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => near(item, share));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, near(item, share)]));
}

async function openRun(name, changes = {}) {
  const root = tempFolder();
  cpSync(FIXTURE, root, { recursive: true });
  return Run.open(await loadPipeline(join(root, `${name}.yaml`), overridesFor(changes)), resourcesIn(root));
}

test.each(["book", "reserve", "pilot"])(
  "the stages of %s are up to date, and give its stored results",
  async (name) => {
    const stored = JSON.parse(read("reports", name, "results.json"));
    expect([typeof stored.checksum, isIntact(stored)]).toEqual(["string", true]);
    const run = await openRun(name);
    const { levels, reserve } = await runStage(run, "run");
    expect([...run.timings].filter(([, seconds]) => seconds !== null)).toEqual([]);
    expect({ levels, reserve }).toMatchObject(near({ levels: stored.levels, reserve: stored.reserve }, 1e-9));
  },
);

test.each([
  ["book", "delta"],
  ["book", "lstm"],
  ["reserve", "delta"],
])("the %s's model %s loads, and predicts what it did", async (name, type) => {
  const run = await openRun(name, { proxies: [{ type, name: "loaded", load: join(FIXTURE, "models", name, type) }] });
  const [{ losses }] = await run.exclusively(async () => train(run, await generate(run)));
  expect([...losses]).toEqual(near(columnsOf(read("models", name, type, "predictions.arrow")).loss, 1e-5));
});

test.each([
  ["book.parquet", "book", "rateFactor"],
  ["datasets/book/dataset.arrow", "book", "rateFactor"],
  ["set.parquet", "reserve", "curve_0.25"],
  ["datasets/reserve/dataset.arrow", "reserve", "curve_0.25"],
])("%s gives a new run every series of the %s's scenarios", async (file, name, rates) => {
  const run = await openRun(name, { name: "copy", "scenarios.file": join(FIXTURE, file) });
  const { files } = await runStage(run, "generate");
  const [copy, stored] = [readFileSync(files.dataset), read("datasets", name, "dataset.arrow")].map(columnsOf);
  const series = Object.keys(stored).filter((column) => /^(id|returns_|regimes|rateFactor|curve_)/.test(column));
  expect(series).toEqual(expect.arrayContaining(["returns_large", "returns_bonds", rates]));
  for (const column of series) expect(copy[column], column).toEqual(stored[column]);
});

test("a saved fit gives its market", async () => {
  const { market } = await loadPipeline(join(FIXTURE, "book.yaml"));
  expect(market).toMatchObject(parse(String(read("fit.yaml"))).market);
  expect(Object.keys(market.indices)).toEqual(["large", "bonds"]);
});

test("a Lee-Carter model with a checksum opens", async () => {
  const { model, warnings } = await readModelFile(join(FIXTURE, "models", "lee-carter", "model.json"));
  expect([model.alpha.length, warnings]).toEqual([16, []]);
  expect(JSON.parse(read("models", "lee-carter", "model.json"))).toMatchObject(model);
});
