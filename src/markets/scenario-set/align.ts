// The series of a set must hold the same scenarios and months, and are put in one order.
import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { idFinder, sortIds } from "../../io/table/ids.js";
import { range } from "../../math/moments.js";
import { counted, quoted } from "../../text/wording.js";
import type { SetSeries } from "./tables.js";

export function labelOf({ table, name }: SetSeries): string {
  return name === "" ? table.path : `${table.path}, series ${quoted(name)}`;
}

function requireSameSize(first: SetSeries, other: SetSeries): void {
  const differ = (own: string, theirs: string, advice = ""): InputError =>
    new InputError(
      `${labelOf(other)}: has ${own}, but ${labelOf(first)} has ${theirs}. All series must come from one set.${advice}`,
    );
  if (other.count !== first.count) throw differ(counted(other.count, "scenario"), String(first.count));
  if (other.monthsInFile === first.monthsInFile) return;
  const lacksStart = other.source.group === "yields" && other.monthsInFile === first.monthsInFile - 1;
  throw differ(
    counted(other.monthsInFile, "month"),
    String(first.monthsInFile),
    lacksStart ? " Yields need a value at month 0 too." : "",
  );
}

/**
 * The set's ids, and for each series, its row for each scenario. Scenarios with ids are matched and sorted by them, so
 * that every layout gives one order. A series without ids follows the rows of the first that has them.
 */
export function alignSeries(series: readonly SetSeries[]): { ids: string[] | null; rows: Int32Array[] } {
  for (const other of series) requireSameSize(series[0], other);
  const leader = series.find(({ ids }) => ids !== null);
  if (!leader?.ids) return { ids: null, rows: series.map(({ count }) => range(0, count)) };
  const ids = sortIds(leader.ids);
  const rowsOf = (each: SetSeries): Int32Array => {
    const find = idFinder(each.ids ?? []);
    const rows = Int32Array.from(ids, (id) => find(id) ?? -1);
    const lacking = rows.indexOf(-1);
    if (lacking < 0 && new Set(rows).size === rows.length) return rows;
    const problem = lacking < 0 ? "has other ids than" : `has no scenario ${quoted(ids[lacking])}, unlike`;
    throw new InputError(`${labelOf(each)}: ${problem} ${labelOf(leader)}. All series must have the same ids.`);
  };
  const rows = series.map((each) => rowsOf(each.ids ? each : leader));
  const isOneOrder = rows.every((own) => own.every((row, at) => row === rows[0][at]));
  for (const { table } of series.filter((each) => !each.ids)) {
    const note = `It has no ids, so its scenarios are matched in order with those of ${labelOf(leader)}.`;
    table.notes.add(isOneOrder ? note : doubt(`${note} Other series have theirs in another order.`));
  }
  return { ids, rows };
}
