// How often the 95% interval of a small run covers the population's CVaR, which the grid gives on many scenarios.
import { gridLosses } from "../../dist/hedging/contract/grid.js";
import { makeModel, modelSchema } from "../../dist/hedging/contract/model.js";
import { run } from "../../dist/index.js";
import { drawScenarios } from "../../dist/markets/draw.js";
import { tailMeasures } from "../../dist/risk/tail.js";
import { inTempFolder } from "../command.js";
import { show } from "../measure.js";

const RUNS = 200;
const contract = { type: "gmwb", months: 36, withdrawalRate: 0.025 };

export default async function () {
  const model = makeModel(modelSchema.parse({ contract, market: {} }));
  const { cvar } = tailMeasures(gridLosses(model, drawScenarios(model.market, contract.months, 0, 0, 1_000_000)), 0.95);
  const pipeline = {
    contract,
    scenarios: { count: 2000 },
    stageOne: { innerPaths: 8 },
    stageTwo: { innerPaths: 100 },
    truth: "none",
  };
  let covered = 0;
  await inTempFolder(async (out) => {
    for (let seed = 1; seed <= RUNS; seed++) {
      const [low, high] = (await run(pipeline, { out, seed, threads: 1 })).proxies[0].margins[0].cvarInterval;
      if (low <= cvar && cvar <= high) covered++;
    }
  });
  show(`intervals that cover ${cvar.toFixed(2)}, of ${RUNS} runs of 2,000 scenarios`, (100 * covered) / RUNS, "%", {
    atLeast: 90,
    atMost: 99,
  });
}
