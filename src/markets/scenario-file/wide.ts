import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { cellError, columnLabel, detached, idAt, numberError } from "../../io/table/columns.js";
import { isMissing, type Row } from "../../io/table/row.js";
import type { Column } from "../../io/table/table.js";
import { requireSaved } from "../../io/table/unsaved.js";
import { isLevel } from "../../io/table/value-kind.js";
import { type Conversion, convert, keptMonths, planConversion, valueIndex, widthOf } from "./conversion.js";
import { findMonthColumns, type MonthColumns } from "./month-columns.js";
import { OWN_SERIES, ownRegimes } from "./own-format.js";
import { checkSize, type ReadSeries, type Request, type SeriesReader } from "./request.js";
import { RowStore } from "./row-store.js";

function gather(row: Row, indices: Int32Array, values: Float64Array): Float64Array {
  const { numbers, length } = row;
  for (let at = 0; at < indices.length; at++) values[at] = indices[at] < length ? numbers[indices[at]] : Number.NaN;
  return values;
}

function planOwn(request: Request, found: number): Conversion {
  const { table, values, option } = request;
  if (values !== undefined && values !== "log-returns") {
    throw new InputError(`${table.path}: holds log returns, but ${option("values")} is ${values}. Leave it out.`);
  }
  table.notes.add("The values are log returns, as in every dataset of tailnest's.");
  return { kind: "log-returns", first: "month", ...keptMonths(request, found) };
}

function planForeign(request: Request, { name, firstTime, values }: MonthColumns, indices: Int32Array): Conversion {
  const { path, sample } = request.table;
  requireSaved(path, sample, values);
  const paths = sample.map((row) => gather(row, indices, new Float64Array(indices.length)));
  return planConversion(request, { paths, name, column: values[values.length - 1], firstTime });
}

/** Reads a table with a row for each scenario. `named` is its column of ids, where a name shows which that is. */
export function wideReader(request: Request, named: Column | undefined): SeriesReader {
  const { table } = request;
  const columns = findMonthColumns(request, named);
  const indices = Int32Array.from(columns.values, ({ index }) => index);
  const regimeColumns = request.isYields ? null : ownRegimes(table, columns);
  const conversion = regimeColumns ? planOwn(request, indices.length) : planForeign(request, columns, indices);
  const { months, monthsInFile } = conversion;

  const values = new Float64Array(indices.length);
  const returns = new RowStore((length) => new Float32Array(length), widthOf(conversion));
  const regimes = regimeColumns?.length ? new RowStore((length) => new Uint8Array(length), months) : null;
  const rowLines: number[] = [];
  const lines = new Map<string, number>();
  const addId = (row: Row, column: Column): void => {
    const id = detached(idAt(table, row, column));
    if (lines.has(id)) throw cellError(table, row, column, `row ${lines.get(id)} has that id too. Ids must differ.`);
    lines.set(id, row.line);
  };
  const addRegimes = (row: Row, store: RowStore<Uint8Array>, from: readonly Column[]): void => {
    store.addRow();
    for (let month = 0; month < months; month++) {
      const regime = from[month].index < row.length ? row.numbers[from[month].index] : Number.NaN;
      if (regime !== 0 && regime !== 1) throw cellError(table, row, from[month], "must be 0 (calm) or 1 (volatile).");
      store.block[store.offset + month] = regime;
    }
  };
  const visit = (row: Row): void => {
    checkSize(table.path, row.line, rowLines.push(row.line), months);
    if (columns.ids) addId(row, columns.ids);
    gather(row, indices, values);
    if (Number.isNaN(values[0]) && !isMissing(row.text(indices[0]))) throw numberError(table, row, columns.values[0]);
    returns.addRow();
    const fault = convert(values, conversion, returns.block, returns.offset);
    if (fault?.problem) throw cellError(table, row, columns.values[fault.at], fault.problem);
    if (fault) throw numberError(table, row, columns.values[fault.at]);
    if (regimes && regimeColumns) addRegimes(row, regimes, regimeColumns);
  };
  const finish = (): ReadSeries => {
    const ids = [...lines.keys()];
    // In tailnest's own files, `scenario` only numbers the rows, unless someone has since picked or sorted them.
    const isOwn = regimeColumns !== null || (request.isYields === true && OWN_SERIES.yields.test(columns.name));
    const isRowCount = isOwn && columns.ids?.key === "scenario" && ids.every((id, at) => id === String(at));
    const isUnnamed = /^(V|X|col|column)?$/i.test(columns.name) && !columns.ids?.key && request.layout === undefined;
    // Returns look the same both ways, but a term is whole years, and seldom more than 60.
    if (
      isUnnamed &&
      !isLevel(conversion.kind) &&
      rowLines.length % 12 === 0 &&
      (monthsInFile % 12 !== 0 || monthsInFile > 720) &&
      monthsInFile > rowLines.length
    ) {
      const sizes = `${rowLines.length} scenarios of ${monthsInFile} months`;
      table.notes.add(
        doubt(
          `The table was read as ${sizes}. If it is the other way round, set ${request.option("layout")} transposed.`,
        ),
      );
    }
    const idColumn = isRowCount ? undefined : columns.ids;
    table.notes.add(
      `Each row is a scenario, with ${idColumn ? `its id in ${columnLabel(table, idColumn)}` : "no id"}.`,
    );
    return {
      count: rowLines.length,
      months,
      monthsInFile,
      returns: returns.join(),
      regimes: regimes?.join() ?? null,
      ids: idColumn ? ids : null,
      values: conversion.kind,
      name: columns.isOneOfSeveral ? columns.name : "",
      isOwn,
      placeOf: (row, month) =>
        `row ${rowLines[row]}, ${columnLabel(table, columns.values[valueIndex(conversion, month)])}`,
    };
  };
  return { used: [columns.ids, ...columns.values, ...columns.accounted], visit, finish };
}
