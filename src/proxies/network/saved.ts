// A fitted network as plain data, and the checks on one that comes back from disk.
import { z } from "zod";
import { InputError } from "../../input/error.js";
import { digest } from "../../io/checksum.js";
import type { ProxyContents } from "../proxy.js";
import { inputsIn, type Scaling, scalingSchema } from "../scaling.js";
import { type Architecture, featureCount, type NetworkType, parameterCount, weightBlocks } from "./architecture.js";
import { unitsField } from "./schema.js";

export const MODEL_FILE = "model.json";
export const WEIGHTS_FILE = "weights.bin";

export interface Network {
  readonly architecture: Architecture;
  readonly scaling: Scaling;
  readonly weights: Float32Array;
}

const stateSchema = z.object({
  architecture: z.object({
    type: z.enum(["fnn", "rnn", "lstm"]),
    units: unitsField("fnn"),
    months: z.int().positive(),
    series: z.int().positive().optional(),
    head: z.literal("sum").optional(),
  }),
  scaling: scalingSchema,
  weightsSha256: z.string(),
});

const modelSchema = z.object({
  modelTopology: z.object({ class_name: z.literal("Sequential") }),
  weightsManifest: z.tuple([z.object({ weights: z.array(z.object({ shape: z.array(z.number()) })) })]),
});

export function networkContents({ architecture, scaling }: Network, files: ProxyContents["files"]): ProxyContents {
  return { state: { architecture, scaling, weightsSha256: digest(files[WEIGHTS_FILE]) }, files };
}

/** The shapes of the weights that a model file lists, or undefined if it is no such file. */
function listedShapes(bytes: Uint8Array): number[][] | undefined {
  try {
    const model = modelSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
    return model.weightsManifest[0].weights.map(({ shape }) => shape);
  } catch {
    return undefined;
  }
}

/** Reads a saved network, which must be of the given type and take scenarios of the given length. */
export function readNetwork({ state, files }: ProxyContents, type: NetworkType, months: number): Network {
  const damaged = (fault: string): InputError =>
    new InputError(`the saved ${type} is damaged: ${fault}. Train it again, or restore its folder.`);

  const parsed = stateSchema.safeParse(state);
  if (!parsed.success) throw damaged(`its ${parsed.error.issues[0].path.join(".") || "state"} is missing or not valid`);
  const { architecture, scaling, weightsSha256 } = parsed.data;
  if (architecture.type !== type) {
    throw new InputError(`the saved network has another architecture: its type is ${architecture.type}, not ${type}.`);
  }
  const sizes = [scaling.featureMean.length, scaling.featureSd.length, inputsIn(scaling).length * architecture.months];
  if (sizes.some((size) => size !== featureCount(architecture))) {
    throw damaged(`its scaling does not cover ${architecture.months} months`);
  }

  for (const name of [MODEL_FILE, WEIGHTS_FILE]) if (!files[name]) throw damaged(`${name} is missing`);
  const shapes = weightBlocks(architecture).map(({ shape }) => shape);
  if (JSON.stringify(listedShapes(files[MODEL_FILE])) !== JSON.stringify(shapes)) {
    throw damaged(`${MODEL_FILE} does not describe it`);
  }
  const bytes = files[WEIGHTS_FILE];
  const expected = 4 * parameterCount(architecture);
  if (bytes.length !== expected) throw damaged(`${WEIGHTS_FILE} has ${bytes.length} bytes instead of ${expected}`);
  if (digest(bytes) !== weightsSha256) throw damaged(`${WEIGHTS_FILE} has changed since it was saved`);

  if (architecture.months !== months) {
    throw new InputError(
      `the saved ${type} takes scenarios of ${architecture.months} months, but these have ${months}. Train a new one.`,
    );
  }
  // The copy starts on a multiple of four bytes, which a file's buffer need not.
  return { architecture, scaling, weights: new Float32Array(Uint8Array.from(bytes).buffer) };
}
