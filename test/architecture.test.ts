import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ROOT } from "./support/cli.js";

/** From the bottom up, as in docs/architecture.md. */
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

/** What each source file imports: statically, dynamically, or for its types alone. */
const imports = new Map(
  filesUnder(join(ROOT, "src")).map((file) => {
    const found = readFileSync(join(ROOT, "src", file), "utf8").matchAll(/(?:from|import\()\s*"(\.[^"]+?)(?:\.js)?"/g);
    return [file, Array.from(found, ([, path]) => `${posix.join(posix.dirname(file), path)}.ts`)];
  }),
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

test("no proxy or procedure imports the grid, from which true losses come", () => {
  const readers = [...imports]
    .filter(([, targets]) => targets.includes("hedging/grid.ts"))
    .map(([file]) => folderOf(file));
  expect(readers).toContain("hedging");
  expect(readers.filter((folder) => ["proxies", "procedures"].includes(folder))).toEqual([]);
});
