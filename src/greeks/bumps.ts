// Bump and revalue, by central differences on common random numbers.
import { type HestonCir, initialLevel } from "../markets/heston-cir.js";
import type { BumpedPaths, OuterPath } from "../markets/heston-cir-paths.js";
import { type GmwbPolicy, liabilityOf } from "./annual-gmwb.js";
import type { InnerPath } from "./derivatives.js";
import { COLUMN } from "./estimators.js";

export function fillGrowth({ drift, spread }: OuterPath, shocks: Float64Array, growth: Float64Array): void {
  for (let year = 0; year < growth.length; year++) growth[year] = Math.exp(drift[year] + spread[year] * shocks[year]);
}

interface Revalued {
  readonly value: number;
  readonly delta: number;
  readonly gamma: number;
}

/** Gives a function that adds one path's estimates to `sums`. Each input moves up and down by the share `bump`. */
export function bumpEstimator(
  policy: GmwbPolicy,
  market: HestonCir,
  bump: number,
): (paths: BumpedPaths, inner: InnerPath, sums: Float64Array) => void {
  const indexStep = bump * market.index;
  const volatilitySpan = 2 * bump * Math.sqrt(initialLevel(market.variance));
  const rateSpan = 2 * bump * initialLevel(market.rate);
  const bumpedGrowth = new Float64Array(policy.years);

  const revalue = ({ discount }: OuterPath, growth: Float64Array): Revalued => {
    const value = liabilityOf(policy, policy.fund, growth, discount);
    const up = liabilityOf(policy, policy.fund * (1 + bump), growth, discount);
    const down = liabilityOf(policy, policy.fund * (1 - bump), growth, discount);
    return { value, delta: (up - down) / (2 * indexStep), gamma: (up - 2 * value + down) / (indexStep * indexStep) };
  };
  const revalueOn = (outer: OuterPath, { shocks }: InnerPath): Revalued => {
    fillGrowth(outer, shocks, bumpedGrowth);
    return revalue(outer, bumpedGrowth);
  };

  return (paths, inner, sums) => {
    const base = revalue(paths.base, inner.growth);
    const volatilityUp = revalueOn(paths.volatilityUp, inner);
    const volatilityDown = revalueOn(paths.volatilityDown, inner);
    const rateUp = revalueOn(paths.rateUp, inner);
    const rateDown = revalueOn(paths.rateDown, inner);
    sums[COLUMN.delta.bump] += base.delta;
    sums[COLUMN.gamma.bump] += base.gamma;
    sums[COLUMN.vega.bump] += (volatilityUp.value - volatilityDown.value) / volatilitySpan;
    sums[COLUMN.rho.bump] += (rateUp.value - rateDown.value) / rateSpan;
    sums[COLUMN.vanna.bump] += (volatilityUp.delta - volatilityDown.delta) / volatilitySpan;
    sums[COLUMN.deltaRho.bump] += (rateUp.delta - rateDown.delta) / rateSpan;
  };
}
