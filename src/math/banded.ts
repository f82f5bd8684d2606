// Symmetric positive definite systems with few diagonals. `band[i × width + k]` is A[i][i + k].

/** Overwrites the band with its Cholesky factor, in the form that needs no roots. */
export function factorBanded(band: Float64Array, width: number): Float64Array {
  const size = band.length / width;
  for (let row = 0; row < size; row++) {
    const reach = Math.min(width, size - row);
    for (let offset = 1; offset < reach; offset++) {
      const factor = band[row * width + offset] / band[row * width];
      for (let k = offset; k < reach; k++) band[(row + offset) * width + k - offset] -= factor * band[row * width + k];
    }
  }
  return band;
}

/** Solves A x = b, given A's factor. `b` becomes x. */
export function solveFactored(band: Float64Array, width: number, b: Float64Array): Float64Array {
  const size = b.length;
  for (let row = 0; row < size; row++) {
    for (let k = 1; k < Math.min(width, size - row); k++)
      b[row + k] -= (band[row * width + k] / band[row * width]) * b[row];
  }
  for (let row = size - 1; row >= 0; row--) {
    for (let k = 1; k < Math.min(width, size - row); k++) b[row] -= band[row * width + k] * b[row + k];
    b[row] /= band[row * width];
  }
  return b;
}
