import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import type { ValueKind } from "../../input/value-kinds.js";
import { hasPercentSigns } from "../../io/table/columns.js";
import { LIMITS } from "../../io/table/limits.js";
import type { Column } from "../../io/table/table.js";
import { decideKind, faultIn, isLevel, logReturn } from "../../io/table/value-kind.js";
import { formatCount } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { ReadSeries, Request } from "./request.js";
import { faultInYield, yieldKind } from "./yields.js";

/** How a scenario's values become its log returns. */
export interface Conversion {
  readonly kind: ValueKind;
  /**
   * What the first value is: the first month, the level at time 0, or a filler for time 0 such as a factor of 1.
   * Levels that begin with the first month started from 1. Yields are kept as they are, time 0 included.
   */
  readonly first: "month" | "level" | "filler" | "yield";
  /** Whether the values are copied, whatever their size. */
  readonly isRaw?: boolean;
  /** How many log returns to keep. */
  readonly months: number;
  readonly monthsInFile: number;
}

function fillerOf(kind: ValueKind): number {
  return kind === "factors" ? 1 : 0;
}

function firstLevel(starts: readonly number[], firstTime: number | null, notes: Set<string>): Conversion["first"] {
  const isCommon = starts.filter((start) => start === starts[0]).length > starts.length * 0.9;
  const isStart = starts.length > 1 ? isCommon : firstTime !== 1 || starts[0] === 1;
  const isNearOne = starts.every((start) => !(Math.abs(Math.log(start)) > 0.5));
  if (isStart && (starts.length > 1 || starts[0] === 1 || !isNearOne)) return "level";
  if (isNearOne && (isStart || firstTime === 0)) {
    notes.add(
      "The first values lie near 1 but are not 1, and were taken for the levels at time 0. " +
        "Check this: if they are the first month's, that month is lost, so number the months from 1.",
    );
    return "level";
  }
  if (isNearOne) {
    notes.add("The first values differ and lie near 1, so they are the first month's, after a start of 1.");
    return "month";
  }
  notes.add("The scenarios start from different levels. Each one's first level is its time 0.");
  return "level";
}

function firstChange(
  kind: ValueKind,
  starts: readonly number[],
  firstTime: number | null,
  notes: Set<string>,
): Conversion["first"] {
  const isFiller = starts.every((start) => start === fillerOf(kind) || Number.isNaN(start));
  // In a file of a few scenarios, month 1 may be flat by chance. With many, the file only counts from 1.
  if (isFiller && (firstTime !== 1 || starts.length >= 10)) {
    notes.add(
      `Every scenario opens with ${starts.every(Number.isNaN) ? "no value" : fillerOf(kind)}, which stands for time 0 and is not a month.`,
    );
    return "filler";
  }
  if (firstTime === 0) notes.add("The values at time 0 are the first month's.");
  return "month";
}

/** Some of the scenarios, from which to work out how to read all. */
export interface Sample {
  readonly paths: readonly Float64Array[];
  /** What the file calls the values, and a column that holds some. */
  readonly name: string;
  readonly column: Column;
  /** The first value's time, where the file numbers its months. */
  readonly firstTime: number | null;
}

/** Generators start a fund at 1, 10 or more. In a set, where yields lie beside the funds, any other small start is refused. */
function questionStart({ table, isNamed, option }: Request, [start, ...others]: readonly number[]): void {
  const isOdd = (start > 0.2 && start < 0.9) || (start > 1.1 && start < 9);
  if (!isOdd || others.length === 0 || others.some((other) => other !== start)) return;
  const sign = `all start at ${start}, like yields in percent. If they are a fund's, set ${option("values")} to levels.`;
  if (isNamed) throw new InputError(`${table.path}: is given as a fund, but its scenarios ${sign}`);
  table.notes.add(doubt(`The scenarios ${sign}`));
}

export function planConversion(request: Request, { paths, name, column, firstTime }: Sample): Conversion {
  const { table, values: given, option } = request;
  const { path, notes } = table;
  const question = {
    path,
    paths,
    name,
    given,
    hasPercentSigns: hasPercentSigns(table, column),
    optionName: option("values"),
  };
  if (request.isYields)
    return { kind: yieldKind(question, firstTime), first: "yield", ...keptMonths(request, paths[0].length - 1) };
  if (request.raw) {
    if (firstTime === 0) notes.add("The values at time 0 are left out, so each month has that of its end.");
    const months = keptMonths(request, paths[0].length - (firstTime === 0 ? 1 : 0));
    return { kind: "log-returns", first: firstTime === 0 ? "level" : "month", isRaw: true, ...months };
  }
  const kind = decideKind(question, notes);
  const starts = paths.map(([start]) => (kind === "log-levels" ? Math.exp(start) : start));
  if (kind === "levels" && !given) questionStart(request, starts);
  const ends = new Set(paths.map((values) => values[values.length - 1]));
  if (
    isLevel(kind) &&
    paths.length >= 5 &&
    ends.size === 1 &&
    new Set(starts).size > paths.length / 2 &&
    !request.allowImplausible
  ) {
    const advice = `Put the earliest month first, or if it is, set ${option("allowImplausible")}.`;
    throw new InputError(
      `${path}: the scenarios all end at ${[...ends]} but start apart, as if time ran backwards. ${advice}`,
    );
  }
  const first = isLevel(kind) ? firstLevel(starts, firstTime, notes) : firstChange(kind, starts, firstTime, notes);
  return { kind, first, ...keptMonths(request, paths[0].length - (first === "month" ? 0 : 1)) };
}

/** How many values of each scenario are kept. */
export function widthOf({ first, months }: Conversion): number {
  return first === "yield" ? months + 1 : months;
}

/** The place among a scenario's values at which a month's return ends. */
export function valueIndex({ first }: Conversion, month: number): number {
  return first === "month" ? month : month + 1;
}

export function keptMonths(
  {
    table: { path, notes },
    months: wanted,
    shortAdvice: advice = "Supply longer scenarios or shorten the term.",
  }: Request,
  found: number,
): Pick<Conversion, "months" | "monthsInFile"> {
  const months = wanted ?? found;
  if (found === 0) throw new InputError(`${path}: the scenarios have a starting value but no months.`);
  if (found < months) {
    throw new InputError(`${path}: the scenarios have ${counted(found, "month")}, but ${months} are needed. ${advice}`);
  }
  if (months > LIMITS.months) {
    const sizes = `${formatCount(months)} months, but the limit is ${formatCount(LIMITS.months)}`;
    throw new InputError(`${path}: the scenarios have ${sizes}. Is the time step a month, and is each row a scenario?`);
  }
  if (found > months) notes.add(`The scenarios were cut from ${formatCount(found)} months to the first ${months}.`);
  return { months, monthsInFile: found };
}

/** The first unsound value's place and problem. A problem of null means that it is not a number. */
export interface Fault {
  readonly at: number;
  readonly problem: string | null;
}

function faultInRaw(value: number): string | null {
  return Math.abs(value) <= LIMITS.size ? null : `must be at most ${LIMITS.size.toExponential()} in size.`;
}

function copyYields(
  values: Float64Array,
  { kind, months }: Conversion,
  target: Float32Array,
  offset: number,
): Fault | null {
  for (let at = 0; at < values.length; at++) {
    const rate = kind === "percent" ? values[at] / 100 : values[at];
    const problem = faultInYield(rate);
    if (problem !== null) return { at, problem: Number.isNaN(rate) ? null : problem };
    if (at <= months) target[offset + at] = rate;
  }
  return null;
}

/** Writes one scenario's log returns from `offset` on. Every value is checked, even those past the months kept. */
export function convert(
  values: Float64Array,
  conversion: Conversion,
  target: Float32Array,
  offset: number,
): Fault | null {
  const { kind, first, months, isRaw } = conversion;
  if (first === "yield") return copyYields(values, conversion, target, offset);
  const skipped = first === "month" ? 0 : 1;
  if (first === "filler" && values[0] !== fillerOf(kind) && !Number.isNaN(values[0])) {
    return { at: 0, problem: `must be ${fillerOf(kind)} at time 0, as in the other scenarios.` };
  }
  let previous = kind === "log-levels" ? 0 : 1;
  for (let at = first === "filler" ? 1 : 0; at < values.length; at++) {
    const value = values[at];
    if (Number.isNaN(value)) return { at, problem: null };
    const problem = isRaw ? faultInRaw(value) : faultIn(value, kind);
    if (problem !== null) return { at, problem };
    if (at >= skipped && at - skipped < months) target[offset + at - skipped] = logReturn(value, previous, kind);
    previous = value;
  }
  return null;
}

/** Converts `count` scenarios that are in memory. `fill` gives one's values, and `refuse` throws for a fault in them. */
export async function convertAll(
  conversion: Conversion,
  count: number,
  fill: (row: number) => Float64Array,
  refuse: (row: number, fault: Fault) => Promise<never>,
): Promise<Pick<ReadSeries, "count" | "months" | "monthsInFile" | "returns" | "regimes" | "values">> {
  const { months, monthsInFile, kind } = conversion;
  const width = widthOf(conversion);
  const returns = new Float32Array(count * width);
  for (let row = 0; row < count; row++) {
    const fault = convert(fill(row), conversion, returns, row * width);
    if (fault) await refuse(row, fault);
  }
  return { count, months, monthsInFile, returns, regimes: null, values: kind };
}

/** So many scenarios of `length` values make a sample. */
export function sampleCount(length: number): number {
  return Math.ceil(100_000 / length);
}
