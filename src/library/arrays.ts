// Checks the numbers that a caller hands over.
import { InputError } from "../input/error.js";
import type { Scenarios } from "../markets/scenarios.js";
import { quoted } from "../text/wording.js";

/** One row of monthly log returns for each scenario. */
export type ReturnRows = readonly ArrayLike<number>[];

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

export function scenariosFrom(rows: ReturnRows): Scenarios {
  if (!Array.isArray(rows) || rows.length === 0)
    throw new InputError("returns must be a list of rows, one for each scenario.");
  const months = finiteNumbers("returns[0]", rows[0]).length;
  const returns = new Float32Array(rows.length * months);
  for (const [row, values] of rows.entries())
    returns.set(finiteNumbers(`returns[${row}]`, values, months), row * months);
  return { count: rows.length, months, returns, regimes: null };
}
