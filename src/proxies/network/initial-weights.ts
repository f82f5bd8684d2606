import { GATES } from "../../kernels/recurrent.js";
import { RandomStream } from "../../math/random.js";
import { type Architecture, parameterCount, weightBlocks } from "./architecture.js";

/** In months. Without gates, a longer memory is too sensitive to its weight for Adam's steps. */
const LONGEST_AVERAGE = 30;

/** Glorot's uniform draws, which keep the size of signals steady in both directions. */
function fillGlorot(block: Float32Array, [inputs, outputs]: number[], stream: RandomStream): void {
  const limit = Math.sqrt(6 / (inputs + outputs));
  for (let index = 0; index < block.length; index++) block[index] = limit * (2 * stream.uniform() - 1);
}

/** Random orthogonal rows of length `gain`, by Gram-Schmidt, so that the state does not explode over the months. */
function fillOrthogonal(block: Float32Array, [rows, columns]: number[], gain: number, stream: RandomStream): void {
  for (let row = 0; row < rows; row++) {
    const vector = Float64Array.from({ length: columns }, () => stream.normal());
    for (let start = 0; start < row * columns; start += columns) {
      let overlap = 0;
      for (let column = 0; column < columns; column++) overlap += vector[column] * block[start + column];
      for (let column = 0; column < columns; column++) vector[column] -= overlap * block[start + column];
    }
    const length = Math.hypot(...vector);
    for (let column = 0; column < columns; column++) block[row * columns + column] = vector[column] / length;
  }
  for (let index = 0; index < block.length; index++) block[index] *= gain;
}

/** Spreads an LSTM layer's memories evenly on a log scale, from two months to the whole term. */
function spreadGates(bias: Float32Array, months: number): void {
  const units = bias.length / GATES.lstm;
  for (let unit = 0; unit < units; unit++) {
    const forget = (Math.log(months) * (unit + 0.5)) / units;
    bias[units + unit] = forget;
    // A cell that keeps more takes in less, so that its sum of returns stays in tanh's range.
    bias[unit] = -forget / 2;
  }
}

/** Makes an RNN layer's units moving averages of the inputs, over spans from one month to `LONGEST_AVERAGE`. */
function spreadAverages([kernel, recurrent, bias]: Float32Array[], stream: RandomStream): void {
  const units = bias.length;
  const series = kernel.length / units;
  recurrent.fill(0);
  for (let unit = 0; unit < units; unit++) {
    const leak = LONGEST_AVERAGE ** (-unit / Math.max(1, units - 1));
    recurrent[unit * units + unit] = 1 - leak;
    for (let input = 0; input < series; input++) {
      const direction = series > 1 ? stream.normal() / Math.sqrt(series) : unit % 2 === 0 ? -1 : 1;
      kernel[input * units + unit] = 0.5 * direction * leak ** 0.75;
    }
    // tanh is odd, so a unit can only tell large moves from small ones if it starts off centre.
    bias[unit] = 0.7 * leak * stream.normal();
  }
}

/**
 * The loss turns on the fund's level, which sums years of returns, so the first recurrent layer starts with long
 * memories instead of having to find them. The output layer starts at zero: a new network predicts the mean label.
 */
export function initialWeights(architecture: Architecture, seed: number): Float32Array {
  const { type, months } = architecture;
  const stream = new RandomStream([seed, "network", "weights"]);
  const weights = new Float32Array(parameterCount(architecture));
  const blocks = weightBlocks(architecture).slice(0, -2);
  const views = blocks.map(({ start, end }) => weights.subarray(start, end));
  for (const [index, { layer, role, shape }] of blocks.entries()) {
    const view = views[index];
    if (role === "kernel") fillGlorot(view, shape, stream);
    else if (role === "recurrentKernel") fillOrthogonal(view, shape, type === "rnn" ? 0.5 : 1, stream);
    else if (layer === "recurrent" && type === "lstm") view.fill(1, shape[0] / GATES.lstm, (2 * shape[0]) / GATES.lstm);
  }
  if (type === "lstm") spreadGates(views[2], months);
  if (type === "rnn") spreadAverages(views, stream);
  return weights;
}
