import { inverse, Matrix } from "ml-matrix";
import { InputError } from "../../input/error.js";

/** α and β by age, and κ by year. */
export interface Effects {
  readonly alpha: number[];
  readonly beta: number[];
  readonly kappa: number[];
}

/** The diagonal of a matrix's inverse, or nothing where it has none. */
function inverseDiagonal(matrix: Matrix): number[] {
  try {
    return inverse(matrix).diag();
  } catch {
    return [];
  }
}

/**
 * Standard errors from the Fisher information, bordered by the constraints on Σβ and Σκ. `expected` holds the
 * fitted deaths by age and year, and their variance is `dispersion` times as large.
 */
export function effectErrors({ beta, kappa }: Effects, expected: readonly Float64Array[], dispersion: number): Effects {
  const [firstBeta, firstKappa, size] = [beta.length, 2 * beta.length, 2 * beta.length + kappa.length];
  const information = Matrix.zeros(size + 2, size + 2);
  expected.forEach((row, age) => {
    row.forEach((deaths, year) => {
      const places = [age, firstBeta + age, firstKappa + year];
      const slopes = [1, kappa[year], beta[age]];
      places.forEach((i, a) => {
        for (const [b, j] of places.entries())
          information.set(i, j, information.get(i, j) + deaths * slopes[a] * slopes[b]);
      });
    });
  });
  for (let place = firstBeta; place < size; place++) {
    const constraint = place < firstKappa ? size : size + 1;
    information.set(place, constraint, 1).set(constraint, place, 1);
  }
  // With one age, β is fixed, and its variance of 0 may round to just below.
  const errors = inverseDiagonal(information)
    .slice(0, size)
    .map((variance) => Math.sqrt(dispersion * Math.abs(variance)));
  if (errors.length === 0 || !errors.every(Number.isFinite)) {
    throw new InputError(
      "the data have too many gaps to tie every age and year together. Choose others with --ages, --from or --to.",
    );
  }
  return {
    alpha: errors.slice(0, firstBeta),
    beta: errors.slice(firstBeta, firstKappa),
    kappa: errors.slice(firstKappa),
  };
}
