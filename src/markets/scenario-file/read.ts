import { openTable } from "../../io/table/table.js";
import type { ValueKind } from "../../io/table/value-kind.js";
import { mean, variance } from "../../math/moments.js";
import { findLayout } from "./layout.js";
import { readLong } from "./long.js";
import { hasOwnMetadata } from "./own-format.js";
import type { ReadScenarios } from "./request.js";
import { readWide } from "./wide.js";

export interface ScenarioFileOptions {
  /** What the numbers are. Needed only where the file leaves that open. */
  readonly values?: ValueKind;
  /** The fund to read, where the file has several. */
  readonly column?: string;
  /** Longer scenarios are cut to this, and shorter ones are refused. */
  readonly months?: number;
  /** Whether messages name the options as flags, the default, or as keys of a pipeline. */
  readonly naming?: "flags" | "keys";
}

export interface ScenarioFile extends ReadScenarios {
  readonly layout: "wide" | "long";
  /** Per month, over all scenarios and the months kept. */
  readonly meanLogReturn: number;
  readonly sdLogReturn: number;
  /** Each thing that the reader decided, as a sentence. */
  readonly notes: string[];
}

const OPTION_NAMES = {
  flags: { values: "--values", column: "--column" },
  keys: { values: "scenarios.values", column: "scenarios.column" },
} as const;

/** Reads scenarios of one index, in any supported format and layout, as monthly log returns. */
export async function readScenarioFile(path: string, options: ScenarioFileOptions = {}): Promise<ScenarioFile> {
  const { values, column, months, naming = "flags" } = options;
  const table = await openTable(path);
  // A newer format may have other columns, so its version is checked before they are.
  hasOwnMetadata(table);
  const request = { table, values, column, months, optionNames: OPTION_NAMES[naming] };
  const found = findLayout(table);
  const scenarios = await (found.layout === "long"
    ? readLong(request, found.ids, found.time)
    : readWide(request, found.ids));
  return {
    ...scenarios,
    layout: found.layout,
    meanLogReturn: mean(scenarios.returns),
    sdLogReturn: Math.sqrt(variance(scenarios.returns)),
    notes: [...table.notes],
  };
}
