// A book's dates, in the one order of day and month that the whole file bears out.
import { InputError } from "../../input/error.js";
import { type CalendarDate, type DateReadings, dayKey, parseDate, serialDate } from "../../io/table/dates.js";
import type { Row } from "../../io/table/row.js";
import type { Cells } from "./cells.js";

export type DateOrder = "day-first" | "month-first";
export type DateReader = (row: Row, name: string) => CalendarDate;

const READING = { "day-first": "dayFirst", "month-first": "monthFirst" } as const;
const ORDERS = ["day-first", "month-first"] as const;

export function daysBetween(from: CalendarDate, to: CalendarDate): number {
  const [start, end] = [from, to].map(({ year, month, day }) => Date.UTC(year, month - 1, day));
  return Math.round((end - start) / 86_400_000);
}

/** Up to five digits are a spreadsheet's day count, unless they could be a year. */
function readingsOf(text: string, dayOffset: number): DateReadings | null {
  const isDayCount = /^(\d{4}(\.0+)?|\d{5}(\.\d+)?)$/.test(text) && Number(text) > 2200;
  return parseDate(isDayCount ? serialDate(Number(text) + dayOffset) : text);
}

/** Reads through the dates once. `areFirsts` says that the layout puts every date on the first of a month. */
export async function dateReader(
  cells: Cells,
  namesIn: (row: Row) => readonly string[],
  { given, areFirsts, option }: { readonly given?: DateOrder; readonly areFirsts: boolean; readonly option: string },
): Promise<DateReader> {
  const known = new Map<string, DateReadings>();
  const [possible, allFirsts] = [new Set<DateOrder>(given ? [given] : ORDERS), new Set<DateOrder>(ORDERS)];
  let settledBy = option;
  let unclear: InputError | undefined;
  await cells.table.forEachRow((row) => {
    for (const name of namesIn(row)) {
      const text = cells.text(row, name);
      if (known.has(text)) continue;
      const readings = readingsOf(text, cells.table.dayOffset ?? 0);
      const date = readings?.dayFirst ?? readings?.monthFirst;
      if (!readings || !date) throw cells.error(row, name, "must be a date, such as 2020-04-03.");
      if (date.year < 100) throw cells.error(row, name, "must have a year of four digits, as its century is unclear.");
      known.set(text, readings);
      for (const order of ORDERS) {
        if (readings[READING[order]]?.day !== 1) allFirsts.delete(order);
        if (readings[READING[order]] || !possible.delete(order)) continue;
        if (possible.size === 0)
          throw cells.error(row, name, `${settledBy} makes the dates ${order}, and this is no such date.`);
        settledBy = `row ${row.line}`;
      }
      if (readings.monthFirst && dayKey(date) !== dayKey(readings.monthFirst)) {
        const advice = `Give ${option} day-first or month-first, or write dates as 2020-04-03.`;
        unclear ??= cells.error(
          row,
          name,
          `nothing in the file shows whether the day or the month comes first. ${advice}`,
        );
      }
    }
  });
  if (given && areFirsts && allFirsts.size === 1 && !allFirsts.has(given)) {
    throw new InputError(
      `${cells.table.path}: ${option} is ${given}, but this layout's dates are firsts of months, which makes them ${[...allFirsts][0]}. Leave it out.`,
    );
  }
  const [order, rival] = possible.size > 1 && areFirsts && allFirsts.size === 1 ? allFirsts : possible;
  if (rival && unclear) throw unclear;
  if (unclear) cells.table.notes.add(`Dates are read ${order}.`);
  return (row, name) => known.get(cells.text(row, name))?.[READING[order]] as CalendarDate;
}
