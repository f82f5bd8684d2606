// The promises of a release: names that programs use, and files that users have stored.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { makeProgram } from "../src/cli/program.js";
import * as library from "../src/index.js";
import { ArrowFile } from "../src/io/arrow-file.js";
import { writeArrowFile } from "../src/io/arrow-writer.js";
import { Run } from "../src/pipeline/run.js";
import { loadPipeline } from "../src/pipeline/spec/load.js";
import { runStage } from "../src/pipeline/stages/stages.js";
import { ROOT, sets, tempFolder } from "./support/cli.js";
import { SMALL_BOOK, shortBook } from "./support/hedged-books.js";
import { commandOutput } from "./support/in-process.js";
import { resourcesIn, SMALL } from "./support/runs.js";

const FIXTURE = join(ROOT, "test", "fixtures", "format-1");
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Every field's path, with a list's items merged. */
function fieldsOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => [`${path}.${key}`, ...fieldsOf(item, `${path}.${key}`)]);
}

/** A change to one of these files may add lines, but must never take one away. */
function expectPinned(name, lines) {
  return expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot(`fixtures/public/${name}.txt`);
}

test("the library's exports are pinned", () => expectPinned("exports", Object.keys(library)));

test("the commands and their flags are pinned", () =>
  expectPinned(
    "flags",
    makeProgram().commands.flatMap((command) => command.options.map(({ long }) => `${command.name()} ${long}`)),
  ));

test("the JSON fields of every command are pinned", async () => {
  const folder = tempFolder();
  const small = [
    "gmwb-quick",
    ...sets({ ...SMALL, "scenarios.count": 100, "stageTwo.margins": "auto", standard: { innerPaths: 8 } }),
  ];
  writeFileSync(join(folder, "index.csv"), "level\n100\n103\n101\n106\n104\n");
  const book = { ...shortBook(2), policies: shortBook(2).policies.slice(1) };
  const reserve = {
    book,
    reserve: {},
    scenarios: { count: 50 },
    proxies: ["labels"],
    hedge: { instruments: ["large"] },
    horizonMonths: 6,
  };
  writeFileSync(join(folder, "reserve.json"), JSON.stringify({ ...SMALL_BOOK, ...reserve }));
  const commands = {
    run: ["run", ...small],
    "run of a reserve": ["run", "reserve.json"],
    "run --dry-run": ["run", ...small, "--dry-run"],
    "compare --vary": ["compare", ...small, "--set", "name=varied", "--vary", "seed=1"],
    "compare --repeat": ["compare", ...small, "--set", "name=repeated", "--repeat", "2"],
    calibrate: ["calibrate", "index.csv", "--model", "gbm"],
    greeks: ["greeks", "case-a", "--set", "paths.outer=64"],
    longevity: ["longevity", "k-call"],
    value: ["value", "gmab-binomial", "--fair-fee"],
    "value of a book": ["value", "glwb", "--set", "paths=16", "--fair-fee", "--trace", "GLWB"],
    "make-book": ["make-book", "book.csv", "--policies", "2"],
    init: ["init"],
    list: ["list"],
    predict: ["predict", "models/small/qpr", "datasets/small/dataset.arrow"],
    export: ["export", "datasets/small/dataset.arrow", "--to", "out.csv"],
    import: ["import", "datasets/small/dataset.arrow", "--to", "in.arrow"],
    portfolio: ["portfolio", "book.csv"],
  };
  const lines = [];
  for (const [label, args] of Object.entries(commands)) {
    const fields = fieldsOf(JSON.parse(await commandOutput(folder, [...args, "--json"])));
    // The other levels and runs repeat the fields of `run`.
    lines.push(...fields.flatMap((field) => (/^\.(levels|runs)\[\]\.\w+[.[]/.test(field) ? [] : `${label} ${field}`)));
  }
  await expectPinned("json", lines);
});

describe("a workspace of format 1", () => {
  const stored = readJson(join(FIXTURE, "reports/stored/results.json"));
  const dataset = tableFromIPC(readFileSync(join(FIXTURE, "datasets/stored/dataset.arrow")));

  test("is up to date in every stage, and gives its stored results again", async () => {
    const root = tempFolder();
    cpSync(FIXTURE, root, { recursive: true });
    const run = await Run.open(await loadPipeline(join(FIXTURE, "stored.yaml")), resourcesIn(root));
    const { levels } = await runStage(run, "run");
    expect([...run.timings].filter(([, seconds]) => seconds !== null)).toEqual([]);
    const without = (keys) =>
      JSON.parse(JSON.stringify(stored.levels), (key, value) => (keys.includes(key) ? undefined : value));
    const ofTheAudit = ["audit", "auditBudget", "cvarInterval", "cvarStandardError"];
    expect(levels).toMatchObject(without([...ofTheAudit, "var", "cvar", "cvarBias"]));
    // The stored VaR and CVaR are those of the chosen scenarios alone, without the audited ones.
    const unaudited = await Run.open(
      { ...run.pipeline, stageTwo: { ...run.pipeline.stageTwo, audit: 0 } },
      resourcesIn(root),
    );
    expect((await runStage(unaudited, "evaluate")).levels).toMatchObject(without(ofTheAudit));
  });

  test.each(stored.proxies.map(({ name }) => name))("holds a model %s that predicts what it did", async (name) => {
    const folder = join(FIXTURE, "models/stored", name);
    const expected = tableFromIPC(readFileSync(join(folder, "predictions.arrow")))
      .getChild("loss")
      .toArray();
    const rows = [...dataset.getChild("returns")].map((row) => row.toArray());
    const { losses } = await (await library.loadProxy(folder)).predict(rows, { threads: 1 });
    for (const [row, loss] of losses.entries()) expect(loss).toBeCloseTo(expected[row], 4);
  });
});

test("a dataset or model of a newer format is refused, and a run does not write over it", async () => {
  const root = tempFolder();
  cpSync(FIXTURE, root, { recursive: true });
  const record = join(root, "models/stored/qpr/proxy.json");
  writeFileSync(record, JSON.stringify({ ...readJson(record), formatVersion: 99 }));
  await expect(library.loadProxy(join(root, "models/stored/qpr"))).rejects.toThrow(/format version 99.*Upgrade/);
  const path = join(root, "datasets/stored/dataset.arrow");
  const { stamp } = await ArrowFile.open(path, "dataset");
  await writeArrowFile(path, { ...stamp, formatVersion: 99 }, (append) =>
    append(1, { loss: { values: Float64Array.of(1) } }),
  );
  await expect(library.run(join(FIXTURE, "stored.yaml"), { out: root })).rejects.toThrow(
    /dataset.arrow has format version 99.*Upgrade/,
  );
});

test("the shipped model ranks the sample dataset far better than chance", async () => {
  const sample = tableFromIPC(readFileSync(join(ROOT, "datasets/sample.arrow")));
  const proxy = await library.loadProxy("gmwb-lstm");
  const { losses, warnings } = await proxy.predict([...sample.getChild("returns")].map((row) => row.toArray()));
  const labels = sample.getChild("loss").toArray();
  expect([proxy.parameters, warnings]).toEqual([35_729, []]);
  // The labels' noise has a variance near 90, and the losses themselves near 990.
  expect(losses.reduce((sum, loss, row) => sum + (loss - labels[row]) ** 2, 0) / 100).toBeLessThan(250);
});
