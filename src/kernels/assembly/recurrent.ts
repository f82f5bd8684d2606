// A stack of RNN or LSTM layers with dropout after each, run over whole sequences, forwards and backwards.
// An instance of this module holds one stack. recurrent/layer.ts states the memory layout.
import { copyWithDropout } from "./recurrent/dropout";
import { linesToRows, rowsToLines } from "./recurrent/lanes";
import { BLOCK, Layer, LINE, reserve } from "./recurrent/layer";
import { lstmBackward, lstmForward } from "./recurrent/lstm";
import { averageMonths, shareAmongMonths } from "./recurrent/pooling";
import { addMatrixGradient, multiply } from "./recurrent/products";
import { rnnBackward, rnnForward } from "./recurrent/rnn";
import { readWeights, weightBytes, writeGradient } from "./recurrent/weights";

export { reserve };

const layers: Layer[] = [];
let isPooled = false;

/** Makes the stack's outputs each unit's mean over the months. */
export function poolMonths(): void {
  isPooled = true;
}

function outputWidth(top: Layer): i32 {
  return isPooled ? top.units : top.months * top.units;
}

/** Puts a layer on top of the stack, with 1 gate (RNN) or 4 (LSTM) and room for `groups` groups of scenarios. */
export function addLayer(gates: i32, inputs: i32, units: i32, months: i32, groups: i32): void {
  layers.push(new Layer(layers.length, gates, inputs, units, months, groups));
}

/** Copies a month of a layer's outputs, or of their gradients, through that month's mask. */
function drop(layer: Layer, month: i32, source: usize, target: usize, keys: usize, rate: f32): void {
  copyWithDropout(source, target, layer.units, keys, (layer.index << 24) + month * layer.units, rate);
}

function layerForward(layer: Layer, group: i32, keys: usize, rate: f32): void {
  const isTop = layer.index === layers.length - 1;
  for (let month = 0; month < layer.months; month++) {
    multiply(layer.frame(group, month), layer.depth, layer.matrix, layer.columns, layer.sums);
    if (layer.gates === 1) rnnForward(layer, group, month);
    else lstmForward(layer, group, month);
    // The top layer's outputs wait where their gradients will later go.
    const target = isTop
      ? layer.outputGradient + LINE * layer.units * month
      : layers[layer.index + 1].input(group, month);
    drop(layer, month, layer.output(group, month), target, keys, rate);
  }
}

function layerBackward(layer: Layer, group: i32, keys: usize, rate: f32): void {
  memory.fill(layer.frameGradient, 0, LINE * layer.reach);
  memory.fill(layer.cellGradient, 0, LINE * layer.units);
  for (let month = layer.months - 1; month >= 0; month--) {
    const fromAbove = layer.outputGradient + LINE * layer.units * month;
    drop(layer, month, fromAbove, fromAbove, keys, rate);
    const sums = layer.sums + layer.sumBytes * (month % BLOCK);
    if (layer.gates === 1) rnnBackward(layer, group, month, sums);
    else lstmBackward(layer, group, month, sums);
    multiply(sums, layer.columns, layer.transpose, layer.reach, layer.frameGradient);
    if (layer.index > 0) {
      const inputBytes = LINE * layer.inputs;
      const below = layers[layer.index - 1].outputGradient + inputBytes * month;
      memory.copy(below, layer.frameGradient + LINE * layer.units, inputBytes);
    }
    if (month % BLOCK === 0) addMatrixGradient(layer, layer.frame(group, month), min(BLOCK, layer.months - month));
  }
}

/**
 * Reads the stock layers' weights, and for each scenario a dropout key and a row of features, series by series. Writes
 * a row of outputs, month by month. With `remember`, each group's activations stay in memory for `backward`.
 */
export function forward(
  weights: usize,
  features: usize,
  keys: usize,
  rate: f32,
  groups: i32,
  remember: bool,
  outputs: usize,
): void {
  let stock = weights;
  for (let index = 0; index < layers.length; index++) {
    readWeights(layers[index], stock);
    stock += weightBytes(layers[index]);
  }
  const bottom = layers[0];
  const top = layers[layers.length - 1];
  const width = outputWidth(top);
  const rowWidth = bottom.inputs * bottom.months;
  for (let group = 0; group < groups; group++) {
    const slot = remember ? group : 0;
    for (let series = 0; series < bottom.inputs; series++) {
      const rows = features + LINE * rowWidth * group + 4 * bottom.months * series;
      rowsToLines(rows, rowWidth, bottom.months, bottom.input(slot, 0) + LINE * series, bottom.frameBytes);
    }
    for (let index = 0; index < layers.length; index++) layerForward(layers[index], slot, keys + LINE * group, rate);
    if (isPooled) averageMonths(top);
    linesToRows(top.outputGradient, width, outputs + LINE * width * group);
  }
}

/** Reads the gradient of the last `forward`'s outputs, and writes that of its weights. */
export function backward(outputGradient: usize, keys: usize, rate: f32, groups: i32, weightGradient: usize): void {
  const top = layers[layers.length - 1];
  const width = outputWidth(top);
  for (let index = 0; index < layers.length; index++) {
    memory.fill(layers[index].matrixGradient, 0, layers[index].depth * layers[index].columns * 4);
  }
  // The last group is the one still in cache.
  for (let group = groups - 1; group >= 0; group--) {
    rowsToLines(outputGradient + LINE * width * group, width, width, top.outputGradient, LINE);
    if (isPooled) shareAmongMonths(top);
    for (let index = layers.length - 1; index >= 0; index--) {
      layerBackward(layers[index], group, keys + LINE * group, rate);
    }
  }
  let stock = weightGradient;
  for (let index = 0; index < layers.length; index++) {
    writeGradient(layers[index], stock);
    stock += weightBytes(layers[index]);
  }
}
