import { InputError } from "../../input/error.js";
import { cellError, columnLabel, detached, idAt, numberError } from "../../io/table/columns.js";
import { isMissing, type Row } from "../../io/table/row.js";
import type { Column } from "../../io/table/table.js";
import { decideKind } from "../../io/table/value-kind.js";
import { type Conversion, convert, keptMonths, planConversion } from "./conversion.js";
import { findMonthColumns, type MonthColumns } from "./month-columns.js";
import { ownRegimes } from "./own-format.js";
import { checkSize, type ReadScenarios, type Request } from "./request.js";
import { RowStore } from "./row-store.js";

function gather(row: Row, indices: Int32Array, values: Float64Array): Float64Array {
  const { numbers, length } = row;
  for (let at = 0; at < indices.length; at++) values[at] = indices[at] < length ? numbers[indices[at]] : Number.NaN;
  return values;
}

function planOwn({ table, values, months, optionNames }: Request, found: number): Conversion {
  if (values !== undefined && values !== "log-returns") {
    throw new InputError(`${table.path}: holds log returns, but ${optionNames.values} is ${values}. Leave it out.`);
  }
  table.notes.add("The values are log returns, as in every dataset of tailnest's.");
  return { kind: "log-returns", first: "month", ...keptMonths(table.path, found, months, table.notes) };
}

function planForeign(request: Request, { key, firstTime }: MonthColumns, indices: Int32Array): Conversion {
  const { table, values: given, optionNames } = request;
  const paths = table.sample.map((row) => gather(row, indices, new Float64Array(indices.length)));
  const [top, next] = paths;
  const isStartRow = top.length > 2 && /^(0|10*)$/.test(String(top[0])) && top.every((value) => value === top[0]);
  if (isStartRow && next && next[0] !== top[0] && !given) {
    throw new InputError(
      `${table.path}: row ${table.sample[0].line} is all ${top[0]}, so each column seems to be a scenario. ` +
        `Give each scenario a row, or set ${optionNames.values} if they already have one.`,
    );
  }
  const kind = decideKind({ path: table.path, paths, key, given, optionName: optionNames.values }, table.notes);
  return planConversion(request, kind, paths, firstTime);
}

/** Reads a table with a row for each scenario. `named` is its column of ids, where a name shows which that is. */
export async function readWide(request: Request, named: Column | undefined): Promise<ReadScenarios> {
  const { table } = request;
  const columns = findMonthColumns(request, named);
  const indices = Int32Array.from(columns.values, ({ index }) => index);
  const regimeColumns = ownRegimes(table, columns);
  const conversion = regimeColumns ? planOwn(request, indices.length) : planForeign(request, columns, indices);
  const { months, monthsInFile } = conversion;

  const values = new Float64Array(indices.length);
  const returns = new RowStore((length) => new Float32Array(length), months);
  const regimes = regimeColumns?.length ? new RowStore((length) => new Uint8Array(length), months) : null;
  const lines = new Map<string, number>();
  let count = 0;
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
  await table.forEachRow((row) => {
    checkSize(table.path, row.line, ++count, months);
    if (columns.ids) addId(row, columns.ids);
    gather(row, indices, values);
    if (Number.isNaN(values[0]) && !isMissing(row.text(indices[0]))) throw numberError(table, row, columns.values[0]);
    returns.addRow();
    const fault = convert(values, conversion, returns.block, returns.offset);
    if (fault?.problem) throw cellError(table, row, columns.values[fault.at], fault.problem);
    if (fault) throw numberError(table, row, columns.values[fault.at]);
    if (regimes && regimeColumns) addRegimes(row, regimes, regimeColumns);
  });

  const ids = [...lines.keys()];
  // In tailnest's own files, `scenario` only numbers the rows, unless someone has since picked or sorted them.
  const isRowCount = regimeColumns && columns.ids?.key === "scenario" && ids.every((id, at) => id === String(at));
  const idColumn = isRowCount ? undefined : columns.ids;
  table.notes.add(`Each row is a scenario, with ${idColumn ? `its id in ${columnLabel(table, idColumn)}` : "no id"}.`);
  return {
    count,
    months,
    monthsInFile,
    returns: returns.join(),
    regimes: regimes?.join() ?? null,
    ids: idColumn ? ids : null,
    values: conversion.kind,
  };
}
