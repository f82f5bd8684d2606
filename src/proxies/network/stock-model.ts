// A network as a tfjs layers model of stock layers only.
import type { io } from "@tensorflow/tfjs-core";
import type { LayersModel, layers } from "@tensorflow/tfjs-layers";
import { type Architecture, HEAD_UNITS, readsMonths, weightBlocks } from "./architecture.js";
import { MODEL_FILE, WEIGHTS_FILE } from "./saved.js";
import { tf } from "./tfjs.js";

/** The weights are set afterwards, and tfjs's own orthogonal initialiser is slow and prints warnings. */
const BLANK = { kernelInitializer: "zeros", recurrentInitializer: "zeros" } as const;

function hiddenLayer({ type }: Architecture, units: number, name: string, inputShape?: number[]): layers.Layer {
  const common = { ...BLANK, units, name, inputShape };
  if (type === "fnn") return tf.layers.dense({ ...common, activation: "relu" });
  if (type === "rnn") return tf.layers.simpleRNN({ ...common, returnSequences: true });
  return tf.layers.lstm({ ...common, returnSequences: true, recurrentActivation: "sigmoid" });
}

/** The caller disposes of the model. Every layer is named, or the saved file would depend on what was built before. */
export function stockModel(architecture: Architecture, dropout: number): LayersModel {
  const { type, units, months, series = 1, head, outputs = 1 } = architecture;
  const model = tf.sequential({ name: type });
  const inputShape = readsMonths(architecture) ? [months, series] : [series * months];
  for (const [index, size] of units.entries()) {
    model.add(hiddenLayer(architecture, size, `hidden_${index + 1}`, index === 0 ? inputShape : undefined));
    model.add(tf.layers.dropout({ rate: dropout, name: `dropout_${index + 1}` }));
  }
  if (head === "sum") model.add(tf.layers.globalAveragePooling1d({ name: "months" }));
  else if (type !== "fnn") {
    model.add(tf.layers.flatten({ name: "flatten" }));
    model.add(tf.layers.dense({ ...BLANK, units: HEAD_UNITS, activation: "relu", name: "head" }));
  }
  model.add(tf.layers.dense({ ...BLANK, units: outputs, name: outputs > 1 ? "outputs" : "loss" }));
  return model;
}

export function setWeights(model: LayersModel, architecture: Architecture, weights: Float32Array): void {
  tf.tidy(() => {
    const blocks = weightBlocks(architecture);
    model.setWeights(blocks.map(({ shape, start, end }) => tf.tensor(weights.slice(start, end), shape)));
  });
}

/** The two files of tfjs's model format. */
export async function modelFiles(
  architecture: Architecture,
  dropout: number,
  weights: Float32Array,
): Promise<Record<string, Uint8Array>> {
  const files: Record<string, Uint8Array> = {};
  const keep = async (artifacts: io.ModelArtifacts): Promise<io.SaveResult> => {
    const { format, generatedBy, modelTopology, weightSpecs, weightData } = artifacts;
    const weightsManifest = [{ paths: [WEIGHTS_FILE], weights: weightSpecs }];
    const text = JSON.stringify({ format, generatedBy, convertedBy: null, modelTopology, weightsManifest });
    files[MODEL_FILE] = new TextEncoder().encode(`${text}\n`);
    files[WEIGHTS_FILE] = new Uint8Array(tf.io.CompositeArrayBuffer.join(weightData));
    return { modelArtifactsInfo: tf.io.getModelArtifactsInfoForJSON(artifacts) };
  };
  const model = stockModel(architecture, dropout);
  try {
    setWeights(model, architecture, weights);
    await model.save(tf.io.withSaveHandler(keep));
  } finally {
    model.dispose();
  }
  return files;
}
