// The columns of a dataset, in both directions.

import { ifUsable } from "../../compute/workspace.js";
import type { DatasetBatch, HedgedModel } from "../../hedging/model.js";
import { ArrowFile } from "../../io/arrow-file.js";
import { type Columns, writeArrowFile } from "../../io/arrow-writer.js";
import { makeStamp } from "../../io/stamp.js";
import type { ScenarioFileOptions } from "../../markets/scenario-file/read.js";
import { describeScenarios } from "../../markets/scenario-file/summary.js";
import type { ScenarioSource } from "../../markets/scenarios.js";
import { selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import { chunksOf } from "../../math/rows.js";

export interface NamedScenarios {
  readonly scenarios: ScenarioSource;
  /** The user's own names for them. */
  readonly ids: readonly string[] | null;
}

/** The columns that name rows of a dataset in any of the files that follow from it. */
export function rowNames(ids: readonly string[] | null, rows: Int32Array): Columns {
  return { scenario: { values: rows }, id: ids && { values: Array.from(rows, (row) => ids[row]) } };
}

export function datasetBytes(count: number, months: number, hasRegimes: boolean, hasDeltas: boolean): number {
  return count * (20 + months * (4 + (hasRegimes ? 1 : 0) + (hasDeltas ? 4 : 0)));
}

export function writeDatasetFile(
  path: string,
  settings: object,
  ids: readonly string[] | null,
  produce: (take: (batch: DatasetBatch, first: number) => void) => Promise<void> | void,
): Promise<void> {
  return writeArrowFile(path, makeStamp("dataset", settings), (append) =>
    produce(({ scenarios: { count, months: width, returns, regimes }, deltas, losses, unhedgedLosses }, first) =>
      append(count, {
        ...rowNames(ids, range(first, first + count)),
        returns: { values: returns, width },
        regimes: regimes && { values: regimes, width },
        deltas: deltas && { values: deltas, width },
        loss: losses && { values: losses },
        unhedgedLoss: unhedgedLosses && { values: unhedgedLosses },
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

export function scenariosIn(file: ArrowFile): NamedScenarios {
  const returns = file.reader("returns", Float32Array);
  const regimes = file.width("regimes") > 0 ? file.reader("regimes", Uint8Array) : null;
  return { scenarios: { count: file.rows, months: file.width("returns"), returns, regimes }, ids: file.texts("id") };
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
  const file = await ifUsable(() => ArrowFile.open(path, "dataset"));
  const model = (file?.stamp.settings ?? null) as HedgedModel["settings"] | null;
  const isPlain = options.column === undefined && (options.values ?? "log-returns") === "log-returns";
  if (file && isPlain && (options.months ?? file.width("returns")) === file.width("returns"))
    return { ...scenariosIn(file), model, monthsInFile: file.width("returns"), notes: [] };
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
