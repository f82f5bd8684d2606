// Headers that are not one plain row: numpy puts a comment's mark before its own, and pandas writes a row for each level.
import { countsTime } from "./header.js";
import { isUsualName } from "./names.js";
import { parseNumber } from "./numbers.js";
import { cellTexts, filledLength, hasNumber, type Row } from "./row.js";

const MOST_LEVELS = 3;

function rowOf(line: number, texts: readonly string[]): Row {
  const numbers = Float64Array.from(texts, (text) => parseNumber(text, "."));
  return { line, length: texts.length, numbers, text: (column) => texts[column] ?? "" };
}

/** The header that a row such as "# id,loss" holds for rows of `width` cells, or null if it is something else. */
export function commentedHeader(row: Row, width: number, separator: string | undefined): Row | null {
  const [first, ...others] = cellTexts(row).slice(0, filledLength(row));
  if (!/^#(\s|$)/.test(first) || (first === "#" && separator !== " ")) return null;
  const names = first === "#" ? others : [first.slice(1).trim(), ...others];
  if (names.length !== width || width < 2) return null;
  const header = rowOf(row.line, names);
  const isWords = separator !== " " && !hasNumber(header) && names.every((name) => /^[\p{L}_]\S*$/u.test(name));
  return isWords || names.some(isUsualName) || countsTime(header) ? header : null;
}

export interface HeaderStack {
  /** A row of whole names, such as "Close AAA", on the line of the last level. */
  readonly header: Row;
  /** By column, the parts of its name. */
  readonly levels: readonly (readonly string[])[];
  readonly rows: readonly Row[];
}

/** The header of several rows that ends the rows `above` the data, if there is one. */
export function stackedHeader(above: readonly Row[], width: number): HeaderStack | null {
  const last = above.at(-1);
  const indexRow = last && filledLength(last) === 1 ? last : undefined;
  const candidates = above.slice(0, indexRow ? -1 : undefined).slice(-MOST_LEVELS);
  // A spreadsheet merges the cells of a level that repeat, which leaves all but the first empty.
  const isLevel = (row: Row): boolean => filledLength(row) <= width && row.text(1) !== "" && !row.text(0).endsWith(":");
  const rows = candidates.slice(candidates.findLastIndex((row) => !isLevel(row)) + 1);
  if (rows.length < 2 || filledLength(rows[rows.length - 1]) !== width) return null;
  const filled = rows.map((row) => {
    const names = Array.from({ length: width - 1 }, (_, at) => row.text(at + 1));
    for (let at = 1; at < names.length; at++) names[at] ||= names[at - 1];
    return names;
  });
  const varied = filled.filter((names) => new Set(names).size > 1);
  const levels = filled[0].map((_, at) => (varied.length > 0 ? varied : filled.slice(0, 1)).map((names) => names[at]));
  const names = levels.map((parts) => parts.join(" "));
  const isStack = indexRow
    ? isUsualName(indexRow.text(0))
    : varied.length > 1 && varied.every((each) => new Set(each).size < width - 1);
  if (!isStack || new Set(names).size < names.length) return null;
  const index = indexRow?.text(0) ?? rows.map((row) => row.text(0)).find(isUsualName) ?? "";
  return {
    header: rowOf((last as Row).line, [index, ...names]),
    levels: [[index], ...levels],
    rows: indexRow ? [...rows, indexRow] : rows,
  };
}
