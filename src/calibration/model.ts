import type { GarchParameters } from "../markets/garch.js";
import type { IndicesSettings } from "../markets/indices/schema.js";
import type { RslnParameters } from "../markets/rsln.js";

/** The `market:` block of a pipeline, without the risk-free rate, about which an index history says nothing. */
export type MarketBlock =
  | { readonly type: "gbm"; readonly mean: number; readonly volatility: number }
  | ({ readonly type: "rsln" } & RslnParameters)
  | ({ readonly type: "garch" } & GarchParameters)
  | Omit<IndicesSettings, "rates">;

/** Monthly log returns, with the mean and the standard deviation that maximise their normal likelihood. */
export interface Sample {
  readonly returns: Float64Array;
  readonly mean: number;
  readonly sd: number;
}

/** A market's likelihood for one sample. Parameters are in the order of `names`. */
export interface Likelihood {
  /** The parameters' keys in the market block. */
  readonly names: readonly string[];
  /** Where to search from, in coordinates that have no bounds and are of the order of 1. */
  readonly starts: readonly (readonly number[])[];
  /** The parameters at a point of the search. */
  parameters(point: readonly number[]): number[];
  logLikelihood(parameters: readonly number[]): number;
  /** The size of each parameter, for steps of differences, or 0 for one that is at an end of its range. */
  scales(parameters: readonly number[]): number[];
  /** Whether a maximum is an artefact of the likelihood, to be kept only if there is no other. */
  isSpurious?(parameters: readonly number[]): boolean;
  market(parameters: readonly number[]): MarketBlock;
  /** What a user should know about a fit. */
  notes?(parameters: readonly number[]): string[];
}

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

export function logit(share: number): number {
  return Math.log(share / (1 - share));
}

export function normalLogDensity(deviation: number, variance: number): number {
  return -(Math.log(2 * Math.PI * variance) + deviation ** 2 / variance) / 2;
}
