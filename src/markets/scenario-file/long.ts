import { InputError } from "../../input/error.js";
import { cellError, columnLabel, idAt, numberError } from "../../io/table/columns.js";
import { sortIds } from "../../io/table/ids.js";
import { isNumberAt, keepRow, type Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import type { TimeLabel } from "../../io/table/time-axis.js";
import type { TimeColumn } from "../../io/table/time-column.js";
import { isLevel } from "../../io/table/value-kind.js";
import { counted, quoted } from "../../text/wording.js";
import { convertAll, planConversion, sampleCount, valueIndex } from "./conversion.js";
import { ABSENT, isInSeries, type LongColumns, type LongGrid, startGrid } from "./long-grid.js";
import { chooseSeries } from "./long-series.js";
import { orderMonths } from "./month-order.js";
import type { ReadSeries, Request, SeriesReader } from "./request.js";

/** Reads the table again to find the row of a value, which spares keeping every row's number. */
async function findRow(table: Table, { ids, time, series }: LongColumns, id: string, at: TimeLabel): Promise<Row> {
  let found: Row | undefined;
  await table.forEachRow((row) => {
    const isTime = time.key(row) === (Number.isNaN(at.value) ? at.text : at.value);
    if (isTime && isInSeries(row, series) && idAt(table, row, ids) === id) found = keepRow(row);
    return !found;
  });
  if (!found) throw new InputError(`${table.path}: changed while it was being read.`);
  return found;
}

/** Reads a table with a row for each scenario and time, in any order. */
export async function longReader(request: Request, ids: Column, time: TimeColumn): Promise<SeriesReader> {
  const series = await chooseSeries(request, [ids, ...time.used]);
  const columns = { ids, time, series };
  const grid = startGrid(request.table, columns);
  const used = [ids, ...time.used, series.column, series.income, series.filter?.column];
  return { used, visit: grid.visit, finish: () => convertGrid(request, columns, grid) };
}

async function convertGrid(
  request: Request,
  columns: LongColumns,
  { scenarios, times }: LongGrid,
): Promise<ReadSeries> {
  const { table, option } = request;
  const { path, notes } = table;
  const { time, series } = columns;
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

  const paths = ids.slice(0, sampleCount(order.length)).map((id) => pathOf(id, new Float64Array(order.length)));
  // Only simple returns add up from price and income.
  const name = series.income ? "simple return" : series.column.name;
  const conversion = planConversion(request, { paths, name, column: series.column, firstTime });
  const { kind } = conversion;
  if (series.income && (isLevel(kind) || kind === "factors")) {
    const advice = `Name one column of total returns or levels with ${option("column")}.`;
    throw new InputError(`${path}: price and income can be added only as returns, but these are ${kind}. ${advice}`);
  }
  const rowOf = (scenario: number, at: number): Promise<Row> =>
    findRow(table, columns, ids[scenario], times[order[at]]);
  const values = new Float64Array(order.length);
  const converted = await convertAll(
    conversion,
    ids.length,
    (row) => pathOf(ids[row], values),
    async (scenario, { at, problem }) => {
      const row = await rowOf(scenario, at);
      if (problem) throw cellError(table, row, series.column, problem);
      throw numberError(table, row, (isNumberAt(row, series.column.index) && series.income) || series.column);
    },
  );
  scenarios.clear();
  const placeOf = async (row: number, month: number): Promise<string> =>
    `row ${(await rowOf(row, valueIndex(conversion, month))).line}, ${columnLabel(table, series.column)}`;
  return { ...converted, ids, name: series.name, placeOf };
}
