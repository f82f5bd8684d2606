// All that the pipeline, the procedures and the proxies know of what is hedged.

import type { Workers } from "../compute/batches.js";
import type { ScenarioSource, Scenarios } from "../markets/scenarios.js";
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

/** What a loss is made of. Each amount is signed as it adds to the loss. */
export interface Breakdown {
  /** The sum of the next three. */
  readonly total: number;
  readonly flows: Readonly<Record<string, number>>;
  /** By instrument. */
  readonly gains: Readonly<Record<string, number>>;
  readonly costs: Readonly<Record<string, number>>;
  /** Each product's flows and gains. Trades are netted over the book, so their costs belong to none. */
  readonly products: Readonly<Record<string, number>> | null;
  /** How much of the costs comes from the noise in the hedge, at least. Null where that cannot be told. */
  readonly costBias: number | null;
}

/** Named series along one scenario, by month from 0, for a reader to look at. */
export interface Trace {
  readonly series: Readonly<Record<string, Float64Array>>;
  /** For a book: the short rate where it moves, and the amount held of each instrument. */
  readonly rates?: Float64Array;
  readonly positions?: Readonly<Record<string, Float64Array>>;
}

/** What is known of a book that its scenarios do not settle. */
export interface BookFacts {
  /** The rows in force. */
  readonly policies: number;
  readonly isHedged: boolean;
  /** Whether a dataset's unhedged losses are exact. */
  readonly isProjected: boolean;
  /** Where the losses are scenario reserves. */
  readonly reserve: { readonly accountValue: number; readonly cashValue: number } | null;
}

/** Liabilities and their hedge, in a market. Making one is cheap: its methods load the code that they need. */
export interface HedgedModel {
  /** Plain data that settles every loss. Stored stages are stamped with it. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly months: number;
  /** The names of its indices, in the order in which its scenarios hold them. Without them it follows any one index. */
  readonly indices?: readonly string[];
  readonly hasRegimes: boolean;
  readonly book?: BookFacts;
  /** How many of a dataset's `deltas` each scenario has. */
  readonly deltaCount: number;
  /** The model in a few words. */
  readonly subject: string;
  /** What a report says that it rests on, in yearly units. The last says what is left out. */
  readonly assumptions: readonly Assumption[];
  /** Doubts about its settings. */
  readonly warnings: readonly string[];

  /** The first `count` real-world scenarios of a seed. */
  draw(seed: number, count: number): Scenarios;
  /** Work on these scenarios that comes before any simulation. The other methods do it themselves where it is not done. */
  prepare?(workers: Workers, origin: ScenarioOrigin): Promise<unknown>;
  /** Hands `take` the dataset batch by batch, in order. It runs stage one if it has a plan. */
  generate(
    workers: Workers,
    origin: ScenarioOrigin,
    plan: InnerPlan | null,
    take: (batch: DatasetBatch, first: number) => void,
  ): Promise<void>;
  /** Nested simulation of the requested rows, in their order. */
  simulate(workers: Workers, request: InnerRequest): Promise<SimulatedLosses>;
  /** The inner paths in each of a plan's independent groups. */
  groupSizes(plan: Pick<InnerPlan, "policies" | "innerPaths">): readonly number[];
  /** One row of a simulation's `parts`, or a mean of rows. */
  explain(parts: Float64Array): Breakdown;
  /** For the one requested row. */
  trace(workers: Workers, request: InnerRequest): Promise<Trace>;
  /** The months of inner paths in one scenario. */
  pathSteps(plan: InnerPlan): number;
  /** The time that one scenario takes on one core, from a short trial. */
  secondsPerScenario(plan: InnerPlan | null): Promise<number>;
  /** The same, for `prepare`. */
  secondsBefore?(): Promise<number>;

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

/** What can be told of a model without reading its files. */
export type ModelOutline = Pick<HedgedModel, "settings" | "exact" | "formula" | "pooled">;

/** The paths of one scenario: policies times paths. */
export function pathsIn(
  model: HedgedModel | null,
  { policies = 1, innerPaths }: Pick<InnerPlan, "policies" | "innerPaths">,
): number {
  return innerPaths * (policies === "all" ? (model?.book?.policies ?? 1) : policies);
}
