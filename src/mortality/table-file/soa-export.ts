import { basename } from "node:path";
import { InputError } from "../../input/error.js";
import { keyOf } from "../../io/table/names.js";
import { cellTexts, filledLength, isNumberAt, type Row, type RowSource } from "../../io/table/row.js";
import type { RateCell, Rates, Written } from "./rates.js";
import type { RatesRequest } from "./request.js";
import { checkMetadata } from "./soa-metadata.js";
import { loneDuration, type Part, ratesOfParts } from "./soa-parts.js";

const MOST_ROWS = 5000;

export function writtenAt(row: Row, column: number): Written {
  return { value: isNumberAt(row, column) ? row.numbers[column] : Number.NaN, text: row.text(column) };
}

/** The SOA's CSV export: lines of metadata, then a grid under "Row\Column" for each table. Null for any other file. */
export async function readSoaExport(request: RatesRequest, source: RowSource): Promise<Rates | null> {
  const { path } = request;
  const parts: (Part & { cells: RateCell[] })[] = [];
  const metadata: [key: string, values: string[]][] = [];
  let [name, description] = [basename(path), ""];
  /** How many columns of rates the current grid has: one for each select year, or one in all. */
  let width = 0;
  /** A select period of one year has a single column too, so only the axes tell it from an ultimate table. */
  let leastDuration: string | undefined;
  await source.scan((row) => {
    const [label = "", ...values] = cellTexts(row).slice(0, filledLength(row));
    const key = keyOf(label);
    if (key.endsWith("axisname") && values.length > 1) leastDuration ??= "1";
    if (key.endsWith("minscalevalue")) leastDuration = values[1];
    if (key === "rowcolumn") {
      width = values.length;
      parts.push({ description, cells: [] });
    } else if (key === "table") [width, leastDuration, description] = [0, undefined, ""];
    else if (key === "tablename") name = values[0] ?? name;
    else if (key === "tabledescription") description = values[0] ?? "";
    else if (width === 0) metadata.push([key, values]);
    else {
      if (values.length > width) throw new InputError(`${path}: row ${row.line} has more rates than its heading.`);
      for (const [at, text] of values.entries()) {
        const cell = { place: `row ${row.line}`, age: writtenAt(row, 0), rate: writtenAt(row, at + 1) };
        if (text !== "")
          parts[parts.length - 1].cells.push({ ...cell, duration: width > 1 ? at : loneDuration(leastDuration) });
      }
    }
    if (parts.length > 0 && row.line > MOST_ROWS) throw new InputError(`${path}: has too many rows for a life table.`);
    return parts.length > 0 || row.line < MOST_ROWS;
  });
  for (const [key, values] of metadata) checkMetadata(request, key, values);
  return parts.length > 0 ? ratesOfParts(request, name, parts) : null;
}
