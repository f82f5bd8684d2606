import type { Tensor, Variable } from "@tensorflow/tfjs-core";
import { type Architecture, weightBlocks } from "./architecture.js";
import type { NetworkSettings } from "./schema.js";
import { tf, tidyValues, valuesOf } from "./tfjs.js";

/** The longest gradient of a mean squared error that a step follows. Longer ones are cut to this length. */
const GRADIENT_LIMIT = 1;

/**
 * A dense layer with more inputs than this takes steps that are smaller in proportion. Adam moves every weight by about
 * the learning rate, and so many moves in one direction can switch a ReLU off for good.
 */
const FULL_PACE_INPUTS = 240;

type Decays = Pick<NetworkSettings, "weightDecay" | "recurrentDecay">;

export interface OptimizerState {
  readonly steps: number;
  readonly position: Float32Array;
  readonly moments: readonly [Float32Array, Float32Array];
}

/**
 * tfjs's Adam with a learning rate for each step, clipped gradients and decoupled weight decay. All the weights are one
 * variable, because the other threads wait while this runs and tfjs has a fixed cost for each.
 */
export class Optimizer extends tf.AdamOptimizer {
  /** Each weight's share of the learning rate. */
  private readonly pace: Tensor;
  /** Each weight's decay. */
  private readonly shrinkage: Tensor;
  /** What Adam moves: the weights divided by their pace. */
  private readonly position: Variable;

  constructor(architecture: Architecture, weights: Float32Array, { weightDecay, recurrentDecay = 0 }: Decays) {
    super(0, 0.9, 0.999, 1e-7);
    const pace = new Float32Array(weights.length).fill(1);
    const shrinkage = new Float32Array(weights.length);
    const blocks = weightBlocks(architecture);
    for (const { layer, role, shape, start, end } of blocks) {
      if (role === "bias") continue;
      if (layer === "dense") pace.fill(Math.min(1, FULL_PACE_INPUTS / shape[0]), start, end);
      shrinkage.fill(layer === "dense" ? weightDecay : recurrentDecay, start, end);
    }
    if (architecture.head === "sum") {
      // The last layer reads means over the months, which vary far less than one month's outputs do.
      const { start, end } = blocks[blocks.length - 2];
      pace.fill(Math.sqrt(architecture.months), start, end);
    }
    this.pace = tf.tensor(pace);
    this.shrinkage = tf.tensor(shrinkage);
    this.position = tf.tidy(() => tf.variable(tf.div(tf.tensor(weights), this.pace)));
  }

  /** Takes a step, given the gradient summed over `rows` scenarios, and returns the new weights. */
  step(summedGradient: Float32Array, rows: number, learningRate: number): Float32Array {
    const { position } = this;
    this.learningRate = learningRate;
    let squares = 0;
    for (let index = 0; index < summedGradient.length; index++) squares += summedGradient[index] ** 2;
    const scale = Math.min(1 / rows, GRADIENT_LIMIT / Math.sqrt(squares));
    return tidyValues(() => {
      position.assign(tf.sub(position, tf.mul(position, tf.mul(this.shrinkage, learningRate))));
      // Adam ignores the scale of each weight's gradient, so the weights' own gradient serves for the position.
      this.applyGradients([{ name: position.name, tensor: tf.mul(tf.tensor(summedGradient), scale) }]);
      return tf.mul(position, this.pace);
    });
  }

  async save(): Promise<OptimizerState> {
    const [{ tensor: counter }, ...moments] = await this.getWeights();
    counter.dispose();
    const [first, second] = moments.map(({ tensor }) => valuesOf(tensor));
    return { steps: this.iterations, position: valuesOf(this.position), moments: [first, second] };
  }

  /** For an optimizer that has taken no step. */
  async restore({ steps, position, moments }: OptimizerState): Promise<void> {
    tf.tidy(() => void this.position.assign(tf.tensor(position)));
    const tensors = [tf.scalar(steps, "int32"), ...moments.map((values) => tf.tensor(values))];
    await this.setWeights(tensors.map((tensor, at) => ({ name: `${this.position.name}/${at}`, tensor })));
    tf.dispose(tensors);
  }

  override dispose(): void {
    super.dispose();
    tf.dispose([this.position, this.pace, this.shrinkage]);
  }
}
