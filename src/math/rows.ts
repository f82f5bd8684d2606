export type Numbers = Int32Array | Uint8Array | Float32Array | Float64Array;

/** A table whose rows are fetched on demand, such as a column of a file. */
export interface RowReader<Values extends Numbers> {
  select(rows: ArrayLike<number>): Values;
}

/** A row-major table, in memory or not. */
export type RowSource<Values extends Numbers> = Values | RowReader<Values>;

/** A copy of the given rows, in the given order. */
export function selectRows<Values extends Numbers>(
  table: RowSource<Values>,
  width: number,
  rows: ArrayLike<number>,
): Values {
  if (!ArrayBuffer.isView(table)) return table.select(rows);
  const values = table as Values;
  const selected = new (values.constructor as new (length: number) => Values)(rows.length * width);
  for (let place = 0; place < rows.length; place++) {
    if (width === 1) selected[place] = values[rows[place]];
    else selected.set(values.subarray(rows[place] * width, (rows[place] + 1) * width), place * width);
  }
  return selected;
}

/** `width` values from place `start` of each row, out of rows that are `fullWidth` long. */
export function sliceColumns<Values extends Numbers>(
  table: Values,
  fullWidth: number,
  start: number,
  width: number,
): Values {
  if (width === fullWidth) return table;
  const count = table.length / fullWidth;
  const sliced = new (table.constructor as new (length: number) => Values)(count * width);
  for (let row = 0, from = start; row < count; row++, from += fullWidth)
    sliced.set(table.subarray(from, from + width), row * width);
  return sliced;
}

/** Tables of `count` rows each, side by side. */
export function joinColumns(tables: readonly Float32Array[], count: number): Float32Array {
  if (tables.length === 1) return tables[0];
  const joined = new Float32Array(tables.reduce((sum, { length }) => sum + length, 0));
  for (let row = 0, to = 0; row < count; row++) {
    for (const table of tables) {
      const width = table.length / count;
      joined.set(table.subarray(row * width, (row + 1) * width), to);
      to += width;
    }
  }
  return joined;
}

/** At most so many of the rows, evenly spaced, as a file's scenarios may be sorted by their outcomes. */
export function thinned(rows: Int32Array, most: number): Int32Array {
  const count = Math.min(most, rows.length);
  return new Int32Array(count).map((_, at) => rows[Math.floor((at * rows.length) / count)]);
}

const CHUNK_ROWS = 1024;

/** The rows in pieces that are small enough to hold at once, each with its place among them. */
export function* chunksOf(rows: Int32Array, size = CHUNK_ROWS): Generator<[chunk: Int32Array, first: number]> {
  for (let first = 0; first < rows.length; first += size) yield [rows.subarray(first, first + size), first];
}
