/** One reading of a written date. A year below 100 was written with two digits. */
export interface CalendarDate {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  /** 1 where only a month was written. */
  readonly day: number;
}

/** A written date, read both ways. The two are one object unless the order of day and month is open. */
export interface DateReadings {
  readonly dayFirst: CalendarDate | null;
  readonly monthFirst: CalendarDate | null;
}

const LANGUAGES = ["en", "de", "fr", "es", "it", "nl", "pt"];
let monthsByName: Map<string, number> | undefined;

/** The month, from 1, that a name or a short form of it stands for in one of the languages, or 0. */
function monthNamed(word: string): number {
  if (!monthsByName) {
    monthsByName = new Map(Object.entries({ mrz: 3, mrt: 3 }));
    for (const language of LANGUAGES) {
      const format = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
      for (let month = 1; month <= 12; month++) {
        const name = format.format(Date.UTC(2000, month - 1)).toLowerCase();
        for (const form of [name, name.slice(0, 3), name.slice(0, 4)]) monthsByName.set(form, month);
      }
    }
  }
  return monthsByName.get(word) ?? 0;
}

const TIME_OF_DAY = /(t|,? )\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;

function dateOf(year: string, month: number | string, day: number | string = 1): CalendarDate | null {
  const date = { year: Number(year), month: Number(month), day: Number(day) };
  const isYear = year.length === 2 || (year.length === 4 && date.year >= 1000);
  const days = new Date(Date.UTC(2000 + (date.year % 400), date.month, 0)).getUTCDate();
  return isYear && date.month >= 1 && date.month <= 12 && date.day >= 1 && date.day <= days ? date : null;
}

function withMonthName(name: string, numbers: readonly string[]): CalendarDate | null {
  const month = monthNamed(name);
  const [first, second] = numbers;
  if (numbers.length === 1) return dateOf(first, month);
  return first.length === 4 ? dateOf(first, month, second) : dateOf(second, month, first);
}

function withYearFirst(parts: readonly string[]): CalendarDate | null {
  const compact = parts.length === 1 && /^(\d{4})(\d\d)(\d\d)?$/.exec(parts[0]);
  const [year, month, day] = compact ? compact.slice(1) : parts;
  return year.length === 4 && month?.length <= 2 ? dateOf(year, month, day) : null;
}

/** The ways to read text as a date or a month, or null if it is neither. A time of day is ignored. */
export function parseDate(text: string): DateReadings | null {
  if (text.length > 50) return null;
  const bare = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(TIME_OF_DAY, "")
    .replace(WEEKDAY, "")
    .replace(/(?<=\d)(st|nd|rd|th)\b|(?<=^\d{4})m(?=\d)|[年月日]/g, " ");
  if (!/^[\p{L}\d][\p{L}\d ,./:-]*$/u.test(bare)) return null;
  const numbers: string[] = bare.match(/\d+/g) ?? [];
  const words: string[] = bare.match(/\p{L}+/gu) ?? [];
  if (numbers.length === 0 || words.length > 1 || numbers.length + words.length > 3) return null;
  if (words.length === 0 && numbers.length === 3 && numbers[0].length <= 2) {
    const [first, second, year] = numbers;
    const [dayFirst, monthFirst] = [dateOf(year, second, first), dateOf(year, first, second)];
    return dayFirst || monthFirst ? { dayFirst, monthFirst } : null;
  }
  const isMonthThenYear = numbers.length === 2 && numbers[1].length === 4;
  const date =
    words.length === 1
      ? withMonthName(words[0], numbers)
      : withYearFirst(isMonthThenYear ? numbers.toReversed() : numbers);
  return date && { dayFirst: date, monthFirst: date };
}

/** Months since January of the year 0. */
export function monthNumber({ year, month }: CalendarDate): number {
  return year * 12 + month - 1;
}

/** Orders dates. */
export function dayKey(date: CalendarDate): number {
  return monthNumber(date) * 32 + date.day;
}

/** A month number as text, such as "1956-01". */
export function monthText(month: number): string {
  return `${Math.floor(month / 12)}-${String((month % 12) + 1).padStart(2, "0")}`;
}

const DAY_MILLISECONDS = 86_400_000;

/** The ISO date of an instant in UTC, or "" if it is beyond the calendar. */
export function isoDate(milliseconds: number): string {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? "" : date.toISOString().slice(0, -14);
}

/** The ISO date of a spreadsheet's day count, in which 25,569 is 1 January 1970. */
export function serialDate(serial: number): string {
  // Spreadsheets count a 29 February 1900 that never was.
  const days = Math.floor(serial + 1e-6) - (serial >= 1 && serial < 60 ? 25_568 : 25_569);
  return isoDate(days * DAY_MILLISECONDS);
}
