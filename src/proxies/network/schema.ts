import { z } from "zod";
import { between, whole, word } from "../../input/fields.js";
import { DERIVATION_NAMES, type Derivation } from "../../markets/series.js";
import type { NetworkType } from "./architecture.js";

export interface NetworkSettings {
  readonly units: readonly number[];
  readonly dropout: number;
  readonly epochs: number;
  readonly batchSize: number;
  readonly learningRate: number;
  readonly decay: number;
  readonly weightDecay: number;
  readonly patience: number;
  // These have no defaults, so that the stamp of a network that does without them does not name them.
  readonly head?: "dense" | "sum";
  readonly inputs?: readonly Derivation[];
  readonly detrend?: boolean;
  readonly average?: number;
  readonly recurrentDecay?: number;
}

/** Layer sizes. Recurrent layers keep every month's activations for the way back, so their bounds are tighter. */
export function unitsField(type: NetworkType): z.ZodArray<z.ZodNumber> {
  const [layers, units, example] = type === "fnn" ? [8, 1024, "[128, 32]"] : [4, 256, "[32, 4]"];
  const error = `must be a list of 1 to ${layers} layer sizes, such as ${example}.`;
  return z.array(whole(1, units), { error }).min(1, { error }).max(layers, { error });
}

export function networkKeys(type: NetworkType, defaults: NetworkSettings): z.ZodRawShape {
  const layer = type === "fnn" ? "hidden" : "recurrent";
  const positive = "must be a number above 0, such as 0.001.";
  return {
    units: unitsField(type)
      .default([...defaults.units])
      .describe(`Units in each ${layer} layer.`),
    dropout: between(0, 1, { openHigh: true })
      .default(defaults.dropout)
      .describe(`Share of each ${layer} layer's outputs that is dropped in training.`),
    epochs: whole(1, 10_000).default(defaults.epochs).describe("Most passes over the training scenarios."),
    batchSize: whole(1, 1_000_000).default(defaults.batchSize).describe("Scenarios in each step of Adam."),
    learningRate: z
      .number({ error: positive })
      .gt(0, { error: positive })
      .default(defaults.learningRate)
      .describe("Adam's learning rate before it decays."),
    decay: between(0, 1, { openLow: true })
      .default(defaults.decay)
      .describe("Share of the learning rate that is left at the end of the last epoch."),
    weightDecay: between(0, 100)
      .default(defaults.weightDecay)
      .describe("Each step shrinks the dense layers' weights by this times the learning rate."),
    patience: whole(1, 10_000)
      .default(defaults.patience)
      .describe("Epochs without a better validation error after which training stops."),
    head: word(["dense", "sum"])
      .optional()
      .describe("With sum, the loss is a sum of a contribution from each month. By default, dense."),
    inputs: z
      .array(word(DERIVATION_NAMES), { error: "must be a list such as [cumulative, drawdown]." })
      .refine((names) => new Set(names).size === names.length, { error: "must not repeat an input." })
      .optional()
      .describe("Further inputs, derived from each index's returns."),
    detrend: z
      .boolean({ error: "must be true or false." })
      .optional()
      .describe("Whether cumulative and drawdown are measured against the index's mean growth."),
    average: between(0, 1)
      .optional()
      .describe("Share of the last epochs whose weights are averaged, in place of keeping the best epoch."),
    ...(type !== "fnn" && {
      recurrentDecay: between(0, 100)
        .optional()
        .describe("The same as weightDecay, for the recurrent layers. By default, 0."),
    }),
  };
}
