// Whether a table that is not long has a row for each scenario, or a column.

import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { holdsNumbers } from "../../io/table/columns.js";
import { ID_KEYS, ROW_LABEL_KEYS, TIME_KEYS } from "../../io/table/names.js";
import type { Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { holdsDates, type TimeColumn, timeColumnOf } from "../../io/table/time-column.js";
import { WEIGHT_KEY } from "../../io/table/weights.js";
import { median } from "../../math/moments.js";
import { seriesGroups } from "./month-columns.js";
import type { Request } from "./request.js";

export interface Transposed {
  readonly layout: "transposed";
  readonly columns: readonly Column[];
  readonly time: TimeColumn | undefined;
  /** Whether its columns are the series of a single scenario instead, such as the tenors of its yields. */
  readonly isOneScenario?: boolean;
}

/** So many of the first rows and columns show which way the values run. */
const CORNER = 60;

type Grid = readonly (readonly number[])[];

/** How series move: their typical step, and the share of steps that turn back. Unrelated numbers do so 2 times in 3. */
function roughness(series: Grid): { step: number; turning: number; pairs: number } {
  const steps = series.map((values) => values.slice(1).map((value, at) => value - values[at]));
  const products = steps
    .flatMap((each) => each.slice(1).map((step, at) => step * each[at]))
    .filter((product) => product);
  const turning = products.filter((product) => product < 0).length / products.length;
  return {
    step: median(
      steps
        .flat()
        .filter((step) => step)
        .map(Math.abs),
    ),
    turning,
    pairs: products.length,
  };
}

/** Whether values carry on down the columns, as a random walk does, and are unrelated along the rows. */
function runsDown(rows: Grid): boolean {
  const [along, down] = [roughness(rows), roughness(rows[0].map((_, at) => rows.map((row) => row[at])))];
  const error = 0.5 * Math.sqrt(1 / along.pairs + 1 / down.pairs);
  const contrast = (along.turning - down.turning) / error;
  const [isTopFlat, isSideFlat] = [rows[0], rows.map(([first]) => first)].map((values) => new Set(values).size === 1);
  // Cash never turns back, but nor do scenarios that are one path with more and more drift.
  const isWalk = down.turning < 0.6 && (down.turning > 0.3 || isTopFlat);
  return !isSideFlat && isWalk && along.turning > 0.55 && contrast > (down.step < 0.6 * along.step ? 2.5 : 4);
}

function isFlat({ numbers }: Row, columns: readonly Column[]): boolean {
  return columns.every(({ index }) => numbers[index] === numbers[columns[0].index]);
}

/** The first column, if it counts the rows in months or in twelfths of a year, or is named as their labels. */
function counterOf(table: Table): TimeColumn | undefined {
  const {
    columns: [first],
    sample,
    hasNames,
  } = table;
  if (!holdsNumbers(table, first) && !holdsDates(table, first)) return undefined;
  const values = sample.map((row) => row.numbers[first.index]);
  const counts = (step: number): boolean => values.every((value, at) => Math.abs(value - values[0] - at * step) < 0.01);
  const isLabel = hasNames && [...ROW_LABEL_KEYS, ...ID_KEYS].some((key) => key.test(first.key));
  return isLabel || (values.length > 1 && values[0] <= 1 && (counts(1) || counts(1 / 12)))
    ? timeColumnOf(first)
    : undefined;
}

/** The table's scenario columns, or null if its rows are the scenarios. `named` is its column of ids, if it has one. */
export function findTransposed(
  request: Request,
  named: Column | undefined,
  dated: TimeColumn | undefined,
): Transposed | null {
  const { table, layout, values, option } = request;
  if (layout === "wide") return null;
  const time = dated ?? counterOf(table);
  const groups = seriesGroups(table);
  // A numbered column is a scenario even if it is empty, and so is refused.
  const numbered = new Set(groups.flatMap((group) => group.columns));
  const isValues = (column: Column): boolean =>
    !time?.used.includes(column) &&
    !WEIGHT_KEY.test(column.key) &&
    (numbered.has(column) || (!table.hasNames && column.index > 0) || holdsNumbers(table, column));
  const found: Transposed = { layout: "transposed", columns: table.columns.filter(isValues), time };
  const { columns } = found;
  if (columns.length === 0) return null;
  const isPicked = request.column !== undefined || columns.some(({ name }) => request.isNamed?.(name));
  const isUnevenlyNamed = groups.every(({ labels }) => labels.some(({ value }, at) => value !== labels[0].value + at));
  if (isPicked && isUnevenlyNamed && !named && (layout === "transposed" || (request.isNamed && dated)))
    return { ...found, isOneScenario: true };
  if (layout === "transposed") return found;

  const [{ key, labels } = { key: "", labels: [] }] = groups;
  if (ID_KEYS.some((pattern) => pattern.test(key))) return found;
  // Columns with names of their own are funds, and those numbered 0.25, 0.5, 1, … are tenors.
  const isNumbered = labels.length > 1 && labels.every(({ value }, at) => value === labels[0].value + at);
  if (
    columns.length < 2 ||
    (table.hasNames && !isNumbered && (dated || !isFlat(table.sample[0], columns))) ||
    TIME_KEYS.some((pattern) => pattern.test(key))
  )
    return null;
  const rows = table.sample
    .slice(0, CORNER)
    .map(({ numbers }) => columns.slice(0, CORNER).map(({ index }) => numbers[index] ?? Number.NaN));
  if (dated && table.hasNames) return runsDown(rows[0].map((_, at) => rows.map((row) => row[at]))) ? null : found;
  if (runsDown(rows)) return found;

  const [top] = rows;
  const isStartRow =
    top.length > 2 &&
    top.every((value) => Object.is(value, top[0])) &&
    rows.some(([first]) => !Object.is(first, top[0]));
  if (!isStartRow || named) return null;
  const sign = `row ${table.sample[0].line} is all ${Number.isNaN(top[0]) ? "empty" : top[0]}`;
  // A level is never the same by chance. A return may be, in a scenario that was made by hand.
  if (top[0] >= 2) return found;
  if (top[0] === 1 && values === undefined) {
    table.notes.add(
      doubt(`As ${sign}, it was taken for time 0. If it is a flat scenario, set ${option("layout")} wide.`),
    );
    return found;
  }
  if (top[0] !== 0 && top[0] !== 1 && !Number.isNaN(top[0])) return null;
  throw new InputError(
    `${table.path}: ${sign}, so each column seems to be a scenario. Say which: ${option("layout")} transposed, or ${option("layout")} wide if each row is one.`,
  );
}
