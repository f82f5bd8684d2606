// A book's delta proxy as plain data: a tfjs model from features to outputs, and the model points that it runs on.

import { z } from "zod";
import { FEATURES, OUTPUTS } from "../../hedging/book/features.js";
import { type ModelPoints, modelPointsSchema } from "../../hedging/book/model-points.js";
import { InputError } from "../../input/error.js";
import { unpack } from "../../io/packing.js";
import { DenseStack } from "../../kernels/dense.js";
import { type Architecture, parameterCount } from "../network/architecture.js";
import { WEIGHTS_FILE } from "../network/saved.js";
import { unitsField } from "../network/schema.js";
import { type ProxyContents, readState } from "../proxy.js";

export const POINTS_FILE = "model-points.bin";

const stateSchema = z.object({
  units: unitsField("fnn"),
  features: z.array(z.string()).refine((names) => String(names) === String(FEATURES)),
  /** The least and the most of each feature in training. Null where there was no hedge to learn. */
  ranges: z
    .array(z.tuple([z.number(), z.number()]))
    .length(FEATURES.length)
    .nullable(),
  /** How many were asked for. */
  modelPoints: z.int().positive(),
  screen: z.number().positive().max(1).optional(),
});

export type BookDeltaState = z.output<typeof stateSchema>;

export interface BookDelta extends BookDeltaState {
  readonly weights: Float32Array;
  readonly points: ModelPoints;
}

export function architectureOf(units: readonly number[]): Architecture {
  return { type: "fnn", units, months: 1, series: FEATURES.length, outputs: OUTPUTS };
}

export function stackOf(units: readonly number[], maxRows: number): DenseStack {
  return new DenseStack([FEATURES.length, ...units, OUTPUTS], maxRows);
}

export function readBookDelta(proxy: ProxyContents): BookDelta {
  const state = readState(stateSchema, proxy);
  const bytes = proxy.files[WEIGHTS_FILE];
  if (bytes?.length !== 4 * parameterCount(architectureOf(state.units)))
    throw new InputError(`the saved proxy's ${WEIGHTS_FILE} is missing or cut off.`);
  try {
    const points = modelPointsSchema.parse(unpack(Buffer.from(proxy.files[POINTS_FILE])));
    return { ...state, weights: new Float32Array(Uint8Array.from(bytes).buffer), points };
  } catch {
    throw new InputError(`the saved proxy's ${POINTS_FILE} is missing or damaged.`);
  }
}
