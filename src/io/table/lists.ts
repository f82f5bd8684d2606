// In Arrow and Parquet files, a list column `returns` counts as the columns `returns[1]`, `returns[2]`, ….

import { InputError } from "../../input/error.js";
import { formatCount } from "../../text/format.js";
import { counted, quoted } from "../../text/wording.js";
import { LIMITS } from "./limits.js";

/** `lengths` are those of the first row's lists, and null for a field that is no list. */
export function spreadNames(path: string, fields: readonly string[], lengths: readonly (number | null)[]): string[] {
  const width = lengths.reduce((sum: number, length) => sum + (length ?? 1), 0);
  if (width > LIMITS.columns)
    throw new InputError(
      `${path}: row 1 has ${formatCount(width)} values, but the limit is ${formatCount(LIMITS.columns)}.`,
    );
  return lengths.flatMap((length, at) =>
    length === null ? fields[at] : Array.from({ length }, (_, item) => `${fields[at]}[${item + 1}]`),
  );
}

export function raggedError(path: string, line: number, field: string, found: number, wanted: number): InputError {
  return new InputError(
    `${path}: row ${line}, column ${quoted(field)} has ${counted(found, "value")}, but must have ${formatCount(wanted)}, as row 1 does.`,
  );
}
