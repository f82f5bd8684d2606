import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { indexLevels, scenarioAt, scenariosSchema, selectScenarios } from "../../src/markets/scenarios.js";
import { openScenarioFile, writeDatasetFile } from "../../src/pipeline/store/dataset-file.js";
import { tempFolder } from "../support/cli.js";

const counting = (length, from) => Float32Array.from({ length }, (_, at) => from + at);
const scenarios = {
  count: 3,
  months: 2,
  indices: ["large", "small"],
  returns: counting(12, 0),
  regimes: Uint8Array.of(0, 1, 1, 0, 1, 1),
  rateFactors: counting(6, 100),
  curves: { tenors: [0.25, 10], rates: counting(18, 200) },
};

test("a dataset has a column for each series, and gives back any rows and first months", async () => {
  const path = join(tempFolder(), "dataset.arrow");
  const batch = { scenarios, deltas: counting(15, 0), losses: null, unhedgedLosses: null };
  await writeDatasetFile(path, {}, null, (take) => take(batch, 0));
  const row = tableFromIPC(readFileSync(path)).get(1);
  const lists = ["returns_large", "returns_small", "regimes", "rateFactor", "curve_0.25", "curve_10", "deltas"];
  expect(lists.map((name) => [...row[name]])).toEqual([
    [4, 5],
    [6, 7],
    [1, 0],
    [102, 103],
    [206, 207, 208],
    [209, 210, 211],
    [5, 6, 7, 8, 9],
  ]);
  expect(selectScenarios((await openScenarioFile(path, {})).scenarios, [0, 1, 2])).toEqual(scenarios);
  expect(selectScenarios((await openScenarioFile(path, { months: 1 })).scenarios, [2, 0])).toEqual({
    count: 2,
    months: 1,
    indices: ["large", "small"],
    returns: Float32Array.of(8, 10, 0, 2),
    regimes: Uint8Array.of(1, 0),
    rateFactors: Float32Array.of(104, 100),
    curves: { tenors: [0.25, 10], rates: Float32Array.of(212, 213, 215, 216, 200, 201, 203, 204) },
  });
  await expect(openScenarioFile(path, { months: 3 })).rejects.toThrow("has 2 months, but 3 are needed");
});

test("each index has its own levels", () => {
  const { large, small } = indexLevels(scenarioAt(scenarios, 0));
  expect([...large, ...small].map(Math.log)).toEqual([0, 0, 1, 0, 2, 5].map((value) => expect.closeTo(value, 12)));
});

test("a job takes scenarios only if every table has the right size", () => {
  const schema = scenariosSchema(3);
  expect(schema.parse(scenarios)).toEqual(scenarios);
  const changes = [
    { indices: ["large"] },
    { rateFactors: counting(5, 0) },
    { curves: { ...scenarios.curves, tenors: [1] } },
  ];
  for (const change of changes) expect(schema.safeParse({ ...scenarios, ...change }).success).toBe(false);
});
