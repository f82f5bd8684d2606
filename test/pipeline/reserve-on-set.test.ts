import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { digestFile } from "../../src/io/checksum.js";
import { withPinnedFiles } from "../../src/io/pins.js";
import { Run } from "../../src/pipeline/run.js";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { generate } from "../../src/pipeline/stages/generate.js";
import { refusal } from "../io/sample-files.js";
import { keysOf, longFile } from "../markets/scenario-set/samples.js";
import { DATES, fileWith } from "../support/books.js";
import { tempFolder } from "../support/cli.js";
import { pipelineOf, runBook } from "../support/hedged-books.js";
import { resourcesIn } from "../support/runs.js";

const file = longFile();
const keys = {
  book: { policies: [{ ...DATES, product: "GMMB", maturityDate: "2028-01-01", large: 100, livingBase: 120 }] },
  market: {
    type: "indices",
    indices: { large: { annualVolatility: 0.16 }, bonds: { annualVolatility: 0.04 } },
    correlation: [
      [1, 0],
      [0, 1],
    ],
  },
  scenarios: keysOf(() => file),
  proxies: ["labels"],
  stageTwo: { policies: "all" },
  risk: { level: 0.75 },
};

test("one reading of a set gives a book today's curve, and then its dataset", () =>
  withPinnedFiles(async () => {
    const passing = longFile();
    const pipeline = await pipelineOf({ ...keys, scenarios: keysOf(() => passing), horizonMonths: 24 });
    const run = await Run.open(pipeline, resourcesIn(tempFolder()));
    await digestFile(passing);
    rmSync(passing);
    const { scenarios } = await run.exclusively(() => generate(run));
    expect(scenarios).toMatchObject({ count: 12, months: 24, curves: { tenors: [0.25, 2, 10] } });
  }));

test.each([
  [undefined, /24 months, but 36 are needed.* by setting horizonMonths/],
  [30, /24 months, but 30 are needed.* lower horizonMonths/],
])("scenarios that end before the policies and the horizon %s are refused", async (horizonMonths, advice) => {
  const message = await refusal(runBook(tempFolder(), { ...keys, horizonMonths }));
  expect(message).toContain(file);
  expect(message).toMatch(advice);
});

test("a saved market gets no default curve beside a dataset, which may have yields", async () => {
  const market = fileWith("fit.json", JSON.stringify(keys.market));
  const curveWith = async (scenarios) =>
    (await loadPipeline(fileWith("fitted.json", JSON.stringify({ book: keys.book, market, scenarios })))).market.rates
      .curve;
  expect(await curveWith({ file })).toBeUndefined();
  expect(await curveWith({ files: keys.scenarios.files })).toBe(0.024);
});
