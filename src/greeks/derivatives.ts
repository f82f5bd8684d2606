// The pathwise, likelihood-ratio and mixed estimators: sections 4.2 to 4.5 of the paper.
import type { OuterPath } from "../markets/heston-cir-paths.js";
import type { GmwbPolicy } from "./annual-gmwb.js";
import { COLUMN } from "./estimators.js";

/** A path of the index, given its outer path. */
export interface InnerPath {
  /** Each year's standard normal, Z. */
  readonly shocks: Float64Array;
  /** Each year's Sₜ/Sₜ₋₁. */
  readonly growth: Float64Array;
}

/** The liability on one path, and its pathwise derivatives. */
interface FirstOrder {
  readonly value: number;
  readonly delta: number;
  readonly vega: number;
  readonly rho: number;
}

/**
 * Adds the estimators that weigh by the density of the first year's fund, F₁ = F₀(g − η). The paper's weight is that
 * of F₀g, which leaves out the charge's own dependence on S₀ and so is biased.
 */
function addIndexWeighted(
  policy: GmwbPolicy,
  index: number,
  outer: OuterPath,
  inner: InnerPath,
  { value, delta, vega, rho }: FirstOrder,
  sums: Float64Array,
): void {
  const shock = inner.shocks[0];
  const spread = outer.spread[0];
  const charged = policy.managementCharge / inner.growth[0];
  const kept = 1 - charged;
  const score = shock / spread + 1;
  const weight = (kept * score - 1) / index;
  const curvature = (kept * (charged * score + kept / (spread * spread))) / (index * index);
  const returnByVolatility = outer.driftByVolatility[0] + shock * outer.spreadByVolatility[0];
  const scoreByVolatility = (-shock * outer.spreadByVolatility[0]) / (spread * spread);
  const weightByVolatility = (charged * returnByVolatility * score + kept * scoreByVolatility) / index;
  const weightByRate = (charged * outer.driftByRate[0] * score) / index;
  sums[COLUMN.delta["likelihood-ratio"]] += value * weight;
  sums[COLUMN.gamma["likelihood-ratio"]] += value * (weight * weight - weight / index - curvature);
  sums[COLUMN.gamma.mixed] += (delta - value / index) * weight;
  sums[COLUMN.vanna["mixed-reversed"]] += vega * weight + value * weightByVolatility;
  sums[COLUMN.deltaRho["mixed-reversed"]] += rho * weight + value * weightByRate;
}

/**
 * Adds one path's estimates to `sums`, by every method but the bump. It follows `liabilityOf` step for step, and
 * carries the derivatives of the fund and the guarantee by S₀, √V₀ and r₀. Today's guarantee does not move with S₀.
 */
export function addDerivatives(
  policy: GmwbPolicy,
  index: number,
  outer: OuterPath,
  inner: InnerPath,
  sums: Float64Array,
): void {
  const { years, withdrawalRate, managementCharge, ratchetYears, ratchetCap, inForce } = policy;
  let fund = policy.fund;
  let fundByIndex = fund / index;
  let fundByVolatility = 0;
  let fundByRate = 0;
  let guarantee = policy.premium;
  let guaranteeByIndex = 0;
  let guaranteeByVolatility = 0;
  let guaranteeByRate = 0;
  // The scores of the returns so far, by √V₀ and r₀.
  let volatilityScore = 0;
  let rateScore = 0;
  const total = { value: 0, delta: 0, vega: 0, rho: 0 };

  for (let year = 0; year < years; year++) {
    const shock = inner.shocks[year];
    const returnByVolatility = outer.driftByVolatility[year] + shock * outer.spreadByVolatility[year];
    const precision = 1 / outer.spread[year];
    volatilityScore += (shock * returnByVolatility - outer.spreadByVolatility[year]) * precision;
    rateScore += shock * outer.driftByRate[year] * precision;

    const net = Math.max(inner.growth[year] - managementCharge, 0);
    const exposure = net > 0 ? fund * inner.growth[year] : 0;
    fundByIndex *= net;
    fundByVolatility = fundByVolatility * net + exposure * returnByVolatility;
    fundByRate = fundByRate * net + exposure * outer.driftByRate[year];
    fund *= net;

    if (year < ratchetYears && fund > guarantee) {
      const cap = 1 + ratchetCap;
      const isCapped = fund > cap * guarantee;
      guaranteeByIndex = isCapped ? cap * guaranteeByIndex : fundByIndex;
      guaranteeByVolatility = isCapped ? cap * guaranteeByVolatility : fundByVolatility;
      guaranteeByRate = isCapped ? cap * guaranteeByRate : fundByRate;
      guarantee = isCapped ? cap * guarantee : fund;
    }

    fund -= withdrawalRate * guarantee;
    fundByIndex -= withdrawalRate * guaranteeByIndex;
    fundByVolatility -= withdrawalRate * guaranteeByVolatility;
    fundByRate -= withdrawalRate * guaranteeByRate;
    if (fund >= 0) continue;

    // The insurer makes up what the fund lacks.
    const weight = outer.discount[year] * inForce[year];
    const claim = -weight * fund;
    const claimByIndex = -weight * fundByIndex;
    const rateWeight = rateScore + outer.logDiscountByRate[year];
    total.value += claim;
    total.delta += claimByIndex;
    total.vega -= weight * fundByVolatility;
    total.rho += claim * outer.logDiscountByRate[year] - weight * fundByRate;
    sums[COLUMN.vega["likelihood-ratio"]] += claim * volatilityScore;
    sums[COLUMN.rho["likelihood-ratio"]] += claim * rateWeight;
    sums[COLUMN.vanna.mixed] += claimByIndex * volatilityScore;
    sums[COLUMN.deltaRho.mixed] += claimByIndex * rateWeight;
    fund = fundByIndex = fundByVolatility = fundByRate = 0;
  }
  sums[COLUMN.delta.pathwise] += total.delta;
  sums[COLUMN.vega.pathwise] += total.vega;
  sums[COLUMN.rho.pathwise] += total.rho;
  addIndexWeighted(policy, index, outer, inner, total, sums);
}
