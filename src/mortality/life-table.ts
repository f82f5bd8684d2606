import { InputError } from "../input/error.js";
import type { LifeTable } from "./table-file/rates.js";

/** Yearly improvement by attained age, counted from the calendar year to which a table's rates belong. */
export interface Scale {
  readonly name: string;
  readonly rates: readonly (number | null)[];
  readonly baseYear: number;
  /** Today's year, where the settings give it. */
  readonly valuationYear?: number;
}

/** A mortality basis, as plain data. */
export interface Mortality {
  readonly table: LifeTable;
  /** The share by which every q falls in each year from now, or a scale. */
  readonly improvement: number | Scale;
}

/** The table's q at an attained age, for a life selected at `selectedAt`. Past the select years it is ultimate. */
function rateAt({ select, ultimate }: LifeTable, selectedAt: number, age: number): number | null {
  return select[selectedAt]?.[age - selectedAt] ?? ultimate[age] ?? null;
}

function outsideTable({ name, ultimate }: LifeTable, age: number, missing: number, years: number): InputError {
  const [first, last] = [ultimate.findIndex((rate) => rate !== null), ultimate.length - 1];
  const isGap = first < 0 || (missing > first && missing < last);
  const range = isGap ? "which has no rate for it" : `which runs from age ${first} to ${last}`;
  const reach = missing === age ? "" : ` A life aged ${age} reaches it within the term of ${years} years.`;
  return new InputError(`age ${missing} is outside the life table ${JSON.stringify(name)}, ${range}.${reach}`);
}

/** A table may be projected a few years ahead of its use, but no more. */
const FURTHEST_BASE = 20;

/** What is left of the table's q at an age, in the `year` from today. */
function improved(improvement: number | Scale, age: number, year: number, today: number | undefined): number {
  if (typeof improvement === "number") return (1 - improvement) ** year;
  const { name, rates, baseYear, valuationYear = today } = improvement;
  if (valuationYear === undefined)
    throw new InputError(
      "an improvement scale needs today's year, and nothing here has a date. Set improvement.valuationYear.",
    );
  if (baseYear > valuationYear + FURTHEST_BASE)
    throw new InputError(
      `improvement.baseYear is ${baseYear}, but today's year is ${valuationYear}. It is the year of the table's own rates.`,
    );
  const rate = rates[age] ?? null;
  if (rate === null) throw new InputError(`age ${age} is outside the improvement scale ${JSON.stringify(name)}.`);
  return (1 - rate) ** (valuationYear + year - baseYear);
}

/**
 * For each of the next `years`, the probability that a life now of whole `age` dies in it, if alive at its start.
 * `duration` is the whole years since the policy was issued, which only a select table reads. A q of 1 closes the
 * table: it does not improve, and holds from then on. An age with no rate is an InputError. `valuationYear` is today's
 * calendar year, which only an improvement scale reads.
 */
export function deathProbabilities(
  mortality: Mortality,
  age: number,
  years: number,
  duration = 0,
  valuationYear?: number,
): Float64Array {
  const { table, improvement } = mortality;
  const probabilities = new Float64Array(years).fill(1);
  for (let year = 0; year < years; year++) {
    const rate = rateAt(table, age - duration, age + year);
    if (rate === null) throw outsideTable(table, age, age + year, years);
    if (rate === 1) break;
    probabilities[year] = Math.min(1, rate * improved(improvement, age + year, year, valuationYear));
  }
  return probabilities;
}
