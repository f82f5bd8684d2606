// The columns of a dataset, in both directions.

import type { DatasetBatch, HedgedModel } from "../../hedging/model.js";
import { InputError } from "../../input/error.js";
import { ArrowFile } from "../../io/arrow-file.js";
import type { Columns } from "../../io/arrow-writer.js";
import { type OwnTable, openOwnParquet, writeOwnTable } from "../../io/own-table.js";
import type { ScenarioFileOptions } from "../../markets/scenario-file/read.js";
import { describeScenarios } from "../../markets/scenario-file/summary.js";
import { type ScenarioSource, type Scenarios, selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import { chunksOf, joinColumns, type RowReader, sliceColumns } from "../../math/rows.js";
import { partNames, type Split } from "../../proxies/split.js";
import { stageStamp } from "./corrections.js";

export interface NamedScenarios {
  readonly scenarios: ScenarioSource;
  /** The user's own names for them. */
  readonly ids: readonly string[] | null;
}

/** The columns that name rows of a dataset in any of the files that follow from it. */
export function rowNames(ids: readonly string[] | null, rows: Int32Array): Columns {
  return { scenario: { values: rows }, id: ids && { values: Array.from(rows, (row) => ids[row]) } };
}

/** For `count` scenarios like those of the sample, each with so many deltas. */
export function datasetBytes(count: number, sample: Scenarios, deltas: number): number {
  const { returns, regimes, rateFactors, curves } = sample;
  const bytes = [returns, regimes, rateFactors, curves?.rates].reduce(
    (sum, table) => sum + (table?.byteLength ?? 0),
    0,
  );
  return count * (30 + bytes / sample.count + 4 * deltas);
}

const INDEX_PREFIX = "returns_";
const TENOR_PREFIX = "curve_";

/** A column for each of the series that lie one after another in the table's rows. */
function seriesColumns(names: readonly string[], table: Float32Array, width: number): Columns {
  return Object.fromEntries(
    names.map((name, at) => [name, { values: sliceColumns(table, names.length * width, at * width, width), width }]),
  );
}

function scenarioColumns({ months: width, indices, returns, regimes, rateFactors, curves }: Scenarios): Columns {
  const tenors = curves?.tenors.map((tenor) => TENOR_PREFIX + tenor) ?? [];
  return {
    ...seriesColumns(indices?.map((name) => INDEX_PREFIX + name) ?? ["returns"], returns, width),
    regimes: regimes && { values: regimes, width },
    rateFactor: rateFactors ? { values: rateFactors, width } : null,
    ...(curves && seriesColumns(tenors, curves.rates, width + 1)),
  };
}

/** `doubts` are the warnings about the files that it was read from, which hold for as long as it is used. */
export function writeDatasetFile(
  path: string,
  settings: object,
  ids: readonly string[] | null,
  produce: (take: (batch: DatasetBatch, first: number) => void) => Promise<void> | void,
  split?: Split,
  doubts: readonly string[] = [],
): Promise<void> {
  const parts = split && partNames(split);
  return writeOwnTable(path, { ...stageStamp("dataset", settings), ...(doubts.length > 0 && { doubts }) }, (append) =>
    produce(({ scenarios, deltas, losses, unhedgedLosses }, first) =>
      append(scenarios.count, {
        ...rowNames(ids, range(first, first + scenarios.count)),
        ...scenarioColumns(scenarios),
        deltas: deltas && { values: deltas, width: deltas.length / scenarios.count },
        loss: losses && { values: losses },
        unhedgedLoss: unhedgedLosses && { values: unhedgedLosses },
        split: parts ? { values: parts.slice(first, first + scenarios.count) } : null,
      }),
    ),
  );
}

/** Hands over scenarios as batches of a dataset, with nothing simulated. */
export function copyScenarios(source: ScenarioSource, take: (batch: DatasetBatch, first: number) => void): void {
  for (const [rows, first] of chunksOf(range(0, source.count))) {
    take({ scenarios: selectScenarios(source, rows), deltas: null, losses: null, unhedgedLosses: null }, first);
  }
}

/** The first `width` values of each of these columns, one after another in a row. They stay on disk. */
function seriesReader(file: OwnTable, names: readonly string[], width: number): RowReader<Float32Array> {
  const readers = names.map((name) => file.reader(name, Float32Array));
  return {
    select: (rows) =>
      joinColumns(
        readers.map((reader, at) => sliceColumns(reader.select(rows), file.width(names[at]), 0, width)),
        rows.length,
      ),
  };
}

function indexColumns({ names }: { readonly names: readonly string[] }): string[] {
  return names.filter((name) => name.startsWith(INDEX_PREFIX));
}

function monthsIn(file: OwnTable): number {
  return file.width(indexColumns(file)[0] ?? "returns");
}

/** The scenarios of a dataset, or their first `months`. */
export function scenariosIn(file: OwnTable, months = monthsIn(file)): NamedScenarios {
  const indices = indexColumns(file);
  const tenors = file.names.filter((name) => name.startsWith(TENOR_PREFIX));
  const regimes = file.width("regimes") > 0 ? file.reader("regimes", Uint8Array) : null;
  const scenarios: ScenarioSource = {
    count: file.rows,
    months,
    ...(indices.length > 0 && { indices: indices.map((name) => name.slice(INDEX_PREFIX.length)) }),
    returns: seriesReader(file, indices.length > 0 ? indices : ["returns"], months),
    regimes: regimes && { select: (rows) => sliceColumns(regimes.select(rows), file.width("regimes"), 0, months) },
    ...(file.width("rateFactor") > 0 && { rateFactors: seriesReader(file, ["rateFactor"], months) }),
    ...(tenors.length > 0 && {
      curves: {
        tenors: tenors.map((name) => Number(name.slice(TENOR_PREFIX.length))),
        rates: seriesReader(file, tenors, months + 1),
      },
    }),
  };
  return { scenarios, ids: file.texts("id") };
}

export interface OpenedScenarios extends NamedScenarios {
  readonly model: HedgedModel["settings"] | null;
  /** The months in the file, of which the scenarios may hold only the first. */
  readonly monthsInFile: number;
  readonly notes: readonly string[];
}

/**
 * Any file of scenarios. One of tailnest's own datasets stays on disk, and gives the `model` that it was made for.
 * Other files are read into memory, and `notes` says how they were understood.
 */
export async function openScenarioFile(path: string, options: ScenarioFileOptions): Promise<OpenedScenarios> {
  const file =
    (await ArrowFile.openIfDataset(path)) ??
    (await openOwnParquet(path, (names) => indexColumns({ names }).length > 0));
  const model = (file?.stamp.settings ?? null) as HedgedModel["settings"] | null;
  const isPlain =
    (options.column ?? options.sheet ?? options.layout) === undefined &&
    (options.values ?? "log-returns") === "log-returns";
  if (file && isPlain) {
    const monthsInFile = monthsIn(file);
    const { months = monthsInFile } = options;
    if (months === monthsInFile) return { ...scenariosIn(file), model, monthsInFile, notes: [] };
    if (indexColumns(file).length > 0) {
      if (months > monthsInFile)
        throw new InputError(
          `${path}: has ${monthsInFile} months, but ${months} are needed. ${options.shortAdvice ?? ""}`.trim(),
        );
      const notes = [`Only the first ${months} of its ${monthsInFile} months are used.`];
      return { ...scenariosIn(file, months), model, monthsInFile, notes };
    }
  }
  const keys =
    options.column === undefined &&
    (await (await import("../../markets/scenario-set/exported.js")).exportedSet(path, options.sheet));
  if (keys) {
    const { months, shortAdvice } = options;
    const set = await (await import("../../markets/scenario-set/read.js")).readScenarioSet(keys, {
      months,
      shortAdvice,
    });
    return { ...set, model, notes: [...set.notes.values()].flat() };
  }
  const { readScenarioFile } = await import("../../markets/scenario-file/read.js");
  const read = await readScenarioFile(path, options);
  return {
    scenarios: read,
    ids: read.ids,
    model,
    monthsInFile: read.monthsInFile,
    notes: [...read.notes, describeScenarios(read)],
  };
}
