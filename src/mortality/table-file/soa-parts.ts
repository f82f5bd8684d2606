// Either of the SOA's formats holds a list of parts. A select part and the ultimate one after it make one table.
import { doubt } from "../../input/remarks.js";
import { median } from "../../math/moments.js";
import { listed, quoted } from "../../text/wording.js";
import type { RateCell, Rates } from "./rates.js";
import { chooseRates, type RatesRequest } from "./request.js";

export interface Part {
  readonly description: string;
  readonly cells: readonly RateCell[];
}

/** Says that a select part's row is the age reached, and not the age at selection. */
const BY_ATTAINED_AGE = /q\s*\[\s*x\s*[-−–]\s*\w\s*]\s*\+|\bby attained age/i;
/** Below this age, rates grow too unevenly to show how two parts line up. */
const STEADY_AGE = 40;

/** The duration of a part with one column of rates, from the least one on its axis: select rates come first. */
export function loneDuration(least: string | undefined): number | null {
  return least === undefined || Number(least) > 1 ? null : 0;
}

function isSelect({ cells }: Part): boolean {
  return cells.some(({ duration }) => duration !== null);
}

function shifted(cell: RateCell, years: number): RateCell {
  const value = cell.age.value + years;
  return years === 0 || Number.isNaN(value) ? cell : { ...cell, age: { value, text: String(value) } };
}

/** By attained age, the oldest rows lack their first durations, as nobody is selected so late. */
function byAgeAtSelection({ description, cells }: Part, notes: Set<string>): readonly RateCell[] {
  const oldest = cells.reduce((most, { age }) => Math.max(most, age.value), 0);
  const lacksStart = (age: number): boolean => {
    const row = cells.filter((cell) => cell.age.value === age);
    return row.length > 0 && row.every(({ duration }) => duration !== 0);
  };
  if (!BY_ATTAINED_AGE.test(description) && !lacksStart(oldest)) return cells;
  if (cells.some(({ duration }) => duration !== 0))
    notes.add("The select rates are by attained age, and were put in order of age at selection.");
  return cells.map((cell) => shifted(cell, -(cell.duration ?? 0))).filter(({ age }) => !(age.value < 0));
}

/** Some files list the ultimate rate beside the age at selection. It then carries on from that row's last select rate. */
function byAttainedAge({ cells }: Part, select: readonly RateCell[], notes: Set<string>): readonly RateCell[] {
  const period = select.reduce((most, { duration }) => Math.max(most, (duration ?? 0) + 1), 0);
  const rates = new Map(cells.map(({ age, rate }) => [age.value, rate.value]));
  const lasts = select.filter(({ age, duration }) => duration === period - 1 && age.value >= STEADY_AGE);
  const [sameRow, attained] = [0, period].map((years) =>
    median(
      lasts.map(({ age, rate }) => (rates.get(age.value + years) ?? Number.NaN) / rate.value).filter(Number.isFinite),
    ),
  );
  if (period >= 5 && sameRow >= 0.98 && sameRow < 1.6 && !(attained < 1.4)) {
    notes.add(`The ultimate rates are listed by age at selection, so each was moved to the age ${period} years later.`);
    return cells.map((cell) => shifted(cell, period));
  }
  if (lasts.length >= 5 && (attained < 0.7 || attained > 3))
    notes.add(
      doubt(
        "The ultimate rates do not carry on from the select ones. Select rows must be by age at selection, and the others by attained age.",
      ),
    );
  return cells;
}

/** The rates of the table that the request picks. */
export function ratesOfParts(request: RatesRequest, name: string, parts: readonly Part[]): Rates {
  const { notes } = request;
  const tables: { name: string; index: number; parts: Part[] }[] = [];
  for (const part of parts.filter(({ cells }) => cells.length > 0)) {
    const open = tables.at(-1)?.parts;
    if (open?.length === 1 && isSelect(open[0]) && !isSelect(part)) open.push(part);
    else tables.push({ name: part.description, index: tables.length, parts: [part] });
  }
  if (tables.length === 0) return { name, cells: [] };
  // Descriptions share a long beginning, which would hide what tells them apart.
  const [{ name: first }] = tables;
  let shared = tables.length > 1 ? first.length : 0;
  while (
    shared > 0 &&
    !(/[\s-]/.test(first[shared - 1]) && tables.every((table) => table.name.startsWith(first.slice(0, shared))))
  )
    shared--;
  const choices = tables.map((table) => ({ ...table, name: table.name.slice(shared) }));
  const whole = tables.findIndex((table) => table.name === request.column);
  if (tables.length === 1 && request.column !== undefined)
    notes.add(doubt(`The file has one table, so ${request.section}.column had no effect.`));
  const chosen = tables.length === 1 ? choices[0] : (choices[whole] ?? chooseRates(request, choices));
  const others = choices.filter((choice) => choice !== chosen).map((choice) => quoted(choice.name));
  if (others.length > 0) notes.add(`Read the table ${quoted(chosen.name)}, and not ${listed(others)}.`);
  const title = others.length > 0 ? `${name}: ${chosen.name}` : name;
  const [part, ultimate] = chosen.parts;
  if (!isSelect(part)) return { name: title, cells: part.cells };
  const select = byAgeAtSelection(part, notes);
  return { name: title, cells: [...select, ...(ultimate ? byAttainedAge(ultimate, select, notes) : [])] };
}
