// All that the pipeline, the procedures and the proxies know of what is hedged.

import type { Workers } from "../compute/batches.js";
import type { Scenario, ScenarioSource, Scenarios } from "../markets/scenarios.js";
import type { Assumption } from "../report/basis.js";
import type { InnerPlan, PooledLosses, SimulatedLosses } from "./plan.js";

/** Rows of a dataset. The losses and deltas are stage one's, and null without it. */
export interface DatasetBatch {
  readonly scenarios: Scenarios;
  readonly unhedgedLosses: Float64Array | null;
  readonly losses: Float64Array | null;
  /** The same number of values for each scenario. What they mean is up to the model. */
  readonly deltas: Float32Array | null;
}

/** Scenarios that are given, or the seed and number of those to draw. */
export type ScenarioOrigin = ScenarioSource | { readonly seed: number; readonly count: number };

/** Some rows of a set of scenarios, and how to simulate them. */
export interface InnerRequest {
  readonly scenarios: ScenarioSource;
  readonly rows: Int32Array;
  readonly plan: InnerPlan;
}

/** A method that only some models have. The others say why not, in words that can follow a colon. */
export type Offer<Method> = ({ readonly obstacle: null } & Method) | { readonly obstacle: string };

/** For a method that the pipeline's checks have found to be on offer. */
export function offered<Method>(offer: Offer<Method> | undefined): Method {
  if (offer?.obstacle !== null) throw new Error(offer?.obstacle ?? "there is no model");
  return offer;
}

/** Liabilities and their hedge, in a market. Making one is cheap: its methods load the code that they need. */
export interface HedgedModel {
  /** Plain data that settles every loss. Stored stages are stamped with it. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly months: number;
  /** The names of its indices, in the order in which its scenarios hold them. Without them it follows any one index. */
  readonly indices?: readonly string[];
  readonly hasRegimes: boolean;
  /** The model in a few words. */
  readonly subject: string;
  /** What a report says that it rests on, in yearly units. The last says what is left out. */
  readonly assumptions: readonly Assumption[];
  /** Doubts about its settings. */
  readonly warnings: readonly string[];

  /** The first `count` real-world scenarios of a seed. */
  draw(seed: number, count: number): Scenarios;
  /** Hands `take` the dataset batch by batch, in order. It runs stage one if it has a plan. */
  generate(
    workers: Workers,
    origin: ScenarioOrigin,
    plan: InnerPlan | null,
    take: (batch: DatasetBatch, first: number) => void,
  ): Promise<void>;
  /** Nested simulation of the requested rows, in their order. */
  simulate(workers: Workers, request: InnerRequest): Promise<SimulatedLosses>;
  /** Named series along one scenario, at months 0 to T, for a reader to look at. */
  trace(scenario: Scenario): Readonly<Record<string, Float64Array>>;
  /** The months of inner paths in one scenario. */
  pathSteps(plan: InnerPlan): number;
  /** The time that one scenario takes on one core, from a short trial. */
  secondsPerScenario(plan: InnerPlan | null): Promise<number>;

  /** Losses under the exact hedge. They serve only to evaluate. */
  readonly exact: Offer<{
    losses(workers: Workers, scenarios: ScenarioSource): Promise<Float64Array>;
    /** From a trial on the sample. */
    seconds(sample: Scenarios): Promise<{ fixed: number; perScenario: number }>;
  }>;
  /** Losses under a hedge from the Black-Scholes formula. */
  readonly formula: Offer<{ losses(scenarios: Scenarios): Promise<Float64Array> }>;
  /** Losses when the rows pool their inner paths by the mixture likelihood ratio. */
  readonly pooled: Offer<{ simulate(workers: Workers, request: InnerRequest): Promise<PooledLosses> }>;
}
