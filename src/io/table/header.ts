import { parseDate } from "./dates.js";
import { isUsualName } from "./names.js";
import { cellTexts, filledLength, firstFilled, hasNumber, isMissing, isNumberAt, type Row } from "./row.js";

/** Where the table lies among the first rows of a file. */
export interface Outline {
  readonly header: Row | null;
  /** The index of the first row of data. */
  readonly firstData: number;
  /** The index of the first row that looks like data, which is later where the rows under the header do not. */
  readonly firstSound: number;
  /** How many cells a row of data usually fills. */
  readonly width: number;
}

const UNIT = /^([([].*[)\]]|[%$€£¥-]|[a-z]{3}|units?|percent|points|months?|years?)?$/i;
const ROWS_TO_COMPARE = 30;

function isValueAt(row: Row, column: number): boolean {
  return isNumberAt(row, column) || parseDate(row.text(column)) !== null;
}

/** The commonest of some numbers. In a tie, the one that comes first. */
function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** Whether a row counts time, as 0, 1, 2, … or a run of dates does, after at most two labels. */
export function countsTime(row: Row): boolean {
  const length = filledLength(row);
  let start = firstFilled(row);
  for (let labels = 0; labels < 2 && !isValueAt(row, start); labels++) start++;
  if (length - start < 3) return false;
  const values = Array.from(row.numbers.subarray(start, length));
  const isMonthCode = (value: number): boolean =>
    Number.isInteger(value) && /^(19|2[01])\d{4}(\d\d)?$/.test(`${value}`);
  const isDate = (value: number, at: number): boolean =>
    (Number.isNaN(value) || isMonthCode(value)) && parseDate(row.text(start + at)) !== null;
  if (values.every(isDate)) return true;
  const [first, last] = [values[0], values[values.length - 1]];
  const step = (last - first) / (values.length - 1);
  const isEven = values.every((value, at) => Math.abs(value - first - at * step) <= Math.abs(step) * 0.1);
  const [least, stride] = [Math.min(first, last), Math.abs(step)];
  const isTimeStep = [1 / 12, 0.25, 0.5, 1, 3, 6, 12].some((usual) => Math.abs(stride / usual - 1) < 0.03);
  return isEven && isTimeStep && (least === 0 || Math.abs(least / stride - 1) < 0.05 || (least > 1900 && least < 2200));
}

/** Tells rows of data from titles and headers. A faulty first row must count as data, or it would be lost silently. */
function dataTest(body: readonly Row[], width: number): (row: Row) => boolean {
  const late = body.slice(Math.floor(body.length / 2)).slice(0, ROWS_TO_COMPARE);
  const valueColumns = Array.from({ length: width }, (_, column) => column).filter(
    (column) => late.filter((row) => isValueAt(row, column)).length >= late.length / 2,
  );
  return (row) => {
    const first = firstFilled(row);
    if (isUsualName(row.text(first)) || (row.text(first).endsWith(":") && filledLength(row) <= first + 2)) return false;
    const isFull = row.length >= width;
    if (isFull ? isValueAt(row, first) : row.numbers.every(Number.isFinite)) return true;
    const fits = (column: number): boolean =>
      isValueAt(row, column) || (row.text(column).length > 1 && isMissing(row.text(column)));
    return valueColumns.filter(fits).length > valueColumns.length / 2;
  };
}

/** The best header among the rows above the data, or -1. */
function chooseHeader(rows: readonly Row[], firstData: number, width: number): number {
  let [best, bestScore] = [-1, 0];
  for (let index = firstData - 1; index >= 0 && index >= firstData - 3; index--) {
    const texts = cellTexts(rows[index]).filter((text) => text !== "");
    // A title splits into cells too, so a row of another width than the data must sit right on top of it.
    const isAdjacent = rows[index + 1].line === rows[index].line + 1;
    const isNearlyWide = isAdjacent && texts.length >= Math.max(2, width / 2);
    const isAsWide =
      filledLength(rows[index]) === width || (texts.length > width && rows[index].length === rows[firstData].length);
    if (!isAsWide && !isNearlyWide) continue;
    if (texts[0].endsWith(":")) continue;
    const isUnits = texts.every((text) => UNIT.test(text));
    const score = (texts.some(isUsualName) ? 4 : 0) + (isUnits ? 1 : 2);
    if (score > bestScore) [best, bestScore] = [index, score];
  }
  return best;
}

/** Finds the header and the first row of data among a file's first rows that are not blank. */
export function findOutline(rows: readonly Row[]): Outline | null {
  const body = rows.filter(hasNumber);
  if (body.length === 0) return null;
  const width = commonest(body.slice(body.length > 4 ? Math.floor(body.length / 3) : 0).map(filledLength));
  const isData = dataTest(body, width);
  // Details above a header, such as "Seed,42", can look like data.
  const isPlainHeader = (row: Row): boolean =>
    !hasNumber(row) && filledLength(row) === width && cellTexts(row).some(isUsualName);
  const plainHeader = rows.slice(0, Math.min(ROWS_TO_COMPARE, rows.length - 1)).findIndex(isPlainHeader);
  let firstData = rows.findIndex((row, index) => index > plainHeader && isData(row));
  if (firstData < 0) return null;
  const firstSound = firstData;
  const header = chooseHeader(rows, firstData, width);
  const next = rows[firstData + 1];
  const isNamed = header >= 0 && cellTexts(rows[header]).some(isUsualName);
  if (!isNamed && next && countsTime(rows[firstData]) && !countsTime(next)) {
    return { header: rows[firstData], firstData: firstData + 1, firstSound, width };
  }
  if (header < 0) return { header: null, firstData, firstSound, width };
  // Only units may stand between a header and its data. Anything else there is a faulty row of data.
  const isUnits = (row: Row): boolean =>
    !hasNumber(row) &&
    (firstFilled(row) > firstFilled(rows[header]) || cellTexts(row).every((text) => UNIT.test(text)));
  const faulty = rows.slice(header + 1, firstData).findIndex((row) => !isUnits(row) && !/^[-=\s]+$/.test(row.text(0)));
  if (faulty >= 0) firstData = header + 1 + faulty;
  return { header: rows[header], firstData, firstSound, width };
}
