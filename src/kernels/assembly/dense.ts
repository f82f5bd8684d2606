// The products of a small dense network. Matrices lie row after row. kernels/dense.ts is its one caller.
import { addProduct } from "./common/lanes";

/**
 * Where the caller's matrices start, with room for a usual network. Growing any memory makes V8 check every later access
 * to a typed array on that thread, which slows the projections around the network.
 */
export const START: usize = memory.data(4 << 20, 16);

const VECTOR: usize = 16;
/** A term holds one column of four rows of the left matrix, and then the offset of the right one's row. */
const TERM: usize = 20;

/**
 * Lists the terms of four rows that are not all 0, and gives the list's end. A ReLU leaves most of its outputs at 0, and
 * rows that follow each other, such as one policy's months, mostly agree on which.
 */
function listTerms(left: usize, down: usize, across: usize, depth: i32, width: usize, terms: usize): usize {
  let end = terms;
  for (let at = left, line: usize = 0; line < <usize>depth * width; at += across, line += width) {
    const first = load<u32>(at);
    const second = load<u32>(at + down);
    const third = load<u32>(at + 2 * down);
    const fourth = load<u32>(at + 3 * down);
    store<u32>(end, first);
    store<u32>(end, second, 4);
    store<u32>(end, third, 8);
    store<u32>(end, fourth, 12);
    store<usize>(end, line, 16);
    end += TERM * <usize>((first | second | third | fourth) !== 0);
  }
  return end;
}

function storePair(at: usize, low: v128, high: v128, least: v128): void {
  v128.store(at, f32x4.pmax(low, least));
  v128.store(at, f32x4.pmax(high, least), VECTOR);
}

/**
 * Writes max(bias + left × right, least), in tiles of 4 rows by 8 columns. The left matrix's rows lie `down` bytes apart
 * and its columns `across`, so it may be a transposed one. `terms` is room for `depth` of those.
 */
export function multiply(
  left: usize,
  down: usize,
  across: usize,
  right: usize,
  bias: usize,
  least: f32,
  out: usize,
  rows: i32,
  depth: i32,
  columns: i32,
  terms: usize,
): void {
  const width = <usize>columns * 4;
  const floor = f32x4.splat(least);
  for (let row: usize = 0; row < <usize>rows; row += 4) {
    const end = listTerms(left + row * down, down, across, depth, width, terms);
    for (let column: usize = 0; column < width; column += 2 * VECTOR) {
      let low0 = v128.load(bias + column);
      let low1 = low0;
      let low2 = low0;
      let low3 = low0;
      let high0 = v128.load(bias + column, VECTOR);
      let high1 = high0;
      let high2 = high0;
      let high3 = high0;
      for (let term = terms; term < end; term += TERM) {
        const line = right + column + load<usize>(term, 16);
        const low = v128.load(line);
        const high = v128.load(line, VECTOR);
        let factor = v128.load32_splat(term);
        low0 = inline.always(addProduct(low0, low, factor));
        high0 = inline.always(addProduct(high0, high, factor));
        factor = v128.load32_splat(term, 4);
        low1 = inline.always(addProduct(low1, low, factor));
        high1 = inline.always(addProduct(high1, high, factor));
        factor = v128.load32_splat(term, 8);
        low2 = inline.always(addProduct(low2, low, factor));
        high2 = inline.always(addProduct(high2, high, factor));
        factor = v128.load32_splat(term, 12);
        low3 = inline.always(addProduct(low3, low, factor));
        high3 = inline.always(addProduct(high3, high, factor));
      }
      const at = out + row * width + column;
      inline.always(storePair(at, low0, high0, floor));
      inline.always(storePair(at + width, low1, high1, floor));
      inline.always(storePair(at + 2 * width, low2, high2, floor));
      inline.always(storePair(at + 3 * width, low3, high3, floor));
    }
  }
}

/** Takes slopes back through a ReLU whose outputs were these. */
export function passActive(slopes: usize, outputs: usize, count: i32): void {
  for (let at: usize = 0; at < <usize>count * 4; at += VECTOR)
    v128.store(slopes + at, v128.and(v128.load(slopes + at), f32x4.gt(v128.load(outputs + at), f32x4.splat(0))));
}

export function sumRows(matrix: usize, out: usize, rows: i32, columns: i32): void {
  const width = <usize>columns * 4;
  for (let column: usize = 0; column < width; column += VECTOR) {
    let sum = f32x4.splat(0);
    for (let at = matrix + column; at < matrix + <usize>rows * width; at += width) sum = f32x4.add(sum, v128.load(at));
    v128.store(out + column, sum);
  }
}
