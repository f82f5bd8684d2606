// Whether what was read from a file could be the monthly returns of a fund, going by their jumps, pattern and size.
import { InputError } from "../input/error.js";
import { doubt } from "../input/remarks.js";
import type { ValueKind } from "../input/value-kinds.js";
import { isLevel } from "../io/table/value-kind.js";
import { mean, median, variance } from "../math/moments.js";
import { formatFixed, formatPercent, significant } from "../text/format.js";

export interface Reading {
  /** What messages call the series. */
  readonly path: string;
  /** Log returns, in rows of `months`. */
  readonly returns: Float32Array | Float64Array;
  readonly months: number;
  readonly kind: ValueKind;
  /** Whether the user said what the values are. */
  readonly isKindGiven: boolean;
  readonly allowImplausible: boolean | undefined;
  /** The flag or key of an option. */
  option(name: "values" | "allowImplausible"): string;
  /** Where in the file a return ends, such as `row 7, column 2`. */
  placeOf(row: number, month: number): string | Promise<string>;
}

interface Finding {
  readonly text: string;
  /** Whether it ends the reading, or only warns. */
  readonly isGrave: boolean;
}

const SAMPLE_VALUES = 50_000;
/** With fewer returns, no size or pattern means anything. */
const FEWEST_RETURNS = 12;
/** Among more returns than this, a generator with fat tails makes crashes that no history holds. */
const MANY_RETURNS = 5000;
/** A log return is a jump if it is this large, and also so many typical deviations. ln 3 is 1.1, and ln 4.5 is 1.5. */
const JUMPS = [
  { few: [1.05, 12], many: [1.5, 12], isGrave: true },
  { few: [0.6, 10], many: [0.6, 25], isGrave: false },
  { few: [0.2, 100], many: [0.2, 250], isGrave: false },
];

/** Paths that mostly repeat the month before are made by hand, and what is odd in them is meant. */
function isByHand(sample: Float64Array, months: number): boolean {
  const steps = differences(sample, months, 1);
  return steps.filter((step) => Math.abs(step) < 1e-5).length > steps.length / 2;
}

async function findJump(reading: Reading, sample: Float64Array): Promise<Finding | null> {
  const { returns, months, kind } = reading;
  const centre = median(sample);
  const deviation = 1.4826 * median(sample.map((value) => Math.abs(value - centre)));
  for (const { few, many, isGrave } of JUMPS) {
    const [size, deviations] = returns.length > MANY_RETURNS ? many : few;
    if (!isGrave && isByHand(sample, months)) continue;
    const least = Math.max(size, deviations * deviation);
    let at = 0;
    while (at < returns.length && Math.abs(returns[at] - centre) <= least) at++;
    if (at === returns.length) continue;
    const move = `${returns[at] > 0 ? "multiplies" : "divides"} the index by ${significant(Math.exp(Math.abs(returns[at])), 3)}`;
    const cause = isLevel(kind)
      ? "Is it a change of units, a split or a slip?"
      : "Is it in other units, or a code for a missing value?";
    const place = await reading.placeOf(Math.floor(at / months), at % months);
    return {
      isGrave,
      text: `${place} ${move} in one month, where a typical month moves it by ${formatPercent(deviation)}. ${cause}`,
    };
  }
  return null;
}

/** Each value less the one `lag` months before it, row by row. */
function differences(values: Float64Array, months: number, lag: number): Float64Array {
  const steps = new Float64Array((values.length / months) * Math.max(0, months - lag));
  for (let at = 0, next = 0; at < values.length; at++)
    if (at % months >= lag) steps[next++] = values[at] - values[at - lag];
  return steps;
}

/** The correlation of values `lag` months apart, from the size of their differences. */
export function serialCorrelation(values: Float64Array, months: number, lag = 1): number {
  return 1 - mean(differences(values, months, lag).map((step) => step * step)) / (2 * variance(values));
}

function findPattern({ months, kind, isKindGiven, option }: Reading, sample: Float64Array): Finding | null {
  const steps = differences(sample, months, 1);
  const [first, error] = [serialCorrelation(sample, months), 1 / Math.sqrt(steps.length)];
  const sd = Math.sqrt(variance(sample));
  // Cash earns much the same from month to month, and rounding makes a steady rate zigzag.
  if (months < 3 || isByHand(sample, months) || !(sd > (first > 0 ? 0.012 : 0.005)) || !(Math.abs(first) > 2.5 * error))
    return null;
  const sign = `the returns have a correlation of ${formatFixed(first, 2)} from one month to the next`;
  const isNone = (correlation: number): boolean => Math.abs(correlation) < 0.1 + 2 * error;
  const isSure = Math.abs(first) > 4 * error;
  if (first > 0.65) {
    const likelier = isLevel(kind)
      ? "Are the values running totals, or filled in between years?"
      : `Are the values measured from time 0? ${option("values")} ${kind === "factors" ? "levels" : "log-levels"} reads them so${kind === "returns" ? ", if they are logarithms" : ""}.`;
    return {
      isGrave: isSure && isNone(serialCorrelation(steps, months - 1)),
      text: `${sign}, so they wander as levels do. ${likelier}`,
    };
  }
  if (first > -0.35 || !isLevel(kind)) return null;
  const likelier = `Are the values out of order, is each row a month, or are they factors (${option("values")} factors)?`;
  return {
    isGrave: isSure && !isKindGiven && first > -0.65 && isNone(serialCorrelation(sample, months, 2)),
    text: `${sign}, as ratios of unrelated numbers do. ${likelier}`,
  };
}

function findSize({ months, kind, option }: Reading, sample: Float64Array): Finding | null {
  const [drift, sd] = [mean(sample), Math.sqrt(variance(sample))];
  const surely = Math.abs(drift) - (3 * sd) / Math.sqrt(sample.length);
  // No fund earns 18% a year month after month, but a rate in percent, or per year, looks so.
  const isRate =
    !isLevel(kind) &&
    drift > 0.015 &&
    sd > 1e-6 &&
    (sample.every((value) => value >= 0) || serialCorrelation(sample, months) > 0.8);
  const isGrave = sd > 0.35 || surely > 0.08 || isRate;
  if (!isGrave && sd < 0.2 && surely < 0.035) return null;
  const figures = `a mean log return of ${formatPercent(12 * drift, 0)} and a volatility of ${formatPercent(Math.sqrt(12) * sd, 0)} a year`;
  const likelier =
    kind === "returns" || kind === "log-returns"
      ? `Are they percentages (${option("values")} ${kind === "returns" ? "percent" : "log-percent"}), or yields or other yearly rates?`
      : "Is the time step a month, and are they a fund's?";
  return { isGrave, text: `read as ${kind}, the values give ${figures}. ${likelier}` };
}

/** Refuses returns that no fund could have, and adds a warning of those that few could. */
export async function checkPlausible(reading: Reading, notes: Set<string>): Promise<void> {
  const { path, returns, months, allowImplausible, option } = reading;
  const sample = Float64Array.from(returns.subarray(0, Math.ceil(SAMPLE_VALUES / months) * months));
  if (sample.length < 3) return;
  const others = sample.length < FEWEST_RETURNS ? [] : [findPattern(reading, sample), findSize(reading, sample)];
  // Values that are never negative are more likely a rate than a running total.
  if (sample.every((value) => value >= 0)) others.reverse();
  const findings = [await findJump(reading, sample), ...others].filter((finding) => finding !== null);
  const grave = findings.find(({ isGrave }) => isGrave);
  if (grave && !allowImplausible)
    throw new InputError(
      `${path}: ${grave.text} If the file is right as it was read, set ${option("allowImplausible")}.`,
    );
  const { text } = grave ?? findings[0] ?? {};
  if (text) notes.add(doubt(text[0].toUpperCase() + text.slice(1)));
}
