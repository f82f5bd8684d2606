// Users' files into datasets, and tailnest's own tables into other formats.

import { existsSync } from "node:fs";
import { extname } from "node:path";
import { ArrowFile } from "../io/arrow-file.js";
import type { Column } from "../io/arrow-writer.js";
import { type CsvColumn, writeCsv } from "../io/csv-writer.js";
import { requireTarget } from "../io/destination.js";
import { type OwnTable, openOwnParquet, writeOwnTable } from "../io/own-table.js";
import { UnusableError } from "../io/stamp.js";
import { readScenarioFile, type ScenarioFile, type ScenarioFileOptions } from "../markets/scenario-file/read.js";
import { range } from "../math/moments.js";
import { chunksOf, type Numbers, type RowReader } from "../math/rows.js";
import { partNames, splitRows } from "../proxies/split.js";
import { significant } from "../text/format.js";
import { copyScenarios, writeDatasetFile } from "./store/dataset-file.js";

export const DATASET_EXTENSIONS = [".arrow", ".feather", ".parquet"];

export async function importScenarios(path: string, to: string, options: ScenarioFileOptions): Promise<ScenarioFile> {
  await requireTarget(to, DATASET_EXTENSIONS, path);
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
const COPIED_ROWS = 4096;

/** Nine digits are the fewest that always give a float32 back. */
function shortest(values: Numbers, at: number): number {
  return values instanceof Float32Array ? significant(values[at], 9) : values[at];
}

function isList(file: OwnTable, name: string): boolean {
  return file.width(name) > 1 || name in ITEM_NAMES || name.startsWith("returns_");
}

function csvColumns(file: OwnTable, name: string): CsvColumn[] {
  const texts = file.texts(name);
  if (texts) return [{ name, cell: (row) => texts[row] }];
  return numberColumns(name, file.anyReader(name), file.rows, isList(file, name) ? file.width(name) : undefined);
}

/** One column, or with a `length`, one for each item of a list. */
function numberColumns(name: string, reader: RowReader<Numbers>, rows: number, length?: number): CsvColumn[] {
  const width = length ?? 1;
  let first = -1;
  let window: Numbers = new Float64Array();
  function cell(row: number, item: number): number {
    if (first !== row - (row % WINDOW_ROWS)) {
      first = row - (row % WINDOW_ROWS);
      window = reader.select(range(first, Math.min(first + WINDOW_ROWS, rows)));
    }
    return shortest(window, (row - first) * width + item);
  }
  // A curve starts at month 0.
  const firstMonth = name.startsWith("curve_") ? 0 : 1;
  return Array.from({ length: width }, (_, item) => ({
    name:
      length !== undefined
        ? `${ITEM_NAMES[name] ?? name.replace(/^returns_/, "log_return_")}_${firstMonth + item}`
        : name,
    cell: (row) => cell(row, item),
  }));
}

/** The yields of a dataset whose rates were drawn, which no other program could work out from its rate factor. */
async function yieldColumns(file: OwnTable): Promise<CsvColumn[]> {
  const months = file.width("rateFactor");
  if (months === 0) return [];
  const { loadedIndicesSchema } = await import("../markets/indices/schema.js");
  const { drawnYields } = await import("../markets/scenario-set/drawn-yields.js");
  const market = loadedIndicesSchema.safeParse((file.stamp.settings as { market?: unknown } | null)?.market).data;
  const yields = market ? drawnYields(market, file.reader("rateFactor", Float32Array), months) : [];
  return [...yields].flatMap(([tenor, reader]) => numberColumns(`curve_${tenor}`, reader, file.rows, months + 1));
}

async function openOwnTable(path: string): Promise<OwnTable> {
  try {
    return await ArrowFile.open(path, null);
  } catch (error) {
    if (!(error instanceof UnusableError && existsSync(path))) throw error;
    const parquet = await openOwnParquet(path);
    if (parquet) return parquet;
    error.message += " export takes only the Arrow files that tailnest writes, and its Parquet files.";
    throw error;
  }
}

/** The split of a dataset that was stored without one. It follows from the seed. */
function missingSplit({ stamp, names, rows }: OwnTable): string[] | null {
  const seed = (stamp.settings as { seed?: unknown } | null)?.seed;
  const isMissing = stamp.kind === "dataset" && names.includes("loss") && !names.includes("split");
  return isMissing && typeof seed === "number" ? partNames(splitRows(rows, seed)) : null;
}

function copyTable(file: OwnTable, split: string[] | null, to: string): Promise<void> {
  const texts = new Map(file.names.map((name) => [name, file.texts(name)]));
  if (split) texts.set("split", split);
  return writeOwnTable(to, file.stamp, (append) => {
    for (const [rows, first] of chunksOf(range(0, file.rows), COPIED_ROWS)) {
      const columns = Array.from(texts, ([name, text]): [string, Column] => [
        name,
        text
          ? { values: text.slice(first, first + rows.length) }
          : { values: file.anyReader(name).select(rows), width: isList(file, name) ? file.width(name) : undefined },
      ]);
      append(rows.length, Object.fromEntries(columns));
    }
  });
}

export async function exportTable(path: string, to: string): Promise<{ rows: number; columns: number }> {
  await requireTarget(to, [".csv", ".parquet", ".arrow"], path);
  const file = await openOwnTable(path);
  const split = missingSplit(file);
  if (extname(to).toLowerCase() !== ".csv") {
    await copyTable(file, split, to);
    return { rows: file.rows, columns: file.names.length + (split ? 1 : 0) };
  }
  // A book's deltas are packed examples for its proxy, which mean nothing in a table.
  const names = file.names.filter((name) => name !== "deltas" || !Object(file.stamp.settings).book);
  const columns = [...names.flatMap((name) => csvColumns(file, name)), ...(await yieldColumns(file))];
  if (split) columns.push({ name: "split", cell: (row) => split[row] });
  await writeCsv(to, columns, file.rows);
  return { rows: file.rows, columns: columns.length };
}
