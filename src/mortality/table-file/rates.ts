import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { median } from "../../math/moments.js";
import { quoted } from "../../text/wording.js";
import type { RatesRequest } from "./request.js";

export const OLDEST_AGE = 150;
const LARGEST_IMPROVEMENT = 0.1;

/** Yearly death probabilities, q. Arrays are indexed by age, with null where the table gives no rate. */
export interface LifeTable {
  readonly name: string;
  /** By attained age. */
  readonly ultimate: readonly (number | null)[];
  /** By age at selection, then by whole years since. It is empty unless the table is a select one. */
  readonly select: readonly (readonly (number | null)[] | null)[];
}

/** A number in a file, or NaN, with its spelling. */
export interface Written {
  readonly value: number;
  readonly text: string;
}

export interface RateCell {
  /** Where it is in the file, such as "row 7". */
  readonly place: string;
  readonly age: Written;
  /** Whole years since selection, or null for an ultimate rate. */
  readonly duration: number | null;
  readonly rate: Written;
}

/** What a file in any format gives, unchecked. */
export interface Rates {
  readonly name: string;
  /** The name of their column, in a plain table. */
  readonly heading?: string;
  readonly cells: readonly RateCell[];
}

function shown({ value, text }: Written): string {
  if (text === "") return "empty";
  return Number.isNaN(value) ? quoted(text) : text;
}

function placeFault({ age, duration }: RateCell): string | null {
  if (!Number.isInteger(age.value) || age.value < 0 || age.value > OLDEST_AGE) {
    return `the age is ${shown(age)}, but must be a whole number from 0 to ${OLDEST_AGE}.`;
  }
  if (duration !== null && !(Number.isInteger(duration) && duration >= 0 && duration <= OLDEST_AGE)) {
    return `the duration at age ${age.value} must be a whole number of years within the table's own range.`;
  }
  return null;
}

function rateFault({ age, rate }: RateCell, largest: number): string | null {
  if (rate.value >= 0 && rate.value <= 1) return null;
  const cause =
    largest > 1000
      ? "Are these numbers of survivors? Give q itself."
      : "Is the table per thousand or per cent? Divide it by 1,000 or 100.";
  const fault = `q at age ${age.value} is ${shown(rate)}, but must be a probability between 0 and 1.`;
  return rate.value > 1 ? `${fault} ${cause}` : fault;
}

function withNulls<Item>(sparse: readonly (Item | undefined)[]): (Item | null)[] {
  return Array.from(sparse, (item) => item ?? null);
}

/** Chances of surviving, factors and the rates of one cause also lie between 0 and 1, but no people die so. */
function requireDeaths({ path, notes }: RatesRequest, title: string, ultimate: readonly number[]): void {
  const refuse = (problem: string): never => {
    throw new InputError(`${path}: ${problem} Give the chance of dying, of any cause, within each year.`);
  };
  const [first, last] = [ultimate.findIndex((rate) => rate !== undefined), ultimate.length - 1];
  if (ultimate[first] > 0.5 && ultimate[last] < ultimate[first])
    refuse(
      `q falls from ${ultimate[first]} at age ${first} to ${ultimate[last]} at age ${last}. Are these chances of surviving?`,
    );
  if (/accident|\bAD&?[BD]\b/i.test(title)) refuse(`${quoted(title)} is a table of accidental deaths.`);
  const between = (from: number, to: number): number[] => ultimate.slice(from, to + 1).filter((rate) => rate < 1);
  const [working, old] = [between(0, 75), between(85, 99)];
  const [typical, late] = [median(working), median(old)];
  if (working.length >= 10 && typical > 0.5)
    refuse(`up to age 75, q is typically ${typical}. Are these factors, or percentages?`);
  // A flat rate is a simplification that someone chose.
  if (working.length < 5 || new Set([...working, ...old]).size === 1) return;
  const middle = between(40, 60);
  if (middle.length >= 10 && median(middle) > 0.1)
    refuse(`from age 40 to 60, q is typically ${median(middle)}. Are these per cent or per thousand?`);
  // A table that ends before 85 is judged by its last ten ages.
  if (old.length === 0 && last >= 65 && last < 85) {
    const [ending, earlier] = [between(last - 9, last), between(last - 29, last - 20)].map((rates) => median(rates));
    if (ending < 0.0015 * 1.1 ** (last - 70) || ending < 1.2 * earlier)
      notes.add(
        doubt(
          `From age ${last - 9} to ${last}, q is typically ${ending}, which is too low or too level for deaths of any cause in a year.`,
        ),
      );
  }
  const sign = `from age 85 to 99, q is typically ${late}, where about 0.15 is usual`;
  if (late < 0.01 || late < typical)
    refuse(`${sign}. Are these rates of one cause of death, by the month, or an improvement scale?`);
  if (late < 0.04 || late > 0.6) notes.add(doubt(`${sign.replace("f", "F")}.`));
}

function inOrder(
  { path, content }: RatesRequest,
  cells: readonly RateCell[],
  faultOf: (cell: RateCell) => string | null,
): { ultimate: number[]; select: number[][] } {
  if (cells.length === 0) throw new InputError(`${path}: has no ${content === "q" ? "death probabilities" : "rates"}.`);
  const ultimate: number[] = [];
  const select: number[][] = [];
  for (const cell of cells) {
    const fault = placeFault(cell) ?? faultOf(cell);
    if (fault) throw new InputError(`${path}: ${cell.place}: ${fault}`);
    const age = cell.age.value;
    if (cell.duration !== null) select[age] ??= [];
    const [rates, index] = cell.duration === null ? [ultimate, age] : [select[age], cell.duration];
    if (rates[index] !== undefined) {
      throw new InputError(`${path}: ${cell.place}: age ${age} has a second rate. Keep one table in the file.`);
    }
    rates[index] = cell.rate.value;
  }
  return { ultimate, select };
}

/** Checks the death probabilities of a file in any format, and puts them in order. */
export function assembleTable(request: RatesRequest, { name, heading, cells }: Rates): LifeTable {
  const largest = cells.reduce((most, { rate }) => Math.max(most, rate.value || 0), 0);
  const { ultimate, select } = inOrder(request, cells, (cell) => rateFault(cell, largest));
  requireDeaths(request, heading ?? name, ultimate);
  return { name, ultimate: withNulls(ultimate), select: withNulls(select.map(withNulls)) };
}

/** The same for an improvement scale. One that ends at 0 stays there at all later ages. */
export function assembleScale(request: RatesRequest, { cells }: Rates): (number | null)[] {
  const { ultimate } = inOrder(request, cells, ({ age, duration, rate }) => {
    if (duration !== null) return "an improvement scale must be by age alone.";
    if (Math.abs(rate.value) <= LARGEST_IMPROVEMENT) return null;
    const range = `between -${LARGEST_IMPROVEMENT} and ${LARGEST_IMPROVEMENT}, where 0.015 means 1.5% a year`;
    return `the improvement at age ${age.value} is ${shown(rate)}, but must be ${range}. Is it in percent, or is it q?`;
  });
  if (ultimate.some((rate) => rate < 0) && !ultimate.some((rate) => rate > 0))
    request.notes.add(doubt("No rate is above 0, so mortality worsens at every age. A fall in q is a positive rate."));
  while (ultimate.at(-1) === 0 && ultimate.length <= OLDEST_AGE) ultimate.push(0);
  return withNulls(ultimate);
}
