const ROUNDING = 1e-9;

/**
 * The lower triangular L with L Lᵀ = `matrix`, or null if there is none. Unlike the usual factorisation it takes a
 * singular matrix too, such as that of two series with a correlation of 1.
 */
export function lowerRoot(matrix: readonly (readonly number[])[]): number[][] | null {
  const root = matrix.map((row) => row.map(() => 0));
  for (const [i, row] of matrix.entries()) {
    for (let j = 0; j <= i; j++) {
      const rest = root[i].slice(0, j).reduce((left, value, k) => left - value * root[j][k], row[j]);
      if (i === j ? rest < -ROUNDING : root[j][j] === 0 && Math.abs(rest) > Math.sqrt(ROUNDING)) return null;
      if (i === j) root[i][j] = rest > ROUNDING ? Math.sqrt(rest) : 0;
      else if (root[j][j] > 0) root[i][j] = rest / root[j][j];
    }
  }
  return root;
}
