import { InputError } from "../../input/error.js";
import { cellError, idAt, numberError } from "../../io/table/columns.js";
import { isPlainNumber } from "../../io/table/numbers.js";
import { isNumberAt } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import type { TimeLabel } from "../../io/table/time-axis.js";
import type { TimeColumn } from "../../io/table/time-column.js";
import { decideKind } from "../../io/table/value-kind.js";
import { counted, quoted } from "../../text/wording.js";
import { convert, planConversion } from "./conversion.js";
import { ABSENT, isInSeries, type LongColumns, readGrid } from "./long-grid.js";
import { chooseSeries } from "./long-series.js";
import { orderMonths } from "./month-order.js";
import type { ReadScenarios, Request } from "./request.js";

const SAMPLE_VALUES = 100_000;

/** Ids in an order that does not depend on the order of the rows: 2 before 10, and "s2" before "s10". */
function sortIds(ids: readonly string[]): string[] {
  const byCode = (a: string, b: string): number => (a < b ? -1 : 1);
  if (ids.every(isPlainNumber)) return ids.toSorted((a, b) => Number(a) - Number(b) || byCode(a, b));
  const { compare } = new Intl.Collator("en", { numeric: true });
  return ids.toSorted((a, b) => compare(a, b) || byCode(a, b));
}

/** Reads the table again to name the row of an unsound value, which spares keeping every row's number. */
async function refuseValue(
  table: Table,
  columns: LongColumns,
  id: string,
  at: TimeLabel,
  problem: string | null,
): Promise<never> {
  const { ids, time, series } = columns;
  await table.forEachRow((row) => {
    if (!isInSeries(row, series) || idAt(table, row, ids) !== id) return;
    if (time.key(row) !== (Number.isNaN(at.value) ? at.text : at.value)) return;
    if (problem) throw cellError(table, row, series.column, problem);
    throw numberError(table, row, (isNumberAt(row, series.column.index) && series.income) || series.column);
  });
  throw new InputError(`${table.path}: changed while it was being read.`);
}

/** Reads a table with a row for each scenario and time, in any order. */
export async function readLong(request: Request, idColumn: Column, time: TimeColumn): Promise<ReadScenarios> {
  const { table, optionNames } = request;
  const { path, notes } = table;
  const series = await chooseSeries(request, [idColumn, ...time.used]);
  const columns = { ids: idColumn, time, series };
  const { scenarios, times } = await readGrid(table, columns);
  const { order, firstTime } = orderMonths(times, time.column.key, notes, (index, problem) => {
    throw cellError(table, { line: times[index].line, text: () => times[index].text }, time.column, problem);
  });

  const ids = sortIds([...scenarios.keys()]);
  if ([...scenarios.keys()].some((id, at) => id !== ids[at])) notes.add("The scenarios were sorted by id.");
  const pathOf = (id: string, values: Float64Array): Float64Array => {
    const stored = scenarios.get(id) as Float64Array;
    for (let at = 0; at < order.length; at++) {
      values[at] = order[at] < stored.length ? stored[order[at]] : ABSENT;
      if (values[at] !== ABSENT) continue;
      const { text, line } = times[order[at]];
      const needed = `Every scenario needs the same ${counted(order.length, "time")}.`;
      throw new InputError(
        `${path}: scenario ${quoted(id)} has no row for the time ${quoted(text)}, which row ${line} has. ${needed}`,
      );
    }
    return values;
  };

  const paths = ids
    .slice(0, Math.ceil(SAMPLE_VALUES / order.length))
    .map((id) => pathOf(id, new Float64Array(order.length)));
  // Only simple returns add up from price and income.
  const key = series.income ? "simplereturn" : series.column.key;
  const kind = decideKind({ path, paths, key, given: request.values, optionName: optionNames.values }, notes);
  if (series.income && kind !== "returns" && kind !== "log-returns") {
    const advice = `Name one column of total returns or levels with ${optionNames.column}.`;
    throw new InputError(`${path}: price and income can be added only as returns, but these are ${kind}. ${advice}`);
  }
  const conversion = planConversion(request, kind, paths, firstTime);
  const { months, monthsInFile } = conversion;
  const returns = new Float32Array(ids.length * months);
  const values = new Float64Array(order.length);
  for (const [row, id] of ids.entries()) {
    const fault = convert(pathOf(id, values), conversion, returns, row * months);
    if (fault) await refuseValue(table, columns, id, times[order[fault.at]], fault.problem);
  }
  return { count: ids.length, months, monthsInFile, returns, regimes: null, ids, values: kind };
}
