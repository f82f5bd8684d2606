// Dense layers with ReLUs between them, forwards and backwards. Its plain twin is tfjs's own model of the same weights.
import { loadKernel } from "./load.js";

interface Functions {
  readonly START: WebAssembly.Global;
  multiply(
    left: number,
    down: number,
    across: number,
    right: number,
    bias: number,
    least: number,
    out: number,
    rows: number,
    depth: number,
    columns: number,
    terms: number,
  ): void;
  passActive(slopes: number, outputs: number, count: number): void;
  sumRows(matrix: number, out: number, rows: number, columns: number): void;
}

const PAGE = 65_536;
/** The floats in each of the terms that a product lists. */
const TERM = 5;
const LINEAR = Number.NEGATIVE_INFINITY;
/** Sizes are padded with zeros to whole tiles. */
const padded = (size: number): number => 8 * Math.ceil(size / 8);

/** Each place is in floats. */
interface Layer {
  readonly inputs: number;
  readonly units: number;
  readonly kernel: number;
  readonly transposed: number;
  readonly bias: number;
  readonly outputs: number;
  readonly slopes: number;
}

export class DenseStack {
  private readonly wasm = loadKernel<Functions>("dense");
  private readonly floats: Float32Array;
  private readonly layers: Layer[];
  private readonly at: Record<"features" | "zeros" | "sums" | "terms", number>;
  private rows = 0;

  /** `sizes` are the features, each hidden layer's units, and the outputs. `maxRows` is the most that one call brings. */
  constructor(
    private readonly sizes: readonly number[],
    maxRows: number,
  ) {
    const { memory } = this.wasm;
    let end = this.wasm.START.value / 4;
    function take(length: number): number {
      end += padded(length);
      return end - padded(length);
    }
    const [rows, widest] = [padded(maxRows), padded(Math.max(...sizes))];
    this.at = {
      features: take((rows + 1) * widest),
      zeros: take(widest),
      sums: take(widest * widest),
      terms: take(TERM * Math.max(rows, widest)),
    };
    this.layers = sizes.slice(1).map((size, below) => {
      const [inputs, units] = [below > 0 ? padded(sizes[below]) : sizes[0], padded(size)];
      const [kernel, transposed, bias] = [take(inputs * units), take(inputs * units), take(units)];
      return { inputs, units, kernel, transposed, bias, outputs: take(rows * units), slopes: take(rows * units) };
    });
    const lacking = 4 * end - memory.buffer.byteLength;
    if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE));
    this.floats = new Float32Array(memory.buffer);
  }

  /** Each layer's kernel, by input and then unit, and its bias. */
  setWeights(weights: Float32Array): void {
    const { floats, sizes } = this;
    let next = 0;
    this.layers.forEach(({ inputs, units, kernel, transposed, bias }, layer) => {
      for (let input = 0; input < sizes[layer]; input++) {
        for (let unit = 0; unit < sizes[layer + 1]; unit++)
          floats[kernel + input * units + unit] = floats[transposed + unit * inputs + input] = weights[next++];
      }
      for (let unit = 0; unit < sizes[layer + 1]; unit++) floats[bias + unit] = weights[next++];
    });
  }

  /** The outputs of each row of features. */
  forward(features: Float32Array): Float32Array {
    const { floats, layers, sizes, wasm } = this;
    this.rows = features.length / sizes[0];
    floats.set(features, this.at.features);
    let signal = this.at.features;
    for (const [layer, { inputs, units, kernel, bias, outputs }] of layers.entries()) {
      const least = layer < layers.length - 1 ? 0 : LINEAR;
      wasm.multiply(
        4 * signal,
        4 * inputs,
        4,
        4 * kernel,
        4 * bias,
        least,
        4 * outputs,
        this.rows,
        inputs,
        units,
        4 * this.at.terms,
      );
      signal = outputs;
    }
    const width = sizes[layers.length];
    const results = new Float32Array(this.rows * width);
    for (let row = 0, next = 0; row < this.rows; row++, signal += padded(width))
      for (let output = 0; output < width; output++) results[next++] = floats[signal + output];
    return results;
  }

  /** Given the derivatives by the latest outputs, writes those by the weights. */
  backward(byOutputs: Float32Array, gradient: Float32Array): void {
    const { floats, layers, sizes, wasm, rows } = this;
    const { features, zeros, sums, terms } = this.at;
    const width = sizes[layers.length];
    for (let at = 0; at < byOutputs.length; at++)
      floats[layers[layers.length - 1].slopes + Math.floor(at / width) * padded(width) + (at % width)] = byOutputs[at];
    for (let layer = layers.length - 1, end = gradient.length; layer >= 0; layer--) {
      const { inputs, units, transposed, slopes } = layers[layer];
      const below = layers[layer - 1];
      const size = sizes[layer + 1];
      function takeRow(row: number): void {
        end -= size;
        gradient.set(floats.subarray(sums + row * units, sums + row * units + size), end);
      }
      wasm.sumRows(4 * slopes, 4 * sums, rows, units);
      takeRow(0);
      wasm.multiply(
        4 * (below?.outputs ?? features),
        4,
        4 * inputs,
        4 * slopes,
        4 * zeros,
        LINEAR,
        4 * sums,
        inputs,
        rows,
        units,
        4 * terms,
      );
      for (let input = sizes[layer] - 1; input >= 0; input--) takeRow(input);
      if (!below) return;
      wasm.multiply(
        4 * slopes,
        4 * units,
        4,
        4 * transposed,
        4 * zeros,
        LINEAR,
        4 * below.slopes,
        rows,
        units,
        inputs,
        4 * terms,
      );
      wasm.passActive(4 * below.slopes, 4 * below.outputs, rows * inputs);
    }
  }
}
