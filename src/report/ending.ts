// How every command that computes ends: it stamps its results, and writes them with their tables and page.
import { Document, isScalar, visit } from "yaml";
import { writeJsonFile, writeWholeFile } from "../io/atomic.js";
import { type CsvColumn, writeCsv } from "../io/csv-writer.js";
import { makeStamp } from "../io/stamp.js";
import { VERSION } from "../io/version.js";
import type { Provenance } from "./page.js";

export interface CsvFile {
  readonly path: string;
  readonly columns: readonly CsvColumn[];
  readonly rows: number;
}

export interface Ending {
  /** What the stamp calls the results, such as "greeks". */
  readonly kind: string;
  /** With every default filled in, so that they alone give the results again. */
  readonly settings: { readonly seed: number };
  readonly results: { readonly files: { readonly results: string | null; readonly report?: string | null } };
  readonly tables?: readonly CsvFile[];
  /** Gives the HTML of `results.files.report`. It should import the plotting code only when it is called. */
  page?(provenance: Provenance): Promise<string>;
}

/** YAML with lists of numbers run on, where a line for each would fill pages. */
export function settingsYaml(settings: unknown): string {
  const document = new Document(settings, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 0 });
}

/** The page is made first, so that a failure there leaves the last run's files as they were. */
export async function writeResults({ kind, settings, results, tables = [], page }: Ending): Promise<void> {
  const html = await page?.({ settings: settingsYaml(settings), seed: settings.seed, version: VERSION });
  for (const { path, columns, rows } of tables) await writeCsv(path, columns, rows);
  const { files } = results;
  if (files.results) await writeJsonFile(files.results, { ...results, ...makeStamp(kind, settings) });
  if (files.report && html) await writeWholeFile(files.report, html);
}
