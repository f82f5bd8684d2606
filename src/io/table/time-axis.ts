import { doubt } from "../../input/remarks.js";
import { quoted } from "../../text/wording.js";
import { type CalendarDate, type DateReadings, dayKey, monthNumber, parseDate, serialDate } from "./dates.js";

/** A time as a file gives it: a cell of a time column, or the name of a month's column. */
export interface TimeLabel {
  readonly text: string;
  /** NaN unless it is a number. */
  readonly value: number;
}

export interface TimeAxis {
  /** Each label's month: a month number on the calendar, or else months from time 0. */
  readonly months: readonly number[];
  readonly isCalendar: boolean;
  readonly notes: readonly string[];
}

/** Throws an error about one label. `problem` completes "<place> is <label>, but …". */
export type RefuseLabel = (index: number, problem: string) => never;

/** Names of columns whose whole numbers count something other than months. */
const OTHER_UNITS =
  /^(?:proj|projection|policy|calendar)?(?:(?:t|time|timestep|step|period|term|duration|horizon)(?:in)?)?(year|yr|y|quarter|qtr|q|week|day)s?$/;

/** Two-digit years as the shortest span of years that holds them all, starting between 1930 and 2029. */
function withCenturies(dates: readonly CalendarDate[]): CalendarDate[] {
  const years = [...new Set(dates.map(({ year }) => year).filter((year) => year < 100))].sort((a, b) => a - b);
  const gaps = years.map((year, index) => (year - (years.at(index - 1) as number) + 100) % 100);
  const first = years[gaps.indexOf(Math.max(...gaps))];
  const start = first + (first < 30 ? 2000 : 1900);
  return dates.map((date) => (date.year < 100 ? { ...date, year: start + ((date.year - first + 100) % 100) } : date));
}

/** The share of distinct dates that fall in a month of their own, and one month after another date. */
function monthlyShare(dates: readonly CalendarDate[]): number {
  const months = new Set(dates.map(monthNumber));
  const distinct = new Set(dates.map(dayKey));
  return [...months].filter((month) => months.has(month - 1)).length / Math.max(1, distinct.size - 1);
}

function settleOrder(readings: readonly DateReadings[], notes: string[], refuse: RefuseLabel): CalendarDate[] {
  const [dayFirst, monthFirst] = [readings.map((date) => date.dayFirst), readings.map((date) => date.monthFirst)];
  const [notDayFirst, notMonthFirst] = [dayFirst.indexOf(null), monthFirst.indexOf(null)];
  if (notDayFirst >= 0 && notMonthFirst >= 0) {
    const earlier = notDayFirst < notMonthFirst ? "month" : "day";
    refuse(Math.max(notDayFirst, notMonthFirst), `earlier dates have the ${earlier} first. Write all as 2024-01-31.`);
  }
  const [byDay, byMonth] = [dayFirst as CalendarDate[], monthFirst as CalendarDate[]];
  if (notDayFirst >= 0 || notMonthFirst >= 0) {
    notes.push(`Dates have the ${notDayFirst >= 0 ? "month before the day" : "day before the month"}.`);
    return notDayFirst >= 0 ? byMonth : byDay;
  }
  const open = byDay.findIndex((date, index) => date.month !== byMonth[index].month);
  if (open < 0) return byDay;
  const [isDayFirst, isMonthFirst] = [monthlyShare(byDay) > 0.5, monthlyShare(byMonth) > 0.5];
  if (isDayFirst === isMonthFirst) {
    refuse(
      open,
      "the order of day and month cannot be told, and neither gives monthly steps. Write dates as 2024-01-31.",
    );
  }
  const order = isDayFirst ? "day" : "month";
  notes.push(`No date shows the order of day and month. Only the ${order} first gives monthly steps, so it was taken.`);
  return isDayFirst ? byDay : byMonth;
}

/** A whole quarter of an hour at which it is midnight somewhere to the east: in UTC, or late with no zone given. */
const EASTERN_MIDNIGHT =
  /[T ]((1\d|2[0-3]):(00|30|15|45)(:00(\.0+)?)? ?(Z|UTC|GMT|\+00(:?00)?)|2[1-3]:00(:00(\.0+)?)?)$/i;

function endsMonth({ year, month, day }: CalendarDate): boolean {
  return day === new Date(Date.UTC(year, month, 0)).getUTCDate();
}

function calendarAxis(texts: readonly string[], notes: string[], refuse: RefuseLabel): TimeAxis {
  const readings = texts.map((text, index) => parseDate(text) ?? refuse(index, "must be a date such as 2024-01-31."));
  const written = settleOrder(readings, notes, refuse);
  const dates = withCenturies(written);
  const short = written.findIndex(({ year }) => year < 100);
  if (short >= 0) notes.push(`Years have two digits, and ${quoted(texts[short])} was read as in ${dates[short].year}.`);
  const evenings = texts.filter((text, at) => EASTERN_MIDNIGHT.test(text) && endsMonth(dates[at]));
  if (evenings.length > texts.length / 3) {
    const sign = `Times such as ${quoted(evenings[0])} may be midnight on the 1st in a zone east of UTC`;
    notes.push(
      doubt(`${sign}, but count in the month as written. If they are, write local dates: each is a month early.`),
    );
  }
  return { months: dates.map(monthNumber), isCalendar: true, notes };
}

/** The dates that numbers stand for, such as 195601, 1956.01 or a spreadsheet's day count, or null if they count time. */
function numbersAsDates(values: readonly number[], notes: string[], dayOffset: number): string[] | null {
  const mostly = (test: (value: number) => boolean): boolean => values.filter(test).length > values.length * 0.9;
  if (mostly((value) => Number.isInteger(value) && value > 100_000 && parseDate(String(value)) !== null)) {
    return values.map(String);
  }
  if (mostly((value) => /^\d{4}\.(0[1-9]|1[12]?)$/.test(String(value)))) return values.map((value) => value.toFixed(2));
  if (values.every((value) => value > 3000 && value < 150_000)) {
    notes.push(`Times are a spreadsheet's day counts: ${values[0]} is ${serialDate(values[0] + dayOffset)}.`);
    return values.map((value) => serialDate(value + dayOffset));
  }
  return null;
}

/**
 * Turns time labels into months. They may be dates, whole numbers of months, or years with fractions.
 * `unit` is the key of the column's name. The steps between the months are for the caller to check.
 */
export function readTimeAxis(labels: readonly TimeLabel[], unit: string, refuse: RefuseLabel, dayOffset = 0): TimeAxis {
  const notes: string[] = [];
  const values = labels.map(({ value }) => value);
  const texts = labels.map(({ text }) => text);
  const isMonthAndYear = texts.every((text) => /^(0[1-9]|1[0-2])\.(1[89]|2[01])\d\d$/.test(text));
  if (isMonthAndYear || values.filter(Number.isNaN).length > labels.length / 2) {
    return calendarAxis(texts, notes, refuse);
  }
  const stray = values.findIndex(Number.isNaN);
  if (stray >= 0) refuse(stray, "must be a time, written as the others are.");
  const dates = numbersAsDates(values, notes, dayOffset);
  if (dates) return calendarAxis(dates, notes, refuse);

  if (values.every(Number.isInteger)) {
    const other = values.every((value) => value >= 1800 && value <= 2300) ? "year" : OTHER_UNITS.exec(unit)?.[1];
    const word = ["year", "quarter", "week", "day"].find((name) => name[0] === other?.[0]);
    if (word) refuse(0, `times that count ${word}s cannot be used. The time step must be one month.`);
    return { months: values, isCalendar: false, notes: ["Whole-number time steps count as months."] };
  }
  // Some sources date a month by its middle, so only the distance from the first time must be whole months.
  const first = values.reduce((least, value) => Math.min(least, value));
  const steps = values.map((value) => (value - first) * 12);
  const uneven = steps.findIndex((step) => Math.abs(step - Math.round(step)) > 0.13);
  if (uneven >= 0) refuse(uneven, "the time step must be one month: whole numbers, twelfths of a year or dates.");
  const months = steps.map((step) => Math.floor(first * 12 + 0.13) + Math.round(step));
  return { months, isCalendar: first >= 1000, notes: ["Times with fractions count as years."] };
}
