import { InputError } from "../../input/error.js";
import { quoted } from "../../text/wording.js";

export const OLDEST_AGE = 150;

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

function shown({ value, text }: Written): string {
  if (text === "") return "empty";
  return Number.isNaN(value) ? quoted(text) : text;
}

function cellFault({ age, duration, rate }: RateCell, largest: number): string | null {
  if (!Number.isInteger(age.value) || age.value < 0 || age.value > OLDEST_AGE) {
    return `the age is ${shown(age)}, but must be a whole number from 0 to ${OLDEST_AGE}.`;
  }
  if (duration !== null && !(Number.isInteger(duration) && duration >= 0 && duration <= OLDEST_AGE)) {
    return `the duration at age ${age.value} must be a whole number of years within the table's own range.`;
  }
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

/** Chances of surviving also lie between 0 and 1, but they start near 1 and end lower. */
function requireDeaths(path: string, ultimate: readonly number[]): void {
  const [first, last] = [ultimate.findIndex((rate) => rate !== undefined), ultimate.length - 1];
  if (ultimate[first] > 0.5 && ultimate[last] < ultimate[first]) {
    throw new InputError(
      `${path}: q falls from ${ultimate[first]} at age ${first} to ${ultimate[last]} at age ${last}. Are these chances of surviving? Give the chance of dying within each year.`,
    );
  }
}

/** Checks the rates of a file in any format, and puts them in order. */
export function assembleTable(path: string, name: string, cells: readonly RateCell[]): LifeTable {
  if (cells.length === 0) throw new InputError(`${path}: has no death probabilities.`);
  const largest = cells.reduce((most, { rate }) => Math.max(most, rate.value || 0), 0);
  const ultimate: number[] = [];
  const select: number[][] = [];
  for (const cell of cells) {
    const fault = cellFault(cell, largest);
    if (fault) throw new InputError(`${path}: ${cell.place}: ${fault}`);
    const age = cell.age.value;
    if (cell.duration !== null) select[age] ??= [];
    const [rates, index] = cell.duration === null ? [ultimate, age] : [select[age], cell.duration];
    if (rates[index] !== undefined) {
      throw new InputError(`${path}: ${cell.place}: age ${age} has a second rate. Keep one table in the file.`);
    }
    rates[index] = cell.rate.value;
  }
  requireDeaths(path, ultimate);
  return { name, ultimate: withNulls(ultimate), select: withNulls(select.map(withNulls)) };
}
