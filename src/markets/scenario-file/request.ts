import { InputError } from "../../input/error.js";
import { LIMITS } from "../../io/table/limits.js";
import type { Table } from "../../io/table/table.js";
import type { ValueKind } from "../../io/table/value-kind.js";
import { formatCount } from "../../text/format.js";

/** A table to read scenarios from, and what the user said about it. */
export interface Request {
  readonly table: Table;
  readonly values: ValueKind | undefined;
  readonly column: string | undefined;
  readonly months: number | undefined;
  /** What messages call the options: flags, or keys of a pipeline. */
  readonly optionNames: { readonly values: string; readonly column: string };
}

/** What either layout gives. */
export interface ReadScenarios {
  readonly count: number;
  readonly months: number;
  /** More than `months` where the scenarios were cut. */
  readonly monthsInFile: number;
  /** Log returns, one row of `months` for each scenario. */
  readonly returns: Float32Array;
  readonly regimes: Uint8Array | null;
  /** The user's ids as written, or null where the file has none. */
  readonly ids: string[] | null;
  readonly values: ValueKind;
}

/** Refuses the row that brings a file to `count` scenarios of `months`, if that is past a limit. */
export function checkSize(path: string, line: number, count: number, months: number): void {
  if (count <= LIMITS.scenarios && count * months <= LIMITS.values) return;
  const limit =
    count > LIMITS.scenarios
      ? `${formatCount(LIMITS.scenarios)} scenarios`
      : `${formatCount(LIMITS.values)} values (scenarios times months)`;
  throw new InputError(`${path}: row ${line} passes the limit of ${limit}. Split the file.`);
}
