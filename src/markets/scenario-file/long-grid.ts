import { cellError, detached, idAt, numberOrMissing } from "../../io/table/columns.js";
import { LIMITS } from "../../io/table/limits.js";
import type { Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import type { TimeLabel } from "../../io/table/time-axis.js";
import type { TimeColumn } from "../../io/table/time-column.js";
import { formatCount } from "../../text/format.js";
import { quoted } from "../../text/wording.js";
import type { LongSeries } from "./long-series.js";
import { checkSize } from "./request.js";

/** Marks a scenario and time that no row has given. NaN marks a row whose value is missing. */
export const ABSENT = Number.POSITIVE_INFINITY;

export interface LongColumns {
  readonly ids: Column;
  readonly time: TimeColumn;
  readonly series: LongSeries;
}

/** The values of a long table by scenario and time, both in the order in which they first appear. */
export interface LongGrid {
  /** By id. An array may be longer or shorter than `times`. */
  readonly scenarios: Map<string, Float64Array>;
  /** Each with the first row that has it. */
  readonly times: readonly (TimeLabel & { readonly line: number })[];
}

export function isInSeries(row: Row, { filter }: LongSeries): boolean {
  return !filter || row.text(filter.column.index) === filter.text;
}

/** An empty grid, and the function that adds a row to it. */
export function startGrid(table: Table, { ids, time, series }: LongColumns): LongGrid & { visit(row: Row): void } {
  const scenarios = new Map<string, Float64Array>();
  const slots = new Map<string | number, number>();
  const times: (TimeLabel & { line: number })[] = [];
  let id = "";
  let values: Float64Array = new Float64Array(0);

  const slotOf = (row: Row): number => {
    const key = time.key(row);
    const known = slots.get(key);
    if (known !== undefined) return known;
    if (times.length === LIMITS.times) {
      throw cellError(table, row, time.column, `a file may have at most ${formatCount(LIMITS.times)} different times.`);
    }
    const label = time.label(row);
    slots.set(key, times.length);
    times.push({ ...label, text: detached(label.text), line: row.line });
    checkSize(table.path, row.line, scenarios.size, times.length - 1);
    return times.length - 1;
  };

  const visit = (row: Row): void => {
    if (!isInSeries(row, series)) return;
    const slot = slotOf(row);
    const rowId = idAt(table, row, ids);
    if (rowId !== id) {
      id = rowId;
      values = scenarios.get(id) ?? new Float64Array(0);
    }
    if (slot >= values.length) {
      const grown = new Float64Array(Math.max(times.length, Math.ceil(values.length * 1.5))).fill(ABSENT);
      grown.set(values);
      values = grown;
      scenarios.set(detached(id), values);
      checkSize(table.path, row.line, scenarios.size, times.length - 1);
    }
    if (values[slot] !== ABSENT) {
      throw cellError(table, row, time.column, `scenario ${quoted(id)} already has a row for that time. Keep one.`);
    }
    values[slot] =
      numberOrMissing(table, row, series.column) + (series.income ? numberOrMissing(table, row, series.income) : 0);
  };
  return { scenarios, times, visit };
}
