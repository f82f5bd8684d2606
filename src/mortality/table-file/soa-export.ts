import { basename } from "node:path";
import { InputError } from "../../input/error.js";
import { keyOf } from "../../io/table/names.js";
import { cellTexts, filledLength, isNumberAt, type Row, type RowSource } from "../../io/table/row.js";
import { assembleTable, type LifeTable, type RateCell, type Written } from "./rates.js";
import { checkMetadata } from "./soa-metadata.js";

const MOST_ROWS = 2000;

export function writtenAt(row: Row, column: number): Written {
  return { value: isNumberAt(row, column) ? row.numbers[column] : Number.NaN, text: row.text(column) };
}

/** The SOA's CSV export: lines of metadata, then a grid under "Row\Column" for each table. Null for any other file. */
export async function readSoaExport(path: string, source: RowSource): Promise<LifeTable | null> {
  const cells: RateCell[] = [];
  let name = basename(path);
  let isExport = false;
  /** How many columns of rates the current grid has: one for each select year, or one in all. */
  let width = 0;
  /** A select period of one year has a single column too, so only the axes tell it from an ultimate table. */
  let hasDurations = false;
  await source.scan((row) => {
    const [label = "", ...values] = cellTexts(row).slice(0, filledLength(row));
    const key = keyOf(label);
    if (key.endsWith("axisname")) hasDurations = values.length > 1;
    if (key === "rowcolumn") [isExport, width] = [true, values.length];
    else if (key === "table") [width, hasDurations] = [0, false];
    else if (key === "tablename") name = values[0] ?? name;
    else if (width === 0) checkMetadata(path, key, values);
    else {
      if (values.length > width) throw new InputError(`${path}: row ${row.line} has more rates than its heading.`);
      for (const [at, text] of values.entries()) {
        const cell = { place: `row ${row.line}`, age: writtenAt(row, 0), rate: writtenAt(row, at + 1) };
        if (text !== "") cells.push({ ...cell, duration: hasDurations || width > 1 ? at : null });
      }
    }
    return isExport || row.line < MOST_ROWS;
  });
  return isExport ? assembleTable(path, name, cells) : null;
}
