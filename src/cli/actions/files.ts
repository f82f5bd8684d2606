import { doubtsAbout, plainNotes } from "../../input/remarks.js";
import { SCHEMA_VERSION as schemaVersion } from "../../io/stamp.js";
import type { ScenarioFileOptions } from "../../markets/scenario-file/read.js";
import { describeScenarios } from "../../markets/scenario-file/summary.js";
import { describeSet } from "../../markets/scenario-set/summary.js";
import { exportTable, importScenarios } from "../../pipeline/convert.js";
import { importSet } from "../../pipeline/import-set.js";
import { initPipeline } from "../../pipeline/spec/init.js";
import { formatCount } from "../../text/format.js";
import { print } from "../context.js";
import type { OutputFlags } from "../flags.js";

type ConvertFlags = OutputFlags & { readonly to: string };

export async function initAction(path: string, flags: OutputFlags): Promise<void> {
  print(
    flags,
    { schemaVersion, files: await initPipeline(path) },
    () => `Wrote ${path}. Edit it, and then: tailnest run ${path}`,
  );
}

export async function importAction(path: string, flags: ConvertFlags & ScenarioFileOptions): Promise<void> {
  const set = await importSet(path, flags.to, flags);
  if (set) {
    const text = (): string =>
      [set.notes.join("\n"), describeSet(set, set.series), `dataset  ${flags.to}`].join("\n\n");
    return print(flags, { schemaVersion, files: { dataset: flags.to }, ...set }, text);
  }
  const read = await importScenarios(path, flags.to, flags);
  const { count: scenarios, months, layout, values, meanLogReturn, sdLogReturn, notes } = read;
  const summary = {
    schemaVersion,
    files: { dataset: flags.to },
    scenarios,
    months,
    layout,
    values,
    meanLogReturn,
    sdLogReturn,
    notes,
    warnings: doubtsAbout(path, notes),
  };
  print(flags, summary, () => [...plainNotes(notes), describeScenarios(read), "", `dataset  ${flags.to}`].join("\n"));
}

export async function exportAction(path: string, flags: ConvertFlags): Promise<void> {
  const { rows, columns } = await exportTable(path, flags.to);
  print(
    flags,
    { schemaVersion, files: { table: flags.to }, rows, columns },
    () => `Wrote ${formatCount(rows)} rows of ${formatCount(columns)} columns to ${flags.to}.`,
  );
}
