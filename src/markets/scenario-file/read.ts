import { noteUnread } from "../../io/table/columns.js";
import { openSeries } from "../../io/table/open-series.js";
import type { Table } from "../../io/table/table.js";
import { requireEqualWeights, weightColumns } from "../../io/table/weights.js";
import { mean, variance } from "../../math/moments.js";
import { flagOf, quoted } from "../../text/wording.js";
import { checkPlausible } from "../plausibility.js";
import type { OptionNamer, ReadingOptions } from "../reading.js";
import { findLayout, type Layout } from "./layout.js";
import { longReader } from "./long.js";
import { hasOwnMetadata } from "./own-format.js";
import type { ReadSeries, Request, SeriesReader, Wish } from "./request.js";
import { transposedReader } from "./transposed.js";
import { wideReader } from "./wide.js";

export interface ScenarioFileOptions extends ReadingOptions, Pick<Wish, "months" | "shortAdvice"> {
  /** Whether messages name the options as flags, the default, or as keys of a pipeline. */
  readonly naming?: "flags" | "keys";
}

export interface Series extends Omit<ReadSeries, "placeOf" | "isOwn"> {
  readonly layout: Layout["layout"];
}

export interface ScenarioFile extends Series {
  /** Per month, over all scenarios and the months kept. */
  readonly meanLogReturn: number;
  readonly sdLogReturn: number;
  /** Each thing that the reader decided, as a sentence. */
  readonly notes: string[];
}

function readerOf(request: Request, found: Layout): SeriesReader | Promise<SeriesReader> {
  if (found.layout === "long") return longReader(request, found.ids, found.time);
  return found.layout === "wide" ? wideReader(request, found.ids) : transposedReader(request, found);
}

/** Reads some of a table's series in one pass. The first wish says how the table is laid out. */
export async function readSeries(table: Table, wishes: readonly Wish[]): Promise<Series[]> {
  // A newer format may have other columns, so its version is checked before they are.
  hasOwnMetadata(table);
  const requests = wishes.map((wish) => ({ ...wish, table }));
  const found = findLayout(requests[0]);
  const readers: SeriesReader[] = [];
  for (const request of requests) readers.push(await readerOf(request, found));
  const used = readers.flatMap((reader) => reader.used);
  if (found.layout !== "transposed") {
    const weights = weightColumns(table, found.layout === "long" ? found.ids : undefined);
    await requireEqualWeights(
      table,
      weights.filter((column) => !used.includes(column)),
    );
  }
  noteUnread(table, used);
  await table.forEachRow((row) => {
    for (const reader of readers) reader.visit(row);
  });
  const series: Series[] = [];
  for (const [at, { values, isYields, raw, allowImplausible, option }] of wishes.entries()) {
    const { placeOf, isOwn, ...read } = await readers[at].finish();
    const path = wishes.length > 1 ? `${table.path}, series ${quoted(read.name)}` : table.path;
    const reading = {
      ...read,
      path,
      kind: read.values,
      isKindGiven: values !== undefined,
      allowImplausible,
      option,
      placeOf,
    };
    const doubts = new Set<string>();
    if (!isOwn && !isYields && !raw) await checkPlausible(reading, doubts);
    for (const note of doubts) table.notes.add(wishes.length > 1 ? `Series ${quoted(read.name)}: ${note}` : note);
    series.push({ ...read, layout: found.layout });
  }
  return series;
}

/** Reads scenarios of one index, in any supported format and layout, as monthly log returns. */
export async function readScenarioFile(path: string, options: ScenarioFileOptions = {}): Promise<ScenarioFile> {
  const option: OptionNamer = options.naming === "keys" ? (name) => `scenarios.${name}` : flagOf;
  const { table, column } = await openSeries(path, options.column, {
    sheet: options.sheet,
    sheetOption: option("sheet"),
  });
  const [series] = await readSeries(table, [{ ...options, column, option }]);
  return {
    ...series,
    meanLogReturn: mean(series.returns),
    sdLogReturn: Math.sqrt(variance(series.returns)),
    notes: [...table.notes],
  };
}
