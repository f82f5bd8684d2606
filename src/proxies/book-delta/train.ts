// Trains the network on stage one's examples. Its error is the spread of the gain that its hedge would miss.

import { setImmediate } from "node:timers/promises";
import { EXAMPLE, EXAMPLE_WIDTH, EXAMPLES } from "../../hedging/book/examples.js";
import { FEATURES, OUTPUTS } from "../../hedging/book/features.js";
import { columnMoments, range } from "../../math/moments.js";
import { RandomStream } from "../../math/random.js";
import { chunksOf, type RowSource, selectRows, thinned } from "../../math/rows.js";
import { type Architecture, weightBlocks } from "../network/architecture.js";
import { requireBackend } from "../network/backend.js";
import { initialWeights } from "../network/initial-weights.js";
import { Optimizer } from "../network/optimizer.js";
import { selectWasm } from "../network/tfjs.js";
import { learningRateAt } from "../network/train.js";
import type { EpochErrors, ProxyContext } from "../proxy.js";
import type { Split } from "../split.js";
import { stackOf } from "./saved.js";

const BATCH = 512;
const SCHEDULE = { learningRate: 0.01, decay: 0.005 };
/** The steps are reported as so many epochs. */
const EPOCHS = 10;
/** The scenarios whose examples are held in memory. */
const MOST_ROWS = { train: 8000, validation: 250 };
/** No example counts for more than so many times the mean. */
const MOST_WEIGHT = 10;

/** The examples of these scenarios that stand for any money. */
function readExamples(source: RowSource<Float32Array>, rows: Int32Array): Float32Array {
  const examples = new Float32Array(rows.length * EXAMPLES * EXAMPLE_WIDTH);
  let end = 0;
  for (const [chunk] of chunksOf(rows, 256)) {
    const read = selectRows(source, EXAMPLES * EXAMPLE_WIDTH, chunk);
    for (let at = 0; at < read.length; at += EXAMPLE_WIDTH) {
      const example = read.subarray(at, at + EXAMPLE_WIDTH);
      if (!(example[EXAMPLE.weight] > 0) || !example.every(Number.isFinite)) continue;
      examples.set(example, end);
      end += EXAMPLE_WIDTH;
    }
  }
  return examples.subarray(0, end);
}

function rangesOf(examples: Float32Array): [number, number][] {
  return FEATURES.map((_, feature) => {
    let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let at = EXAMPLE.features + feature; at < examples.length; at += EXAMPLE_WIDTH) {
      least = Math.min(least, examples[at]);
      most = Math.max(most, examples[at]);
    }
    return [least, most];
  });
}

/** What standardises the features, and what brings the weighted targets to a mean square of 1. */
interface Scales {
  readonly means: Float64Array;
  readonly factors: Float64Array;
  readonly weight: number;
  readonly target: number;
}

function scalesOf(examples: Float32Array, ranges: readonly [number, number][]): Scales {
  const { mean, sd } = columnMoments(examples, EXAMPLE_WIDTH, range(0, examples.length / EXAMPLE_WIDTH));
  let squares = 0;
  for (let at = EXAMPLE.targets; at < EXAMPLE_WIDTH; at++) squares += mean[at] ** 2 + sd[at] ** 2;
  return {
    means: Float64Array.from(ranges, (_, feature) => mean[EXAMPLE.features + feature]),
    // A feature that never varies teaches nothing, and must not move the outputs when a later book has another value.
    factors: Float64Array.from(ranges, ([least, most], feature) =>
      most > least ? 1 / Math.max(sd[EXAMPLE.features + feature], (most - least) / 20) : 0,
    ),
    weight: 1 / mean[EXAMPLE.weight],
    target: 1 / (Math.sqrt(squares) || 1),
  };
}

/** An output times its gate is held against its label. */
type Batch = Readonly<Record<"features" | "gates" | "labels", Float32Array>>;

function batchOf(examples: Float32Array, rows: Int32Array, { means, factors, ...scales }: Scales): Batch {
  const features = new Float32Array(rows.length * FEATURES.length);
  const [gates, labels] = [new Float32Array(rows.length * OUTPUTS), new Float32Array(rows.length * OUTPUTS)];
  for (let row = 0, next = 0; row < rows.length; row++) {
    const at = rows[row] * EXAMPLE_WIDTH;
    const factor = scales.target * Math.sqrt(Math.min(MOST_WEIGHT, scales.weight * examples[at + EXAMPLE.weight]));
    for (let feature = 0; feature < FEATURES.length; feature++)
      features[next++] = (examples[at + EXAMPLE.features + feature] - means[feature]) * factors[feature];
    for (let output = 0; output < OUTPUTS; output++) {
      gates[row * OUTPUTS + output] = factor * examples[at + EXAMPLE.gates + output];
      labels[row * OUTPUTS + output] = factor * examples[at + EXAMPLE.targets + output];
    }
  }
  return { features, gates, labels };
}

/** Folds the standardising into the first layer, so that the saved model takes the features as they are. */
function onRawFeatures(architecture: Architecture, trained: Float32Array, { means, factors }: Scales): Float32Array {
  const [kernel, bias] = weightBlocks(architecture);
  const weights = trained.slice();
  const units = bias.end - bias.start;
  for (let at = kernel.start; at < kernel.end; at++) {
    const feature = Math.floor(at / units);
    weights[at] *= factors[feature];
    weights[bias.start + (at % units)] -= means[feature] * weights[at];
  }
  return weights;
}

export interface Trained {
  readonly weights: Float32Array;
  readonly ranges: [number, number][] | null;
  readonly history: EpochErrors[];
}

export async function trainOnExamples(
  architecture: Architecture,
  steps: number,
  source: RowSource<Float32Array>,
  split: Split,
  { seed, backend, onProgress }: ProxyContext,
): Promise<Trained> {
  await (backend === "wasm" ? selectWasm() : requireBackend(backend));
  const [examples, held] = (["train", "validation"] as const).map((part) =>
    readExamples(source, thinned(split[part], MOST_ROWS[part])),
  );
  let weights = initialWeights(architecture, seed);
  if (examples.length === 0) return { weights, ranges: null, history: [] };

  const ranges = rangesOf(examples);
  const scales = scalesOf(examples, ranges);
  const stack = stackOf(architecture.units, BATCH);
  const byOutputs = new Float32Array(BATCH * OUTPUTS);
  /** The batch's sum of squared errors. It leaves their derivatives in `byOutputs`. */
  function squaredError({ features, gates, labels }: Batch): number {
    const outputs = stack.forward(features);
    let sum = 0;
    for (let at = 0; at < outputs.length; at++) {
      const error = gates[at] * outputs[at] - labels[at];
      byOutputs[at] = 2 * gates[at] * error;
      sum += error * error;
    }
    return sum;
  }
  function validate(): number {
    const chunks = [...chunksOf(range(0, held.length / EXAMPLE_WIDTH), BATCH)];
    return chunks.reduce(
      (sum, [chunk]) => sum + (squaredError(batchOf(held, chunk, scales)) * EXAMPLE_WIDTH) / held.length,
      0,
    );
  }

  const stream = new RandomStream([seed, "network", "examples"]);
  const [rows, gradient] = [new Int32Array(BATCH), new Float32Array(weights.length)];
  const history: EpochErrors[] = [];
  const optimizer = new Optimizer(architecture, weights, { weightDecay: 0 });
  stack.setWeights(weights);
  try {
    for (let [step, squares, seen] = [1, 0, 0]; step <= steps; step++) {
      for (let at = 0; at < BATCH; at++) rows[at] = stream.uniform() * (examples.length / EXAMPLE_WIDTH);
      squares += squaredError(batchOf(examples, rows, scales));
      stack.backward(byOutputs, gradient);
      seen += BATCH;
      weights = optimizer.step(gradient, BATCH, learningRateAt(SCHEDULE, step / steps));
      stack.setWeights(weights);
      if (step * EPOCHS >= (history.length + 1) * steps) {
        history.push({ epoch: history.length + 1, train: squares / seen, validation: validate() });
        [squares, seen] = [0, 0];
      }
      if (step % 16 > 0) continue;
      onProgress(step / steps, "training");
      await setImmediate();
    }
  } finally {
    optimizer.dispose();
  }
  return { weights: onRawFeatures(architecture, weights, scales), ranges, history };
}
