import type { z } from "zod";
import type { Workers } from "../compute/batches.js";
import type { Snapshot } from "../compute/checkpoints.js";
import type { ThreadPool } from "../compute/thread-pool.js";
import type { Backend } from "../compute/work.js";
import type { HedgedModel, ModelOutline } from "../hedging/model.js";
import type { InnerPlan } from "../hedging/plan.js";
import { InputError } from "../input/error.js";
import type { ScenarioSource, Scenarios } from "../markets/scenarios.js";
import type { RowSource } from "../math/rows.js";
import type { Split } from "./split.js";

export interface ProxyContext extends Workers {
  readonly seed: number;
  readonly backend: Backend;
  readonly pool: ThreadPool;
  /** What the scenarios are for, where that is known. */
  readonly model?: HedgedModel | null;
  /** Where training keeps its state, so that it can go on after an interruption. */
  readonly snapshot?: Snapshot<unknown>;
}

/** Stage one's output. True losses never come here. */
export interface TrainingData {
  readonly scenarios: ScenarioSource;
  /** The noisy loss of each scenario, in money. */
  readonly labels: Float64Array;
  readonly split: Split;
  /** Null where the labels come from the user's own model. */
  readonly simulation: StageOneSimulation | null;
}

export interface StageOneSimulation {
  readonly model: HedgedModel;
  readonly plan: InnerPlan;
  /** The noisy Δₜ of each scenario. */
  readonly deltas: RowSource<Float32Array>;
}

/** Mean squared errors after an epoch, as shares of the variance of the training labels. */
export interface EpochErrors {
  readonly epoch: number;
  readonly train: number;
  readonly validation: number;
}

/** All that is needed to bring a fitted proxy back. */
export interface ProxyContents {
  /** Goes into the proxy's JSON file. */
  readonly state: unknown;
  /** Files to keep beside it, by name. */
  readonly files: Readonly<Record<string, Uint8Array>>;
}

export interface FittedProxy extends ProxyContents {
  /** How many numbers were fitted. */
  readonly parameters: number;
  /** Empty for a proxy that is solved in one go. */
  readonly history: readonly EpochErrors[];
}

interface Requirements {
  /** Why the proxy cannot serve this model, or null if it can. Null stands for the user's own model. */
  obstacle?(model: ModelOutline | null): string | null;
}

/** A kind of proxy that learns from stage one. A fitted proxy is plain data, so there is nothing to release. */
export interface ProxyKind<Settings> extends Requirements {
  /** The proxy's own keys in a pipeline, each with its default. */
  readonly keys: z.ZodRawShape;
  /** `start` is a saved proxy of the same kind to train on from. */
  fit(settings: Settings, data: TrainingData, context: ProxyContext, start?: ProxyContents): Promise<FittedProxy>;
  /** The loss of each scenario, in money. */
  predict(proxy: ProxyContents, scenarios: ScenarioSource, context: ProxyContext): Promise<Float64Array>;
  /** For a proxy that reads one policy at a time, and so serves any book over any months. */
  readonly byPolicy?: {
    holdsFor(proxy: ProxyContents): boolean;
    /** Each completes a sentence that begins with the model's name. */
    doubts(proxy: ProxyContents, scenarios: ScenarioSource, context: ProxyContext): Promise<string[]>;
    /** What `count` scenarios like those of the sample would take, from a short trial. */
    seconds(settings: Settings, sample: Scenarios, count: number, context: ProxyContext): Promise<number>;
  };
}

export interface RankerInput {
  readonly scenarios: ScenarioSource;
  readonly model: HedgedModel | null;
  /** Null where no proxy needs stage one. */
  readonly stageOne: TrainingData | null;
  /** What the proxy's `file` holds, by row, where it names one. */
  readonly predictions?: Float64Array;
  /** The proxy's own keys. */
  readonly settings?: unknown;
}

/** A kind of proxy that fits nothing, and so has no model to take to other scenarios. */
export interface RankerKind extends Requirements {
  readonly keys?: z.ZodRawShape;
  readonly usesStageOne: boolean;
  /** What it simulates for itself, out of `total` scenarios, in place of stage one. */
  pilotOf?(settings: unknown, total: number): { scenarios: number; innerPaths: number };
  rank(input: RankerInput, context: ProxyContext): Promise<{ losses: Float64Array; effectiveSampleSize?: number }>;
}

/** A saved proxy's state, checked. */
export function readState<State>(schema: z.ZodType<State>, { state }: ProxyContents): State {
  const parsed = schema.safeParse(state);
  if (!parsed.success)
    throw new InputError(`the saved proxy is damaged at state.${parsed.error.issues[0].path.join(".")}.`);
  return parsed.data;
}

/** The context for the part of the work from one share of it to another. */
export function partOf(context: ProxyContext, from: number, to: number, name?: string): ProxyContext {
  return {
    ...context,
    onProgress: (share, detail) =>
      context.onProgress(from + share * (to - from), name ? [name, detail].filter(Boolean).join(", ") : detail),
  };
}
