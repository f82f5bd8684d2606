import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT } from "./support/cli.js";

/** From the bottom up, as in docs/reference/architecture.md. */
const LAYERS = [
  ["text"],
  ["input"],
  ["math"],
  ["io", "kernels", "risk"],
  ["compute", "spec", "report"],
  ["markets", "mortality"],
  ["contracts"],
  ["hedging"],
  ["procedures", "proxies"],
  ["pipeline"],
  ["value", "portfolio", "greeks", "longevity", "calibration"],
  ["library", "jobs.ts"],
  ["cli", "index.ts"],
];

const sourceOf = (file) => readFileSync(join(ROOT, "src", file), "utf8");
const importsOf = (file, pattern) =>
  Array.from(sourceOf(file).matchAll(pattern), ([, path]) => `${posix.join(posix.dirname(file), path)}.ts`);

/** What each source file imports: statically, dynamically, or for its types alone. */
const imports = new Map(
  filesUnder(join(ROOT, "src")).map((file) => [file, importsOf(file, /(?:from|import\()\s*"(\.[^"]+?)(?:\.js)?"/g)]),
);
const folderOf = (file) => file.split("/")[0];
const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));

test("every folder has a layer, and imports only from those below it", () => {
  expect([...imports.keys()].filter((file) => layerOf(file) < 0)).toEqual([]);
  const edges = [...imports].flatMap(([file, targets]) => targets.map((target) => [file, target]));
  expect(edges.filter(([, target]) => !imports.has(target))).toEqual([]);
  expect(
    edges.filter(([file, target]) => folderOf(file) !== folderOf(target) && layerOf(target) >= layerOf(file)),
  ).toEqual([]);
});

test("no imports make a cycle", () => {
  const cleared = new Set();
  function visit(file, trail) {
    if (cleared.has(file)) return;
    expect(trail, [...trail, file].join(" → ")).not.toContain(file);
    for (const target of imports.get(file) ?? []) visit(target, [...trail, file]);
    cleared.add(file);
  }
  for (const file of imports.keys()) visit(file, []);
});

const importersOf = (pattern) =>
  [...imports].filter(([, targets]) => targets.some((target) => pattern.test(target))).map(([file]) => file);

test("no proxy or procedure reaches the grid, from which true losses come", () => {
  expect(new Set(importersOf(/^hedging\/contract\/grid\.ts/).map(folderOf))).toEqual(new Set(["hedging"]));
  const methods = [...imports.keys()].filter((file) => ["proxies", "procedures"].includes(folderOf(file)));
  expect(methods.filter((file) => /\.exact\b/.test(sourceOf(file)))).toEqual([]);
});

test("the pipeline, the procedures and the networks know a model only through its interface", () => {
  const knowing = importersOf(/^hedging\/\w+\//).filter((file) =>
    /^(pipeline|procedures|proxies\/network)\//.test(file),
  );
  expect(knowing).toEqual(["pipeline/spec/pipeline.ts"]);
});

test("loading a pipeline loads neither the grid nor the inner simulation", () => {
  const loaded = new Set(["pipeline/spec/load.ts"]);
  for (const file of loaded)
    for (const target of importsOf(file, /^import (?!type )[^;]*?from "(\.[^"]+?)\.js"/gm)) loaded.add(target);
  expect(loaded).toContain("hedging/contract/hedged-contract.ts");
  expect([...loaded].filter((file) => /^hedging\/contract\/(grid|nested|jobs)\.ts/.test(file))).toEqual([]);
});
