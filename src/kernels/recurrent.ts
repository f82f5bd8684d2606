import { loadKernel } from "./load.js";
import type { Dropout } from "./recurrent-dropout.js";

export type Cell = "rnn" | "lstm";

/** Weighted sums that a unit takes each month. */
export const GATES: Readonly<Record<Cell, number>> = { rnn: 1, lstm: 4 };

/** Scenarios that the kernel takes through a sequence together. */
const GROUP = 8;

interface Kernel {
  reserve(bytes: number): number;
  poolMonths(): void;
  addLayer(gates: number, inputs: number, units: number, months: number, groups: number): void;
  forward(
    weights: number,
    features: number,
    keys: number,
    rate: number,
    groups: number,
    remember: boolean,
    outputs: number,
  ): void;
  backward(outputGradient: number, keys: number, rate: number, groups: number, weightGradient: number): void;
}

/** Recurrent layers that return sequences, with dropout after each, in the SIMD kernel. */
export class RecurrentStack {
  /** Each layer's input kernel, recurrent kernel and bias, in the stock layers' order and layout. */
  readonly weightCount: number;
  /** Outputs per scenario: the top layer's units, month by month or pooled. */
  readonly width: number;
  private readonly featureCount: number;
  private readonly kernel = loadKernel<Kernel>("recurrent");
  private readonly weights: Float32Array;
  private readonly features: Float32Array;
  private readonly keys: Int32Array;
  private readonly outputs: Float32Array;
  /** The dropout rate of the last pass. */
  private rate = 0;

  /**
   * `maxRows` is the most scenarios that one call will bring. A row of features holds the months of each of `series`
   * in turn. `isPooled` makes the outputs each unit's mean over the months.
   */
  constructor(
    cell: Cell,
    units: readonly number[],
    months: number,
    maxRows: number,
    { series = 1, isPooled = false } = {},
  ) {
    const { kernel } = this;
    const groups = Math.ceil(maxRows / GROUP);
    const inputs = [series, ...units];
    for (const [layer, size] of units.entries()) kernel.addLayer(GATES[cell], inputs[layer], size, months, groups);
    if (isPooled) kernel.poolMonths();
    this.featureCount = series * months;
    this.weightCount = units.reduce((sum, size, layer) => sum + (inputs[layer] + size + 1) * GATES[cell] * size, 0);
    this.width = (isPooled ? 1 : months) * inputs[units.length];

    const rows = groups * GROUP;
    const lengths = [this.weightCount, rows * this.featureCount, rows, rows * this.width];
    // Growing the memory detaches its views, so they are made once everything is reserved.
    const starts = lengths.map((length) => kernel.reserve(length * 4) >>> 0);
    const { buffer } = kernel.memory;
    this.weights = new Float32Array(buffer, starts[0], lengths[0]);
    this.features = new Float32Array(buffer, starts[1], lengths[1]);
    this.keys = new Int32Array(buffer, starts[2], lengths[2]);
    this.outputs = new Float32Array(buffer, starts[3], lengths[3]);
  }

  /**
   * The outputs for rows of features, as a view that the next call overwrites. A pass with `dropout`, at any rate, is
   * a training pass, which `backward` may follow.
   */
  forward(weights: Float32Array, features: Float32Array, dropout?: Dropout): Float32Array {
    const rows = features.length / this.featureCount;
    this.weights.set(weights);
    this.features.set(features);
    this.features.fill(0, features.length);
    if (dropout) this.keys.set(dropout.keys);
    this.rate = dropout?.rate ?? 0;
    this.kernel.forward(
      this.weights.byteOffset,
      this.features.byteOffset,
      this.keys.byteOffset,
      this.rate,
      Math.ceil(rows / GROUP),
      dropout !== undefined,
      this.outputs.byteOffset,
    );
    return this.outputs.subarray(0, rows * this.width);
  }

  /** The gradient of the last pass's weights, given that of its outputs, as a view that the next call overwrites. */
  backward(outputGradient: Float32Array): Float32Array {
    this.outputs.set(outputGradient);
    // The lanes that fill up the last group must add nothing.
    this.outputs.fill(0, outputGradient.length);
    const groups = Math.ceil(outputGradient.length / this.width / GROUP);
    this.kernel.backward(this.outputs.byteOffset, this.keys.byteOffset, this.rate, groups, this.weights.byteOffset);
    return this.weights;
  }
}
