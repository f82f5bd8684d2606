// Checks the numbers that a caller hands over.
import { InputError } from "../input/error.js";
import type { Scenarios } from "../markets/scenarios.js";
import { formatCount } from "../text/format.js";
import { counted, quoted } from "../text/wording.js";

/** One row of monthly log returns for each scenario. */
export type ReturnRows = readonly ArrayLike<number>[];

/** Those rows, or the rows of each of several series by name. */
export type SeriesRows = ReturnRows | Readonly<Record<string, ReturnRows>>;

/** A copy of `values`, which must be finite numbers: `length` of them, if that is given. */
export function finiteNumbers(name: string, values: ArrayLike<number>, length?: number): Float64Array {
  if (!(values?.length > 0)) throw new InputError(`${name} must be a list of numbers, with at least one.`);
  if (length !== undefined && values.length !== length)
    throw new InputError(`${name} has ${values.length} numbers, but must have ${length}.`);
  return Float64Array.from(values, (value, at) => {
    if (Number.isFinite(value)) return value;
    throw new InputError(`${name}[${at}] is ${quoted(value)}, but must be a finite number.`);
  });
}

export function scenariosFrom(given: SeriesRows): Scenarios {
  const isNamed = Object.prototype.toString.call(given) === "[object Object]" && Object.keys(given).length > 0;
  const series: [string, ReturnRows][] = isNamed
    ? Object.entries(given).map(([name, rows]) => [`returns.${name}`, rows])
    : [["returns", given as ReturnRows]];
  const [[firstName, first]] = series;
  for (const [name, rows] of series) {
    if (!Array.isArray(rows) || rows.length === 0)
      throw new InputError(`${name} must be a list of rows, one for each scenario.`);
    if (rows.length !== first.length)
      throw new InputError(
        `${name} has ${counted(rows.length, "row")}, but ${firstName} has ${formatCount(first.length)}.`,
      );
  }
  const count = first.length;
  const months = finiteNumbers(`${firstName}[0]`, first[0]).length;
  const returns = new Float32Array(count * series.length * months);
  for (const [at, [name, rows]] of series.entries()) {
    for (const [row, values] of rows.entries())
      returns.set(finiteNumbers(`${name}[${row}]`, values, months), (row * series.length + at) * months);
  }
  if (!returns.every(Number.isFinite)) throw new InputError("returns has a number too large for single precision.");
  return { count, months, ...(isNamed && { indices: Object.keys(given) }), returns, regimes: null };
}
