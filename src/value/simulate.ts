// Monte Carlo values, from antithetic pairs of risk-neutral paths.

import { z } from "zod";
import { inBatches, type Workers } from "../compute/batches.js";
import { defineJob, typedArray } from "../compute/job.js";
import { requireFiniteValues } from "../contracts/finite.js";
import { BLOCK_PATHS, LANES } from "../kernels/inner.js";
import { PathBlock } from "../kernels/policy/paths.js";
import { makeBookMarket } from "../markets/book-market.js";
import { type MarketSettings, marketSchema } from "../markets/kinds.js";
import { pathFrom } from "../markets/market-path.js";
import { addDraw, addTally, emptyTally, meanOf } from "../risk/tally.js";
import { type Flows, payoffOf, type SimulatedProduct } from "./payoffs.js";
import { productSchema } from "./products.js";
import { PARTS, type Values, valuesFrom } from "./values.js";

const BATCH_BLOCKS = 4096;

export interface Simulation {
  readonly product: SimulatedProduct;
  readonly market: MarketSettings;
  /** For a GMDB with a life table: the probability of death in each year. */
  readonly deathRates: Float64Array | null;
  readonly seed: number;
}

/** For each of the parts, the mean of each antithetic pair. */
function simulatePairs(
  { product, market: settings, deathRates, seed }: Simulation,
  first: number,
  blocks: number,
): Float64Array[] {
  const market = makeBookMarket(settings);
  const { months, payoff } = payoffOf(product, deathRates);
  const block = new PathBlock(market, []);
  const growth = new Float64Array(months);
  const path = { ...pathFrom(growth, months, (_, ahead) => market.curve[ahead]), fundGrowth: growth };
  const interest = 1 / path.discounts[1];
  const pairs = valuesFrom(() => new Float64Array(blocks * LANES));
  block.start([seed, "value", first]);
  for (let firstPair = 0; firstPair < blocks * LANES; firstPair += LANES) {
    block.simulate(months, market.firstState);
    for (let place = 0; place < BLOCK_PATHS; place++) {
      for (let month = 0; month < months; month++)
        growth[month] = interest * block.growth[block.place(0, month + 1, place)];
      const flows: Flows = { guarantee: 0, fees: 0, charges: 0, income: 0, account: 0 };
      payoff(path, flows);
      const pair = firstPair + (place % LANES);
      pairs.value[pair] += (product.premium - flows.charges + flows.guarantee) / 2;
      pairs.guarantee[pair] += flows.guarantee / 2;
      pairs.fees[pair] += flows.fees / 2;
      pairs.net[pair] += (flows.guarantee - flows.fees) / 2;
      pairs.income[pair] += flows.income / 2;
      pairs.account[pair] += flows.account / 2;
      pairs.direct[pair] += (flows.income + flows.account) / 2;
    }
  }
  return PARTS.map((part) => pairs[part]);
}

const simulationJob = defineJob({
  name: "value.simulate",
  input: z.object({
    product: productSchema.refine(({ type }) => type !== "gmab-tree") as z.ZodType<SimulatedProduct>,
    market: marketSchema,
    deathRates: typedArray<Float64Array>(Float64Array).nullable(),
    seed: z.int(),
    first: z.int().min(0),
    blocks: z.int().min(1).max(BATCH_BLOCKS),
  }),
  run({ first, blocks, ...simulation }) {
    const parts = simulatePairs(simulation, first, blocks);
    const tally = emptyTally(PARTS.length);
    for (let pair = 0; pair < blocks * LANES; pair++)
      addDraw(
        tally,
        parts.map((part) => part[pair]),
      );
    return tally;
  },
});

export const jobs = [simulationJob];

/** The same seed and number of paths give the same draws, whatever the fee. */
export async function simulateValues(workers: Workers, simulation: Simulation, paths: number): Promise<Values> {
  const tally = emptyTally(PARTS.length);
  const count = Math.ceil(paths / BLOCK_PATHS);
  await inBatches(
    workers,
    count,
    { most: BATCH_BLOCKS, fewestBatches: 32 },
    (first, end) => workers.executor.run(simulationJob, { ...simulation, first, blocks: end - first }),
    (batch) => {
      requireFiniteValues(batch.squares);
      addTally(tally, batch);
    },
  );
  return valuesFrom((_, place) => meanOf(tally, place));
}
