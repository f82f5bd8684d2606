// Users' files into datasets, and tailnest's Arrow files into CSV.

import { existsSync } from "node:fs";
import { ArrowFile } from "../io/arrow-file.js";
import { requireTarget } from "../io/atomic.js";
import { type CsvColumn, writeCsv } from "../io/csv-writer.js";
import { UnusableError } from "../io/stamp.js";
import { readScenarioFile, type ScenarioFile, type ScenarioFileOptions } from "../markets/scenario-file/read.js";
import { range } from "../math/moments.js";
import type { Numbers } from "../math/rows.js";
import { significant } from "../text/format.js";
import { copyScenarios, writeDatasetFile } from "./store/dataset-file.js";

export async function importScenarios(path: string, to: string, options: ScenarioFileOptions): Promise<ScenarioFile> {
  await requireTarget(to, [".arrow", ".feather"], path);
  await ArrowFile.openIfDataset(path);
  const read = await readScenarioFile(path, options);
  await writeDatasetFile(to, { scenarios: { values: read.values, column: options.column } }, read.ids, (take) =>
    copyScenarios(read, take),
  );
  return read;
}

/** A list becomes one column for each month. The reader knows these names, so an export can be imported again. */
const ITEM_NAMES: Readonly<Record<string, string>> = { returns: "log_return", regimes: "regime", deltas: "delta" };
const WINDOW_ROWS = 512;

/** Nine digits are the fewest that always give a float32 back. */
function shortest(values: Numbers, at: number): number {
  return values instanceof Float32Array ? significant(values[at], 9) : values[at];
}

function csvColumns(file: ArrowFile, name: string): CsvColumn[] {
  const texts = file.texts(name);
  if (texts) return [{ name, cell: (row) => texts[row] }];
  const reader = file.anyReader(name);
  const width = file.width(name);
  let first = -1;
  let window: Numbers = new Float64Array();
  function cell(row: number, item: number): number {
    if (first !== row - (row % WINDOW_ROWS)) {
      first = row - (row % WINDOW_ROWS);
      window = reader.select(range(first, Math.min(first + WINDOW_ROWS, file.rows)));
    }
    return shortest(window, (row - first) * width + item);
  }
  const isList = width > 1 || name in ITEM_NAMES;
  return Array.from({ length: width }, (_, item) => ({
    name: isList ? `${ITEM_NAMES[name] ?? name}_${item + 1}` : name,
    cell: (row) => cell(row, item),
  }));
}

export async function exportTable(path: string, to: string): Promise<{ rows: number; columns: number }> {
  await requireTarget(to, [".csv"], path);
  const file = await ArrowFile.open(path, null).catch((error) => {
    if (error instanceof UnusableError && existsSync(path))
      error.message += " export takes only the Arrow files that tailnest writes.";
    throw error;
  });
  const columns = file.names.flatMap((name) => csvColumns(file, name));
  await writeCsv(to, columns, file.rows);
  return { rows: file.rows, columns: columns.length };
}
