// Ranks a file of scenarios with a saved model, and no simulation.

import { basename, dirname, extname, join, resolve } from "node:path";
import type { Resources } from "../compute/work.js";
import { InputError } from "../input/error.js";
import { doubtsAbout, plainNotes } from "../input/remarks.js";
import { writeCsv } from "../io/csv-writer.js";
import { requireTarget } from "../io/destination.js";
import { writeOwnTable } from "../io/own-table.js";
import { makeStamp, SCHEMA_VERSION } from "../io/stamp.js";
import { type ReadingOptions, readingOptionsOf } from "../markets/reading.js";
import { range } from "../math/moments.js";
import { requireBackend } from "../proxies/network/backend.js";
import { chosenCount, rankDescending } from "../risk/tail.js";
import { formatCount } from "../text/format.js";
import { nameColumns } from "./report/scenario-table.js";
import { openScenarioFile, rowNames } from "./store/dataset-file.js";
import { openModel, predictWithSaved, requireMonths } from "./store/saved-proxy.js";

export interface PredictRequest extends ReadingOptions {
  readonly model: string;
  readonly scenarios: string;
  readonly to?: string;
  readonly level: number;
  readonly margin: number;
}

export interface Prediction {
  readonly schemaVersion: number;
  readonly files: { readonly predictions: string };
  readonly type: string;
  readonly scenarios: number;
  readonly level: number;
  readonly margin: number;
  /** The chosen scenarios' ids, or numbers, worst first. */
  readonly tail: readonly (string | number)[];
  readonly warnings: readonly string[];
}

/** Every run calls its dataset the same, so that goes by its folder. */
function nameOf(path: string): string {
  return basename(path) === "dataset.arrow" ? basename(dirname(resolve(path))) : basename(path, extname(path));
}

export async function predict(
  request: PredictRequest,
  { root, observer, ...resources }: Resources,
): Promise<Prediction> {
  const { model: folder, scenarios: path, level, margin } = request;
  if (margin > level)
    throw new InputError(`--margin is ${margin}, but at --level ${level} it must be at most ${level}.`);
  if (/\.ya?ml$/i.test(path))
    throw new InputError(
      `${path} holds settings. For a set of files, first run "tailnest import ${path} --to set.arrow".`,
    );
  const to = request.to ?? join(root, "reports", nameOf(path), "predictions.csv");
  await requireTarget(to, [".csv", ".arrow", ".parquet"], path);
  await requireBackend(resources.backend);
  const saved = await openModel(folder);
  const { scenarios, ids, model, monthsInFile, notes } = await openScenarioFile(path, {
    ...readingOptionsOf(request),
    months: saved.months,
  });
  // A dataset made for a contract of another term is a mix-up, where a longer file from elsewhere is only cut.
  if (model?.contract) requireMonths(folder, saved, monthsInFile);
  const cuts =
    monthsInFile > saved.months
      ? [
          `${path}: The scenarios were cut from ${formatCount(monthsInFile)} months to the first ${saved.months}. The model takes no more.`,
        ]
      : [];
  for (const note of plainNotes(notes)) observer.note(`${path}: ${note}`);

  const start = performance.now();
  observer.start("predicting");
  const context = { ...resources, seed: 0, onProgress: observer.progress };
  const { losses, warnings } = await predictWithSaved(folder, saved, scenarios, model, context).catch((error) => {
    observer.end("predicting");
    throw error;
  });
  observer.end("predicting", (performance.now() - start) / 1000);

  const { count } = scenarios;
  const ranking = rankDescending(losses);
  const chosen = chosenCount(level, margin, count);
  const ranks = new Int32Array(count);
  for (let place = 0; place < count; place++) ranks[ranking[place]] = place + 1;
  const figures = { prediction: losses, rank: ranks, tail: Uint8Array.from(ranks, (rank) => (rank <= chosen ? 1 : 0)) };
  if (extname(to).toLowerCase() === ".csv") {
    const columns = Object.entries(figures).map(([name, cells]) => ({ name, cell: (row: number) => cells[row] }));
    await writeCsv(to, [...nameColumns(ids), ...columns], count);
  } else {
    const columns = Object.fromEntries(Object.entries(figures).map(([name, cells]) => [name, { values: cells }]));
    const stamp = makeStamp("ranking", { model: saved.fingerprint, level, margin });
    await writeOwnTable(to, stamp, (append) => append(count, { ...rowNames(ids, range(0, count)), ...columns }));
  }
  const tail = Array.from(ranking.subarray(0, chosen), (row) => ids?.[row] ?? row);
  return {
    schemaVersion: SCHEMA_VERSION,
    files: { predictions: to },
    type: saved.type,
    scenarios: count,
    level,
    margin,
    tail,
    warnings: [...doubtsAbout(path, notes), ...cuts, ...warnings],
  };
}
