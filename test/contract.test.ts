// The promises of a release: names that programs use, and files that users have stored.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { makeProgram } from "../src/cli/program.js";
import * as library from "../src/index.js";
import { ArrowFile } from "../src/io/arrow-file.js";
import { writeArrowFile } from "../src/io/arrow-writer.js";
import { jsonSchemas } from "../src/library/json-schemas.js";
import { Run } from "../src/pipeline/run.js";
import { loadPipeline } from "../src/pipeline/spec/load.js";
import { runStage } from "../src/pipeline/stages/stages.js";
import { ROOT, sets, tempFolder } from "./support/cli.js";
import { RARELY_ABOVE, SMALL_BOOK, shortBook } from "./support/hedged-books.js";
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

/** Every key's path, and every word that a key may be. */
function keysOf(schema, path) {
  const words = (schema.enum ?? (schema.const ? [schema.const] : [])).map((word) => `${path} = ${word}`);
  const inner = [schema.anyOf, schema.oneOf, schema.items].flat().filter(Boolean);
  return [
    ...words,
    ...inner.flatMap((option) => keysOf(option, path)),
    ...(schema.additionalProperties ? keysOf(schema.additionalProperties, `${path}.*`) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, own]) => [
      `${path}.${key}`,
      ...keysOf(own, `${path}.${key}`),
    ]),
  ];
}

test("the keys of every spec are pinned", () =>
  expectPinned(
    "keys",
    Object.entries(jsonSchemas()).flatMap(([kind, schema]) => keysOf(schema, kind)),
  ));

test("the built-in names are pinned", async () => {
  const { builtIn } = JSON.parse(await commandOutput(ROOT, ["list", "--json"]));
  await expectPinned(
    "built-in",
    builtIn.map(({ command, name }) => `${command} ${name}`),
  );
});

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
  writeFileSync(join(folder, "floor.json"), JSON.stringify({ ...RARELY_ABOVE, truth: "none" }));
  cpSync(join(ROOT, "test", "fixtures", "release-0.2.0"), folder, { recursive: true });
  const levels = [100, 103, 101, 106, 104, 105].map((level, month) => `${level},${100 + (month % 3)}`);
  writeFileSync(join(folder, "indices.csv"), ["large,bonds", ...levels].join("\n"));
  const deaths = Array.from({ length: 20 }, (_, at) => [
    2000 + (at >> 2),
    60 + (at % 4),
    900 - 7 * at + 130 * (at % 4),
    1e5,
  ]);
  writeFileSync(join(folder, "deaths.csv"), ["year,age,deaths,exposure", ...deaths].join("\n"));
  const commands = {
    run: ["run", ...small],
    "run of a reserve": ["run", "reserve.json"],
    "run near a floor": ["run", "floor.json"],
    "run of a book": ["run", "book.yaml"],
    "run by cross-fit": ["run", "pilot.yaml"],
    "run --dry-run": ["run", ...small, "--dry-run"],
    "compare --vary": ["compare", ...small, "--set", "name=varied", "--vary", "seed=1"],
    "compare --repeat": ["compare", ...small, "--set", "name=repeated", "--repeat", "2"],
    calibrate: ["calibrate", "index.csv", "--model", "gbm"],
    "calibrate indices": ["calibrate", "indices.csv", "--model", "indices", "--regimes", "1", "--save", "saved.yaml"],
    "calibrate lee-carter": ["calibrate", "deaths.csv", "--model", "lee-carter"],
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
    "make-scenarios": ["make-scenarios", "book.yaml", "--to", "set", "--count", "20", "--months", "6"],
    "import of a set": ["import", "set/scenarios.yaml", "--to", "set.arrow"],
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
    // The audit draws the same scenarios and finds the same ones, but its verdict and what it adds were corrected.
    const corrected = ["strays", "missed", "cvarShift", "cvarShiftStandardError", "passed", "cvarInterval"];
    expect(levels).toMatchObject(without([...corrected, "var", "cvar", "cvarBias", "cvarStandardError"]));
    // The stored VaR and CVaR are those of the chosen scenarios alone, without the audited ones.
    const unaudited = await Run.open(
      { ...run.pipeline, stageTwo: { ...run.pipeline.stageTwo, audit: 0 } },
      resourcesIn(root),
    );
    expect((await runStage(unaudited, "evaluate")).levels).toMatchObject(
      without(["audit", "auditBudget", "cvarInterval"]),
    );
    // What the audit now judges otherwise is still there.
    expect(fieldsOf(levels)).toEqual(expect.arrayContaining(fieldsOf(stored.levels)));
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
