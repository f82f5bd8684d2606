import { InputError } from "../input/error.js";
import type { LifeTable } from "./table-file/rates.js";

/** A mortality basis, as plain data. */
export interface Mortality {
  readonly table: LifeTable;
  /** The share by which every q falls in each year from now. */
  readonly improvement: number;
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

/**
 * For each of the next `years`, the probability that a life now of whole `age` dies in it, if alive at its start.
 * `duration` is the whole years since the policy was issued, which only a select table reads. A q of 1 closes the
 * table: it does not improve, and holds from then on. An age with no rate is an InputError.
 */
export function deathProbabilities(mortality: Mortality, age: number, years: number, duration = 0): Float64Array {
  const { table, improvement } = mortality;
  const probabilities = new Float64Array(years).fill(1);
  for (let year = 0; year < years; year++) {
    const rate = rateAt(table, age - duration, age + year);
    if (rate === null) throw outsideTable(table, age, age + year, years);
    if (rate === 1) break;
    probabilities[year] = Math.min(1, rate * (1 - improvement) ** year);
  }
  return probabilities;
}
