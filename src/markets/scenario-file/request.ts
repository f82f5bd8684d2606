import { InputError } from "../../input/error.js";
import type { ValueKind } from "../../input/value-kinds.js";
import { type Choice, choose } from "../../io/table/columns.js";
import { LIMITS } from "../../io/table/limits.js";
import type { Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { formatCount } from "../../text/format.js";
import type { Reading } from "../plausibility.js";
import type { OptionNamer, ReadingOptions } from "../reading.js";

/** One series to read, and what the user said about it. */
export interface Wish extends ReadingOptions {
  /** Longer scenarios are cut to this, and shorter ones are refused with `shortAdvice`. */
  readonly months?: number;
  readonly shortAdvice?: string;
  /** Whether it holds yields at months 0 to T, and not a fund. */
  readonly isYields?: boolean;
  /** Whether its numbers are kept as they are, one for each month. */
  readonly raw?: boolean;
  /** In a set: whether a series of this name is the one, where the table has several and no `column` is given. */
  isNamed?(name: string): boolean;
  readonly option: OptionNamer;
}

export interface Request extends Wish {
  readonly table: Table;
}

/** What every layout gives. */
export interface ReadSeries extends Pick<Reading, "placeOf"> {
  readonly count: number;
  readonly months: number;
  /** More than `months` where the scenarios were cut. */
  readonly monthsInFile: number;
  /** One row for each scenario: `months` log returns, or for yields, the rates at months 0 to `months`. */
  readonly returns: Float32Array;
  readonly regimes: Uint8Array | null;
  /** The user's ids as written, or null where the file has none. */
  readonly ids: string[] | null;
  /** For yields, "levels" or "percent". */
  readonly values: ValueKind;
  /** Its name in a table of several series, or "". */
  readonly name: string;
  /** Whether tailnest wrote it. */
  readonly isOwn?: boolean;
}

/** Gathers one series from a table's rows, so that one pass can serve several. */
export interface SeriesReader {
  /** The columns that it reads, or has accounted for. */
  readonly used: readonly (Column | undefined)[];
  visit(row: Row): void;
  finish(): ReadSeries | Promise<ReadSeries>;
}

/** The series that a request names, or else the only one. */
export function chooseFor<Option extends Choice>(
  { table, column, isNamed, option }: Request,
  choices: readonly Option[],
): Option {
  const named = column === undefined && isNamed ? choices.filter(({ name }) => isNamed(name)) : [];
  return named.length === 1 ? named[0] : choose(table.path, choices, column, option("column"));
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
