import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { specFiles } from "../../scripts/spec-files.js";
import { builtInSpecs } from "../../src/spec/load.js";
import { ROOT } from "../support/cli.js";

const read = (...path) => readFileSync(join(ROOT, ...path), "utf8");
const KINDS = ["pipeline", "value", "portfolio", "greeks", "longevity"];
/** Built from the shipped files alone, as an editor would. */
const checkers = Object.fromEntries(
  KINDS.map((kind) => [kind, z.fromJSONSchema(JSON.parse(read(`${kind}.schema.json`)))]),
);
const faultsOf = (kind, spec) => checkers[kind].safeParse(spec).error?.issues ?? [];

test("the schemas and the types of the specs are current, or else `npm run schema` makes them so", () => {
  const files = specFiles();
  expect(Object.keys(files)).toEqual(expect.arrayContaining(KINDS.map((kind) => `${kind}.schema.json`)));
  expect(Object.keys(files).filter((path) => read(path) !== files[path])).toEqual([]);
});

test("every built-in spec fits its schema, and a pipeline fits that of value too", () => {
  for (const { folder, name } of builtInSpecs()) {
    const spec = parse(read("pipelines", folder, `${name}.yaml`));
    for (const kind of folder === "." ? ["pipeline", "value"] : [folder])
      expect(faultsOf(kind, spec), name).toEqual([]);
  }
});

test.each([
  ["pipeline", "market: { file: fit.yaml, annualRiskFreeRate: 0.03 }", "market: { file: fit.yaml, rate: 0.03 }"],
  ["pipeline", "scenarios: { file: a.xlsx, sheet: 2 }", "scenarios: { file: a.xlsx, sheet: [2] }"],
  ["value", "pathFiles: { large: large.csv }", "pathFiles: { large: { fil: large.csv } }"],
  ["value", "market: fit.yaml", "market: fit"],
  ["portfolio", "book: { conventions: gan-valdez }", "book: { conventions: gan }"],
  ["portfolio", "scenarios: { count: 20 }", "scenarios: { count: 19 }"],
  ["greeks", "methods: all", "method: all"],
  ["longevity", "model: model.json", "model: 3"],
  ["longevity", "hedge: [k-call]", "hedge: [call]"],
])("the schema of %s takes %s, and not %s", (kind, good, bad) => {
  expect(faultsOf(kind, parse(good))).toEqual([]);
  expect(faultsOf(kind, parse(bad))).not.toEqual([]);
});
