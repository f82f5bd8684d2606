import { between } from "../input/fields.js";
import { yearlyHint } from "../input/yearly.js";
import type { MarketKernel } from "../kernels/inner.js";
import type { RandomStream } from "../math/random.js";
import type { Scenario } from "./scenarios.js";

/** One or two lognormal regimes under the risk-neutral measure. */
export interface LognormalRegimes {
  readonly volatility: readonly number[];
  /** transition[from][to] */
  readonly transition: readonly (readonly number[])[];
}

/**
 * A model of the index. Its state is one number that sums up the past: the chance of the volatile regime, or the
 * coming month's variance. Under the risk-neutral measure a log return is r − σ²/2 + σ × normal.
 */
export interface Market {
  readonly riskFreeRate: number;
  /** Null where volatility moves continuously. */
  readonly lognormal: LognormalRegimes | null;
  readonly kernel: MarketKernel;
  /** States between which a smooth function of the state is close to linear, in rising order. */
  readonly stateKnots: readonly number[];
  /** Fills in one real-world scenario. */
  draw(stream: RandomStream, scenario: Scenario): void;
  /** Fills in the state at each date, from what is known by then. */
  readStates(scenario: Scenario, states: Float64Array): void;
  /** An inner path's first state, which settles a regime that is uncertain. */
  startState(state: number, uniform: number): number;
  /** σ for the coming month of an inner path. */
  volatility(state: number): number;
  nextState(state: number, normal: number, uniform: number): number;
  /** The risk-neutral variance of the log return from `from` to `to` months ahead, given the state now. */
  varianceAhead(state: number, from: number, to: number): number;
}

export const rateKeys = {
  riskFreeRate: between(-0.05, 0.05, { hint: yearlyHint("riskFreeRate") })
    .default(0.002)
    .describe("Continuously compounded, per month."),
  annualRiskFreeRate: between(-0.6, 0.6).optional().describe("12 × riskFreeRate, in its place."),
};
/** A point of a yield curve. */
export const yearlyRate = between(-0.1, 0.3);
export const meanReturn = between(-0.5, 0.5, { hint: yearlyHint("mean") });
export const annualMean = between(-1, 1);
export const volatility = between(0, 1, { openLow: true, hint: yearlyHint("volatility") });
export const annualVolatility = between(0, 1, { openLow: true });

export function hasRegimes(market: Market): boolean {
  return market.lognormal?.volatility.length === 2;
}
