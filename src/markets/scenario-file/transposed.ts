import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { cellError, columnLabel, numberError, numberOrMissing } from "../../io/table/columns.js";
import { isSummaryLabel } from "../../io/table/footers.js";
import { LIMITS } from "../../io/table/limits.js";
import { keepRow, type Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import type { TimeLabel } from "../../io/table/time-axis.js";
import type { TimeColumn } from "../../io/table/time-column.js";
import { formatCount } from "../../text/format.js";
import { quoted } from "../../text/wording.js";
import { convertAll, planConversion, sampleCount, valueIndex } from "./conversion.js";
import { seriesGroups } from "./month-columns.js";
import { type MonthOrder, orderMonths } from "./month-order.js";
import type { Transposed } from "./orientation.js";
import { checkSize, chooseFor, type ReadSeries, type Request, type SeriesReader } from "./request.js";

interface Month {
  readonly line: number;
  readonly label: TimeLabel | undefined;
  readonly values: Float64Array;
}

/** The columns of one series, among those that hold scenarios. */
function chooseColumns(
  request: Request,
  { columns: all, isOneScenario }: Transposed,
): { name: string; columns: readonly Column[] } {
  const groups = seriesGroups(request.table);
  if (groups.length > 1 && !isOneScenario) return chooseFor(request, groups);
  if (isOneScenario) {
    const column = chooseFor(request, all);
    return { name: column.name || String(column.index + 1), columns: [column] };
  }
  if (request.column !== undefined)
    request.table.notes.add(doubt(`The table has one series, so ${request.option("column")} had no effect.`));
  const scenarios = all.filter(({ name }) => !isSummaryLabel(name));
  return { name: "", columns: scenarios.length > 0 ? scenarios : all };
}

function idsOf(table: Table, columns: readonly Column[]): string[] | null {
  if (columns.some(({ name }) => name === "")) return null;
  const seen = new Set<string>();
  const twice = columns.find(({ name }) => seen.size === seen.add(name).size);
  if (twice) throw new InputError(`${table.path}: two columns are named ${quoted(twice.name)}, but ids must differ.`);
  return [...seen];
}

function orderRows(table: Table, months: readonly Month[], time: TimeColumn | undefined): MonthOrder {
  if (!time) return { order: months.map((_, at) => at), firstTime: null };
  const labels = months.map(({ label }) => label as TimeLabel);
  const { order, firstTime } = orderMonths(labels, time.column.key, table.notes, (at, problem) => {
    throw cellError(table, { line: months[at].line, text: () => labels[at].text }, time.column, problem);
  });
  // R numbers its rows from 1, whatever their times.
  return { order, firstTime: time.column.key === "" && firstTime === 1 ? null : firstTime };
}

/** Reads a table with a column for each scenario, and a row for each month. */
export function transposedReader(request: Request, layout: Transposed): SeriesReader {
  const { time } = layout;
  const { table } = request;
  const { name, columns } = chooseColumns(request, layout);
  const ids = name === "" ? idsOf(table, columns) : null;
  const months: Month[] = [];
  const visit = (row: Row): void => {
    if (months.length === LIMITS.times)
      throw new InputError(`${table.path}: has more than ${formatCount(LIMITS.times)} months.`);
    checkSize(table.path, row.line, columns.length, months.length);
    const values = Float64Array.from(columns, (column) => numberOrMissing(table, row, column));
    months.push({ line: row.line, label: time?.label(row), values });
  };
  const finish = async (): Promise<ReadSeries> => {
    const { order, firstTime } = orderRows(table, months, time);
    const pathOf = (scenario: number): Float64Array => Float64Array.from(order, (at) => months[at].values[scenario]);
    const paths = columns.slice(0, sampleCount(order.length)).map((_, scenario) => pathOf(scenario));
    const conversion = planConversion(request, { paths, name, column: columns[0], firstTime });
    const converted = await convertAll(conversion, columns.length, pathOf, async (scenario, { at, problem }) => {
      let row = table.sample[0];
      await table.forEachRow((each) => {
        if (each.line === months[order[at]].line) row = keepRow(each);
      });
      throw problem ? cellError(table, row, columns[scenario], problem) : numberError(table, row, columns[scenario]);
    });
    table.notes.add(
      `${layout.isOneScenario ? "The table is one scenario" : "Each column is a scenario"}, and each row a month.`,
    );
    const placeOf = (scenario: number, month: number): string =>
      `row ${months[order[valueIndex(conversion, month)]].line}, ${columnLabel(table, columns[scenario])}`;
    return { ...converted, ids, name, placeOf };
  };
  return {
    used: [...(time?.used ?? []), ...(layout.isOneScenario || name === "" ? columns : layout.columns)],
    visit,
    finish,
  };
}
