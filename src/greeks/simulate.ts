// The one pass over the paths: outer paths of variance and rates, and inner paths of the index on each.
import { z } from "zod";
import { typedArray } from "../compute/job.js";
import { between, section, whole } from "../input/fields.js";
import { MAX_STEPS_PER_YEAR } from "../kernels/heston-cir.js";
import { LANES } from "../kernels/inner.js";
import { hestonCirSchema, marketFaults } from "../markets/heston-cir.js";
import { OuterSampler } from "../markets/heston-cir-paths.js";
import { RandomStream } from "../math/random.js";
import { addDraw, emptyTally, type Tally } from "../risk/tally.js";
import { annualGmwbSchema, chargeBaseOf, liabilityOf, policyOf } from "./annual-gmwb.js";
import { bumpEstimator, fillGrowth } from "./bumps.js";
import { addDerivatives } from "./derivatives.js";
import { COLUMN, COLUMNS, estimatorsOf, METHOD_CHOICES } from "./estimators.js";

export const pathsSchema = section({
  outer: whole(10, 100_000_000).default(10_000).describe("Paths of variance and rates."),
  inner: whole(1, 100_000).default(10).describe("Paths of the index on each of those."),
  stepsPerYear: whole(1, MAX_STEPS_PER_YEAR).default(20).describe("Time steps of variance and rates."),
});

export const bumpSchema = between(0.001, 0.2);

export const problemSchema = z
  .object({
    seed: z.int().min(0),
    contract: annualGmwbSchema,
    inForce: typedArray<Float64Array>(Float64Array),
    market: hestonCirSchema,
    paths: pathsSchema,
    methods: z.enum(METHOD_CHOICES),
    bump: bumpSchema,
  })
  .refine(({ contract, inForce, market }) => inForce.length === contract.years && marketFaults(market).length === 0);

export type Problem = z.output<typeof problemSchema>;

/** Tallies `blocks` blocks of LANES outer paths. A block's draws depend only on the seed and its number. */
export function simulateBlocks(problem: Problem, first: number, blocks: number): Tally {
  const { seed, market, paths, bump } = problem;
  const policy = policyOf(problem.contract, problem.inForce);
  const methods = estimatorsOf(problem.methods).map(({ method }) => method);
  const wantsBumps = methods.includes("bump");
  const wantsDerivatives = methods.some((method) => method !== "bump");
  const sampler = new OuterSampler(market, policy.years, paths.stepsPerYear);
  const addBumps = bumpEstimator(policy, market, bump);
  const inner = { shocks: new Float64Array(policy.years), growth: new Float64Array(policy.years) };
  const sums = new Float64Array(COLUMNS);
  const tally = emptyTally(COLUMNS);
  for (let block = first; block < first + blocks; block++) {
    sampler.sample([seed, "greeks-outer", block], wantsDerivatives, wantsBumps ? bump : null);
    const stream = new RandomStream([seed, "greeks-inner", block]);
    for (const outer of sampler.block.slice(0, Math.max(0, paths.outer - block * LANES))) {
      const { base } = outer;
      sums.fill(0);
      for (let path = 0; path < paths.inner; path++) {
        for (let year = 0; year < policy.years; year++) inner.shocks[year] = stream.normal();
        fillGrowth(base, inner.shocks, inner.growth);
        sums[COLUMN.value] += liabilityOf(policy, policy.fund, inner.growth, base.discount);
        sums[COLUMN.chargeBase] += chargeBaseOf(policy, inner.growth, base.discount);
        if (wantsDerivatives) addDerivatives(policy, market.index, base, inner, sums);
        if (wantsBumps) addBumps(outer, inner, sums);
      }
      sums[COLUMN.valueAndBase] = sums[COLUMN.value] + sums[COLUMN.chargeBase];
      // Inner paths that share an outer path are not independent, so their mean is one draw.
      for (let column = 0; column < COLUMNS; column++) sums[column] /= paths.inner;
      addDraw(tally, sums);
    }
  }
  return tally;
}
