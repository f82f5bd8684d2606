import { join } from "node:path";
import { expect, test } from "vitest";
import { bookMarketSchema, loadMarket, makeBookMarket } from "../../../src/markets/book-market.js";
import { scenarioPath } from "../../../src/markets/market-path.js";
import { marketGapWarnings } from "../../../src/markets/scenario-set/market-gap.js";
import { summarise } from "../../../src/markets/scenario-set/summary.js";
import { scenarioAt } from "../../../src/markets/scenarios.js";
import { exportTable } from "../../../src/pipeline/convert.js";
import { copyScenarios, openScenarioFile, writeDatasetFile } from "../../../src/pipeline/store/dataset-file.js";
import { tempFolder } from "../../support/cli.js";

const KEYS = {
  type: "indices",
  indices: {
    large: { annualMean: [0.11, -0.2], annualVolatility: [0.11, 0.25] },
    bonds: { annualMean: 0.04, annualVolatility: 0.04 },
  },
  correlation: [
    [1, 0.3],
    [0.3, 1],
  ],
  switchProbability: [0.05, 0.2],
  rates: { curve: { 1: 0.02, 10: 0.035 }, annualVolatility: 0.01 },
};
const settings = await loadMarket(bookMarketSchema.parse(KEYS));
const market = makeBookMarket(settings);
const drawn = market.draw({ months: 36, seed: 1, first: 0, count: 150 });

async function exported(stamp) {
  const [dataset, table] = ["set.arrow", "set.csv"].map((name) => join(tempFolder(), name));
  await writeDatasetFile(dataset, stamp, null, (take) => copyScenarios(drawn, take));
  await exportTable(dataset, table);
  return openScenarioFile(table, {});
}

const { scenarios } = await exported({ market: settings });

test("drawn scenarios, exported and read back, keep their returns, regimes, discounts and bond prices", () => {
  expect([scenarios.indices, scenarios.returns, scenarios.regimes]).toEqual([
    drawn.indices,
    drawn.returns,
    drawn.regimes,
  ]);
  const [before, after] = [drawn, scenarios].map((set) => scenarioPath(market, scenarioAt(set, 149)));
  expect(after.discounts[36]).toBeCloseTo(before.discounts[36], 6);
  for (const months of [3, 120, 360]) expect(after.logBond(20, months)).toBeCloseTo(before.logBond(20, months), 6);
  expect(after.logBond(0, 120)).toBeCloseTo(-0.35, 6);
});

test("drawn rates that could not be exported as yields are a warning on reading", async () => {
  expect((await exported({})).notes.join()).toMatch(/rates were drawn, but no yields were read/);
});

test.each([
  [{}, undefined],
  [
    { indices: { ...KEYS.indices, large: { annualVolatility: 0.22 } } },
    /large has a volatility of 1[45]\.\d\d%, against 22.00%/,
  ],
  [
    { indices: { ...KEYS.indices, bonds: { annualMean: 0.1, annualVolatility: 0.04 } } },
    /bonds has a mean of [34]\.\d\d%, against 10.00%/,
  ],
  [
    {
      correlation: [
        [1, -0.1],
        [-0.1, 1],
      ],
    },
    /large and bonds have a correlation of 0\.[23]\d, against -0.09/,
  ],
  [{ rates: { ...KEYS.rates, curve: 0.02 } }, /zero rate is 3.50%, against 2.00%/],
  [{ rates: { curve: KEYS.rates.curve } }, /5-year zero rate has a volatility of 0\.[78]\d%, against 0.00%/],
])("scenarios are held against a market changed by %j", async (change, gap) => {
  const warnings = await marketGapWarnings(summarise(scenarios), bookMarketSchema.parse({ ...KEYS, ...change }));
  expect(warnings).toEqual(gap ? [expect.stringMatching(gap)] : []);
  expect(warnings.join()).not.toContain(";");
});
