// How every command that computes ends: it stamps its results, and writes them with their tables and page.

import { Document, isScalar, visit } from "yaml";
import { writeJsonFile, writeWholeFile } from "../io/atomic.js";
import { inputChecksums } from "../io/checksum.js";
import { type CsvColumn, writeCsv } from "../io/csv-writer.js";
import { makeStamp, sealed } from "../io/stamp.js";
import { VERSION } from "../io/version.js";
import type { Provenance } from "./page.js";

export interface CsvFile {
  readonly path: string;
  readonly columns: readonly CsvColumn[];
  readonly rows: number;
}

export interface Ending extends Pick<Provenance, "otherReleases"> {
  /** What the stamp calls the results, such as "greeks". */
  readonly kind: string;
  /** With every default filled in, so that they alone give the results again. */
  readonly settings: { readonly seed: number };
  readonly results: { readonly files: { readonly results: string | null; readonly report?: string | null } };
  /** The paths of the files that were read, which the page lists with their checksums. */
  readonly inputs?: readonly (string | undefined)[];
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

/** What was read, and when and by what a page is made. */
export async function originOf(
  paths: readonly (string | undefined)[],
): Promise<Pick<Provenance, "inputs" | "date" | "version">> {
  const inputs = await inputChecksums(paths.filter((path) => path !== undefined));
  return { inputs, date: new Date().toISOString().slice(0, 10), version: VERSION };
}

/** The page is made first, so that a failure there leaves the last run's files as they were. */
export async function writeResults({
  kind,
  settings,
  results,
  inputs = [],
  tables = [],
  otherReleases,
  page,
}: Ending): Promise<void> {
  const html = await page?.({
    settings: settingsYaml(settings),
    seed: settings.seed,
    otherReleases,
    ...(await originOf(inputs)),
  });
  for (const { path, columns, rows } of tables) await writeCsv(path, columns, rows);
  const { files } = results;
  if (files.results) await writeJsonFile(files.results, sealed({ ...results, ...makeStamp(kind, settings) }));
  if (files.report && html) await writeWholeFile(files.report, html);
}
