import { InputError } from "../input/error.js";
import { doubt, remarks } from "../input/remarks.js";
import {
  cellError,
  choose,
  columnLabel,
  findColumn,
  hasPercentSigns,
  holdsNumbers,
  noteUnread,
  numberAt,
} from "../io/table/columns.js";
import { monthNumber, monthText, parseDate, serialDate } from "../io/table/dates.js";
import { ROW_LABEL_KEYS, TIME_KEYS } from "../io/table/names.js";
import { openSeries } from "../io/table/open-series.js";
import { isNumberAt, type Row } from "../io/table/row.js";
import type { Column, Table } from "../io/table/table.js";
import { median } from "../math/moments.js";
import { formatPercent, significant } from "../text/format.js";
import { yearlyRate } from "./market.js";

const FEWEST_MONTHS = 12;
const MOST_MONTHS = 3000;

/** Above this, a typical rate is likelier a small percentage. */
const HIGHEST_USUAL = 0.15;

/** The months for which a label may stand: a count such as 3 or "3M", a spreadsheet's day count, or a date in either order of day and month. */
function monthsOf({ dayOffset = 0 }: Table, row: Row, { index }: Column): number[] {
  const text = row.text(index);
  const count = isNumberAt(row, index)
    ? row.numbers[index]
    : Number(/^(?:m|month)? ?(\d+) ?(?:m|months?)?$/i.exec(text)?.[1]);
  if (count <= MOST_MONTHS) return [count];
  const years = /^(\d+) ?(?:y|yr|years?)$/i.exec(text);
  if (years) return [12 * Number(years[1])];
  const dates = parseDate(count < 100_000 ? serialDate(count + dayOffset) : text);
  return [dates?.dayFirst, dates?.monthFirst].flatMap((date) => (date ? monthNumber(date) : []));
}

/** Gives a check that each row is for the month after that of the row before. Counts start at 0 or 1. */
function monthChecker(table: Table, times: Column): (row: Row, place: number) => void {
  const isYears = /^(year|yr)|years?$/.test(times.key);
  let firsts = monthsOf(table, table.sample[0], times).filter((month) => month <= 1 || month > MOST_MONTHS);
  return (row, place) => {
    const [first = 1] = firsts;
    firsts = firsts.filter((month) => !isYears && monthsOf(table, row, times).includes(month + place));
    if (firsts.length > 0) return;
    const wanted = first > 1 ? `in ${monthText(first + place)}` : `month ${first + place}`;
    const advice = "For zero rates by tenor, write curve: { 1: 0.028, 10: 0.035 }.";
    throw cellError(table, row, times, `must be ${wanted}, as the file holds monthly forward rates. ${advice}`);
  };
}

function questionRates(table: Table, column: Column, rates: readonly number[]): void {
  const label = columnLabel(table, column);
  if (/zero|spot|^par|discount/.test(column.key) && !/forward|fwd/.test(column.key))
    table.notes.add(doubt(`The rates in ${label} count as monthly forward rates, though its name says otherwise.`));
  const typical = median(rates);
  if (typical > HIGHEST_USUAL && !hasPercentSigns(table, column))
    table.notes.add(
      doubt(`The rates in ${label} are typically ${formatPercent(typical)} a year. Are they percentages?`),
    );
}

/** A table with a row for each month from the first. A column of times, if there is one, must count those months. */
export async function readForwardRates(file: string, name: string | undefined, sheet?: string): Promise<number[]> {
  const { table, column: wanted } = await openSeries(file, name, { sheet, sheetOption: "market.rates.curve.sheet" });
  const { path } = table;
  const numeric = table.columns.filter((column) => holdsNumbers(table, column));
  const labels = findColumn(table, ROW_LABEL_KEYS);
  const times =
    findColumn(table, [...TIME_KEYS, /^(tenor|term|maturity)/]) ??
    table.columns.find((column) => !numeric.includes(column) && monthsOf(table, table.sample[0], column).length > 0) ??
    (table.hasNames || numeric.length < 2 ? undefined : numeric[0]);
  const choices = numeric.filter((column) => column !== times && column !== labels);
  if (choices.length === 0) throw new InputError(`${path}: has no column of forward rates.`);
  const column = choose(path, choices, wanted, "market.rates.curve.column");
  const rates: number[] = [];
  const checkMonth = times && monthChecker(table, times);
  await table.forEachRow((row) => {
    checkMonth?.(row, rates.length);
    const rate = numberAt(table, row, column);
    if (!yearlyRate.safeParse(rate).success)
      throw cellError(
        table,
        row,
        column,
        `must be a fraction a year, from -0.1 to 0.3. Did you mean ${significant(rate / 100, 12)}?`,
      );
    return rates.push(rate) < MOST_MONTHS;
  });
  if (rates.length < FEWEST_MONTHS)
    throw new InputError(
      `${path}: has only ${rates.length} rows, but a curve's file needs a forward rate for each month, for a year at least.`,
    );
  questionRates(table, column, rates);
  noteUnread(table, [times, column]);
  for (const note of table.notes) remarks.publish(`${path}: ${note}`);
  return rates;
}
