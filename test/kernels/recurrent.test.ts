import type { Scalar, Tensor, Variable } from "@tensorflow/tfjs-core";
import { beforeAll, expect, test } from "vitest";
import { type Cell, RecurrentStack } from "../../src/kernels/recurrent.js";
import { type Dropout, dropoutMask } from "../../src/kernels/recurrent-dropout.js";
import { RandomStream } from "../../src/math/random.js";
import { selectWasm, tf, valuesOf } from "../../src/proxies/network/tfjs.js";

beforeAll(selectWasm);

function normals(stream: RandomStream, length: number, sd = 1): Float32Array {
  return Float32Array.from({ length }, () => sd * stream.normal());
}

function keysOf(stream: RandomStream, length: number): Int32Array {
  return Int32Array.from({ length }, () => stream.uniform() * 2 ** 32);
}

/** The largest difference, as a share of the largest expected value. */
function gap(actual: Float32Array, expected: ArrayLike<number>): number {
  expect(actual.length).toBe(expected.length);
  const values = Array.from(expected);
  const largest = (sizes: number[]): number => sizes.reduce((most, size) => Math.max(most, Math.abs(size)), 0);
  return largest(values.map((value, index) => value - actual[index])) / largest(values);
}

/** Outputs of stock layers with random weights, and the gradient of their inner product with `direction`. */
function stockPass(cell: Cell, units: number[], features: Float32Array, direction: Float32Array, dropout: Dropout) {
  const stream = new RandomStream(["stock weights"]);
  const rows = dropout.keys.length;
  const months = features.length / rows;
  const layers = units.map((size, index) => {
    const common = { units: size, returnSequences: true, recurrentInitializer: "zeros" } as const;
    const layer =
      cell === "rnn" ? tf.layers.simpleRNN(common) : tf.layers.lstm({ ...common, recurrentActivation: "sigmoid" });
    layer.apply(tf.input({ shape: [months, units[index - 1] ?? 1] }));
    const sd = 0.7 / Math.sqrt(size);
    layer.setWeights(layer.getWeights().map(({ size, shape }) => tf.tensor(normals(stream, size, sd), shape)));
    return layer;
  });
  const apply = (): Tensor =>
    layers.reduce(
      (inputs, layer, index) => {
        const outputs = layer.apply(inputs) as Tensor;
        return tf.mul(outputs, tf.tensor(dropoutMask(dropout, index, outputs.size / rows), outputs.shape));
      },
      tf.tensor(features, [rows, months, 1]),
    );
  const variables = layers.flatMap((layer) => layer.getWeights() as Variable[]);
  const { grads } = tf.variableGrads((): Scalar => tf.sum(tf.mul(tf.reshape(apply(), [-1]), direction)), variables);
  return {
    weights: Float32Array.from(variables.flatMap((variable) => [...valuesOf(variable)])),
    outputs: valuesOf(apply()),
    gradient: variables.flatMap(({ name }) => [...valuesOf(grads[name])]),
  };
}

const shapes = [
  { units: [32, 4], months: 50, rows: 16, rate: 0.1 },
  { units: [128, 16], months: 3, rows: 9, rate: 0 },
  { units: [7, 3, 2], months: 25, rows: 13, rate: 0.3 },
  { units: [5], months: 1, rows: 3, rate: 0 },
  { units: [1, 1], months: 24, rows: 1, rate: 0 },
];

test.each(shapes.flatMap((shape) => (["rnn", "lstm"] as const).map((cell) => ({ cell, ...shape }))))(
  "the $cell kernel's outputs and gradients match the stock layers' for units $units and $months months",
  ({ cell, units, months, rows, rate }) => {
    const stream = new RandomStream(["inputs"]);
    const stack = new RecurrentStack(cell, units, months, 24);
    const features = normals(stream, rows * months);
    const direction = normals(stream, rows * stack.width);
    const dropout = { rate, keys: keysOf(stream, rows) };
    const stock = stockPass(cell, units, features, direction, dropout);

    // An earlier, larger pass must leave nothing behind.
    stack.forward(stock.weights, normals(stream, 24 * months), { rate: 0.5, keys: keysOf(stream, 24) });
    stack.backward(normals(stream, 24 * stack.width));

    expect(gap(stack.forward(stock.weights, features, dropout), stock.outputs)).toBeLessThan(1e-5);
    expect(gap(stack.backward(direction), stock.gradient)).toBeLessThan(1e-5);
  },
);

test("the kernel's tanh is within a few roundings of Math.tanh, however large its argument", () => {
  const features = Float32Array.from({ length: 4001 }, (_, index) => Math.sinh((index - 2000) / 200) / 50);
  features.set([-1e30, 1e30]);
  const outputs = new RecurrentStack("rnn", [1], features.length, 1).forward(Float32Array.of(1, 0, 0), features);
  expect(gap(outputs, Array.from(features, Math.tanh))).toBeLessThan(5e-7);
});

test("dropout drops its share of outputs, independently between neighbours, layers and scenarios", () => {
  const [rows, width, rate] = [200, 1000, 0.1];
  const dropout = { rate, keys: keysOf(new RandomStream(["keys"]), rows) };
  const [first, second] = [0, 1].map((layer) => dropoutMask(dropout, layer, width));
  const expectShare = (holds: (index: number) => boolean, chance: number): void => {
    const share = first.filter((_, index) => holds(index)).length / first.length;
    expect(Math.abs(share - chance)).toBeLessThan(4 * Math.sqrt(chance / first.length));
  };
  expectShare((index) => first[index] === 0, rate);
  expectShare((index) => first[index] === 0 && second[index] === 0, rate ** 2);
  for (const lag of [1, 32, width])
    expectShare((index) => first[index] === 0 && first.at(index - lag) === 0, rate ** 2);
  expect(new Set(first)).toEqual(new Set([0, Math.fround(1 / 0.9)]));
});
