// The one place that loads tfjs. It is required and not imported, because Node would first scan its megabytes of
// CommonJS for export names.

import { createRequire } from "node:module";
import type * as Tfjs from "@tensorflow/tfjs-core";
import type * as Layers from "@tensorflow/tfjs-layers";
import { ADDRESS_SPACE_ADVICE } from "../../kernels/load.js";

const require = createRequire(import.meta.url);

/**
 * The core and the layers, which also register the core's gradients. Tensors have no chained operations without the
 * union package, whatever their types say: write `tf.add(a, b)`, not `a.add(b)`.
 */
export const tf: typeof Tfjs & typeof Layers = {
  ...require("@tensorflow/tfjs-core"),
  ...require("@tensorflow/tfjs-layers"),
};
require("@tensorflow/tfjs-backend-wasm");

const FATAL_EVENTS = ["uncaughtException", "unhandledRejection"];

/** Makes WebAssembly the backend of tfjs on this thread. */
export async function selectWasm(): Promise<void> {
  if (tf.getBackend() === "wasm" && tf.findBackend("wasm")) return;
  // The backend's loader adds handlers that would rethrow every error of the whole process from inside itself.
  const emitter: NodeJS.EventEmitter = process;
  const before = FATAL_EVENTS.map((event) => emitter.listeners(event));
  const started = await tf.setBackend("wasm");
  for (const [index, event] of FATAL_EVENTS.entries()) {
    const added = emitter.listeners(event).filter((listener) => !before[index].includes(listener));
    for (const listener of added) emitter.off(event, listener as () => void);
  }
  if (!started) throw new Error(`the WebAssembly backend of tfjs did not start. ${ADDRESS_SPACE_ADVICE}`);
}

/** Rows that hold the months of each series in turn, as a tensor of [row, month, series]. */
export function byMonth(features: Float32Array, series: number, months: number): Tfjs.Tensor {
  return tf.transpose(tf.tensor(features, [features.length / (series * months), series, months]), [0, 2, 1]);
}

/** A tensor's values, in an array of their own. */
export function valuesOf(tensor: Tfjs.Tensor): Float32Array {
  return tensor.dataSync<"float32">();
}

/** The values of the tensor that `compute` makes. Returned from `tf.tidy` itself, each would be searched for tensors. */
export function tidyValues(compute: () => Tfjs.Tensor): Float32Array {
  const tensor = tf.tidy(compute);
  const values = valuesOf(tensor);
  tensor.dispose();
  return values;
}
