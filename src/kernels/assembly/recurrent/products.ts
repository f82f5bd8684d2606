// The two matrix products in which a layer spends its time. Each keeps eight running sums in registers.
import { addProduct } from "../common/lanes";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { Layer, LINE, VECTOR } from "./layer";

/** Writes `columns` lines to `results`: `depth` lines times a matrix laid out as [tile of columns][line][4]. */
export function multiply(lines: usize, depth: i32, matrix: usize, columns: i32, results: usize): void {
  const linesEnd = lines + LINE * depth;
  const resultsEnd = results + LINE * columns;
  let weights = matrix;
  for (let tile = results; tile < resultsEnd; tile += 4 * LINE) {
    let low0 = f32x4.splat(0);
    let low1 = low0;
    let low2 = low0;
    let low3 = low0;
    let high0 = low0;
    let high1 = low0;
    let high2 = low0;
    let high3 = low0;
    let line = lines;
    do {
      const low = v128.load(line);
      const high = v128.load(line, VECTOR);
      let weight = v128.load32_splat(weights);
      low0 = inline.always(addProduct(low0, low, weight));
      high0 = inline.always(addProduct(high0, high, weight));
      weight = v128.load32_splat(weights, 4);
      low1 = inline.always(addProduct(low1, low, weight));
      high1 = inline.always(addProduct(high1, high, weight));
      weight = v128.load32_splat(weights, 8);
      low2 = inline.always(addProduct(low2, low, weight));
      high2 = inline.always(addProduct(high2, high, weight));
      weight = v128.load32_splat(weights, 12);
      low3 = inline.always(addProduct(low3, low, weight));
      high3 = inline.always(addProduct(high3, high, weight));
      weights += VECTOR;
      line += LINE;
    } while (line < linesEnd);
    v128.store(tile, low0);
    v128.store(tile, high0, VECTOR);
    v128.store(tile, low1, LINE);
    v128.store(tile, high1, LINE + VECTOR);
    v128.store(tile, low2, 2 * LINE);
    v128.store(tile, high2, 2 * LINE + VECTOR);
    v128.store(tile, low3, 3 * LINE);
    v128.store(tile, high3, 3 * LINE + VECTOR);
  }
}

/** Adds the total of each vector's lanes to the four numbers at `target`. */
function addTotals(target: usize, first: v128, second: v128, third: v128, fourth: v128): void {
  const front = f32x4.add(f32x4.shuffle(first, second, 0, 4, 1, 5), f32x4.shuffle(first, second, 2, 6, 3, 7));
  const back = f32x4.add(f32x4.shuffle(third, fourth, 0, 4, 1, 5), f32x4.shuffle(third, fourth, 2, 6, 3, 7));
  const totals = f32x4.add(f32x4.shuffle(front, back, 0, 1, 4, 5), f32x4.shuffle(front, back, 2, 3, 6, 7));
  v128.store(target, f32x4.add(v128.load(target), totals));
}

/** Adds the products of two lines of a frame with four lines of sums, over lanes and months, to two rows of a tile. */
function addPair(lines: usize, frameBytes: usize, sums: usize, sumBytes: usize, months: i32, target: usize): void {
  let upper0 = f32x4.splat(0);
  let upper1 = upper0;
  let upper2 = upper0;
  let upper3 = upper0;
  let lower0 = upper0;
  let lower1 = upper0;
  let lower2 = upper0;
  let lower3 = upper0;
  for (let half: usize = 0; half < LINE; half += VECTOR) {
    let line = lines + half;
    let sum = sums + half;
    const end = sum + sumBytes * months;
    do {
      const upper = v128.load(line);
      const lower = v128.load(line, LINE);
      let column = v128.load(sum);
      upper0 = inline.always(addProduct(upper0, upper, column));
      lower0 = inline.always(addProduct(lower0, lower, column));
      column = v128.load(sum, LINE);
      upper1 = inline.always(addProduct(upper1, upper, column));
      lower1 = inline.always(addProduct(lower1, lower, column));
      column = v128.load(sum, 2 * LINE);
      upper2 = inline.always(addProduct(upper2, upper, column));
      lower2 = inline.always(addProduct(lower2, lower, column));
      column = v128.load(sum, 3 * LINE);
      upper3 = inline.always(addProduct(upper3, upper, column));
      lower3 = inline.always(addProduct(lower3, lower, column));
      line += frameBytes;
      sum += sumBytes;
    } while (sum < end);
  }
  inline.always(addTotals(target, upper0, upper1, upper2, upper3));
  inline.always(addTotals(target + VECTOR, lower0, lower1, lower2, lower3));
}

/** Adds to the matrix's gradient the share of a block of months, whose first frame is at `frames`. */
export function addMatrixGradient(layer: Layer, frames: usize, months: i32): void {
  const frameBytes = layer.frameBytes;
  const sumBytes = layer.sumBytes;
  const sumsEnd = layer.sums + LINE * layer.columns;
  let target = layer.matrixGradient;
  for (let sums = layer.sums; sums < sumsEnd; sums += 4 * LINE) {
    for (let lines = frames; lines < frames + frameBytes; lines += 2 * LINE) {
      addPair(lines, frameBytes, sums, sumBytes, months, target);
      target += 2 * VECTOR;
    }
  }
}
