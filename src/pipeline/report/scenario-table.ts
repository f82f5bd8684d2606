import type { CsvColumn } from "../../io/csv-writer.js";
import { partNames } from "../../proxies/split.js";
import type { Provenance } from "../../report/page.js";
import type { RunData } from "./run-data.js";

/** The columns that name a scenario: its number, and the user's id if there is one. */
export function nameColumns(ids: readonly string[] | null, rowAt = (row: number): number => row): CsvColumn[] {
  const number = { name: "scenario", cell: rowAt };
  return ids ? [number, { name: "id", cell: (row) => ids[rowAt(row)] }] : [number];
}

/** One row for each scenario, with every loss that the run has for it. */
export function scenarioColumns(data: Omit<RunData, keyof Provenance>): CsvColumn[] {
  const losses: [string, Float64Array | null][] = [
    ["unhedged_loss", data.unhedgedLosses],
    ["stage_one_loss", data.stageOneLosses],
    ["stage_two_loss", data.stageTwoLosses],
    ["standard_loss", data.standardLosses],
    ["true_loss", data.trueLosses],
    ...data.proxies.map(({ name, losses }): [string, Float64Array] => [`proxy_${name}`, losses]),
  ];
  const parts = data.split && partNames(data.split);
  return [
    ...nameColumns(data.ids),
    ...losses.flatMap(([name, values]) =>
      values ? { name, cell: (row: number) => (Number.isNaN(values[row]) ? null : values[row]) } : [],
    ),
    ...(parts ? [{ name: "split", cell: (row: number) => parts[row] }] : []),
  ];
}
