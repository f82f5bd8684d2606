import { expect, test } from "vitest";
import { DenseStack } from "../../src/kernels/dense.js";
import { RandomStream } from "../../src/math/random.js";
import { selectWasm, tf } from "../../src/proxies/network/tfjs.js";

test.each([
  [[35, 64, 64, 3], 128],
  [[5, 13, 3], 7],
  [[4, 700, 3], 2],
  [[9, 8, 20, 6, 1], 1],
])("a dense stack of %o gives tfjs's outputs and gradient, on %i rows", async (sizes, rows) => {
  await selectWasm();
  const stream = new RandomStream([rows]);
  const draw = (length, scale = 1) => new Float32Array(length).map(() => scale * stream.normal());
  const shapes = sizes.slice(1).flatMap((size, layer) => [[sizes[layer], size], [size]]);
  const blocks = shapes.map((shape) =>
    draw(
      shape.reduce((a, b) => a * b),
      0.3,
    ),
  );
  const [features, byOutputs] = [draw(rows * sizes[0]), draw(rows * sizes.at(-1))];

  const stack = new DenseStack(sizes, 128);
  const weights = Float32Array.from(blocks.flatMap((block) => [...block]));
  const gradient = new Float32Array(weights.length);
  stack.setWeights(weights);
  // A larger call before must leave nothing behind.
  stack.forward(draw(128 * sizes[0]));
  stack.backward(draw(128 * sizes.at(-1)), gradient);
  const outputs = stack.forward(features);
  stack.backward(byOutputs, gradient);

  const [wantedOutputs, wantedGradient] = tf.tidy(() => {
    const apply = (...tensors) =>
      sizes
        .slice(1)
        .reduce(
          (signal, _, layer) =>
            tf.add(tf.matMul(layer > 0 ? tf.relu(signal) : signal, tensors[2 * layer]), tensors[2 * layer + 1]),
          tf.tensor(features, [rows, sizes[0]]),
        );
    const tensors = blocks.map((block, at) => tf.tensor(block, shapes[at]));
    const slopes = tf.grads(apply)(tensors, tf.tensor(byOutputs, [rows, sizes.at(-1)]));
    return [[...apply(...tensors).dataSync()], slopes.flatMap((slope) => [...slope.dataSync()])];
  });
  for (const [found, wanted] of [
    [outputs, wantedOutputs],
    [gradient, wantedGradient],
  ]) {
    expect(found).toHaveLength(wanted.length);
    const worst = Math.max(...wanted.map((value, at) => Math.abs(value - found[at])));
    expect(worst).toBeLessThan(1e-5 * Math.max(...wanted.map(Math.abs)));
  }
});
