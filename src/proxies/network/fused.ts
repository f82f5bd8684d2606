// A network as tfjs operations on its flat weights, with the recurrent layers as one operation in the SIMD kernel.
import type { GradSaveFunc, Tensor } from "@tensorflow/tfjs-core";
import { RecurrentStack } from "../../kernels/recurrent.js";
import { type Dropout, dropoutMask } from "../../kernels/recurrent-dropout.js";
import { type Architecture, featureCount, weightBlocks } from "./architecture.js";
import type { Batch } from "./engine.js";
import { byMonth, tf, tidyValues, valuesOf } from "./tfjs.js";

export interface FusedNetwork {
  outputs(weights: Float32Array, features: Float32Array): Float32Array;
  /** Writes the gradient of the batch's sum of squared errors to `gradient`, and returns that sum. */
  writeGradient(weights: Float32Array, batch: Batch, gradient: Float32Array): number;
}

/** A matrix product. Its stock gradient asks the wasm backend for transposed products, which are eight times slower. */
function multiply(inputs: Tensor, kernel: Tensor, inputsAreData: boolean): Tensor {
  const product = tf.customGrad((...args) => {
    (args.at(-1) as GradSaveFunc)([inputs, kernel]);
    return {
      value: tf.matMul(inputs, kernel),
      gradFunc: (byValue: Tensor, [left, right]: Tensor[]): Tensor[] => {
        const byKernel = tf.matMul(tf.transpose(left), byValue);
        if (inputsAreData) return [byKernel];
        // The backend repacks the right factor of every product, so that should be the small one.
        return [byKernel, tf.transpose(tf.matMul(right, tf.transpose(byValue)))];
      },
    };
  });
  return inputsAreData ? product(kernel) : product(kernel, inputs);
}

/** The stack's flattened outputs. It remembers one pass, so the gradient must be taken before it runs again. */
function recur(stack: RecurrentStack, weights: Tensor, features: Float32Array, dropout?: Dropout): Tensor {
  return tf.customGrad(() => {
    const outputs = stack.forward(valuesOf(weights), features, dropout);
    return {
      value: tf.tensor(outputs, [outputs.length / stack.width, stack.width]),
      gradFunc: (byOutputs: Tensor) => tf.tensor(stack.backward(valuesOf(byOutputs))),
    };
  })(weights);
}

/** `maxRows` is the most scenarios that one call will bring. */
export function fusedNetwork(architecture: Architecture, maxRows: number): FusedNetwork {
  const { type, units, months, series = 1 } = architecture;
  const isPooled = architecture.head === "sum";
  const stack = type === "fnn" ? undefined : new RecurrentStack(type, units, months, maxRows, { series, isPooled });
  const dense = weightBlocks(architecture).filter(({ layer }) => layer === "dense");
  const parts = stack ? [{ shape: [stack.weightCount], start: 0, end: stack.weightCount }, ...dense] : dense;

  const split = (weights: Float32Array): Tensor[] =>
    parts.map(({ shape, start, end }) => tf.tensor(weights.subarray(start, end), shape));

  const apply = (tensors: Tensor[], features: Float32Array, dropout?: Dropout): Tensor => {
    const rows = features.length / featureCount(architecture);
    const head = tensors.slice(-dense.length);
    const isMonthly = isPooled && !stack;
    let signal: Tensor;
    if (stack) signal = recur(stack, tensors[0], features, dropout);
    else if (isMonthly) signal = tf.reshape(byMonth(features, series, months), [rows * months, series]);
    else signal = tf.tensor(features, [rows, series * months]);
    for (let layer = 0; 2 * layer < head.length; layer++) {
      signal = tf.add(multiply(signal, head[2 * layer], !stack && layer === 0), head[2 * layer + 1]);
      if (2 * layer + 2 === head.length) break;
      signal = tf.relu(signal);
      if (dropout?.rate && !stack)
        signal = tf.mul(signal, tf.tensor(dropoutMask(dropout, layer, signal.size / rows), signal.shape));
    }
    if (isMonthly) return tf.div(tf.sum(tf.reshape(signal, [rows, months]), 1, true), months);
    return signal;
  };

  return {
    outputs: (weights, features) => tidyValues(() => apply(split(weights), features)),
    writeGradient: (weights, { features, labels, dropout }, gradient) =>
      tf.tidy(() => {
        const targets = tf.tensor(labels, [labels.length, 1]);
        const squaredError = (...tensors: Tensor[]): Tensor =>
          tf.sum(tf.square(tf.sub(apply(tensors, features, dropout), targets)));
        const { value, grads } = tf.valueAndGrads(squaredError)(split(weights));
        for (const [index, { start }] of parts.entries()) gradient.set(valuesOf(grads[index]), start);
        return valuesOf(value)[0];
      }),
  };
}
