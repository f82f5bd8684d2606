import { chunksOf, type RowSource, selectRows } from "./rows.js";

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum / values.length;
}

/** The unbiased sample variance, or 0 for a single value. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += (values[index] - centre) ** 2;
  return sum / Math.max(1, values.length - 1);
}

/** The mean and population standard deviation of each column of a row-major table, over the given rows. */
export function columnMoments(
  table: RowSource<Float32Array | Float64Array>,
  columns: number,
  rows: Int32Array,
): { mean: Float64Array; sd: Float64Array } {
  // Sums are taken about the first row, so a constant column gets a standard deviation of exactly 0.
  const origin = Float64Array.from(selectRows(table, columns, [rows[0]]));
  const sums = new Float64Array(columns);
  const squares = new Float64Array(columns);
  for (const [chunk] of chunksOf(rows)) {
    const values = selectRows(table, columns, chunk);
    for (let row = 0; row < chunk.length; row++) {
      for (let column = 0; column < columns; column++) {
        const offset = values[row * columns + column] - origin[column];
        sums[column] += offset;
        squares[column] += offset * offset;
      }
    }
  }
  const count = rows.length;
  return {
    mean: sums.map((sum, column) => origin[column] + sum / count),
    sd: squares.map((square, column) => Math.sqrt(Math.max(0, square / count - (sums[column] / count) ** 2))),
  };
}

/** The numbers from `start` up to, but not including, `end`. */
export function range(start: number, end: number): Int32Array {
  return new Int32Array(Math.max(0, end - start)).map((_, index) => start + index);
}

export function meanSquaredError(a: Float64Array, b: Float64Array, rows = range(0, a.length)): number {
  return rows.reduce((sum, row) => sum + (a[row] - b[row]) ** 2, 0) / rows.length;
}

/** The middle value, or the upper of two. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
