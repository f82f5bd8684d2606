// The user's own scenarios, from one file or a set of files.

import { doubt } from "../../input/remarks.js";
import type { Curve } from "../../markets/curve.js";
import { readingOptionsOf } from "../../markets/reading.js";
import { firstCurveOf } from "../../markets/scenario-set/first-curve.js";
import { withIndices } from "../../markets/scenario-set/indices.js";
import type { SetOptions } from "../../markets/scenario-set/read.js";
import type { ScenarioSetKeys } from "../../markets/scenario-set/schema.js";
import { describeSet, summarise } from "../../markets/scenario-set/summary.js";
import { type ScenarioSource, selectScenarios } from "../../markets/scenarios.js";
import { type NamedScenarios, openScenarioFile } from "./dataset-file.js";

export type GivenKeys = ScenarioSetKeys & { readonly file?: string };

export interface GivenScenarios extends NamedScenarios {
  readonly monthsInFile: number;
  /** What the readers decided, by file. */
  readonly notes: ReadonlyMap<string, readonly string[]>;
  /** Tables of how a set's series were read. Null for one file, whose notes say so. */
  readonly description: string | null;
}

/** Reads what the section `scenarios` names. */
export async function openGivenScenarios(
  keys: GivenKeys,
  { indices, ...horizon }: SetOptions,
): Promise<GivenScenarios> {
  const { file } = keys;
  if (file === undefined) {
    const { readScenarioSet } = await import("../../markets/scenario-set/read.js");
    const set = await readScenarioSet(keys, { ...horizon, indices });
    return { ...set, description: describeSet(summarise(set.scenarios), set.series) };
  }
  const { scenarios, ids, monthsInFile, notes } = await openScenarioFile(file, {
    ...readingOptionsOf(keys),
    ...horizon,
    naming: "keys",
  });
  const held = scenarios.indices ?? [];
  const unread = indices && held.length > 1 ? held.filter((name) => !indices.includes(name)) : [];
  const doubts = unread.map((name) => doubt(`The market has no index ${name}, so its scenarios were not read.`));
  return {
    scenarios: indices ? withIndices(scenarios, indices, file) : scenarios,
    ids,
    monthsInFile,
    notes: new Map([[file, [...notes, ...doubts]]]),
    description: null,
  };
}

/** Today's curve where the scenarios have yields, and whether their rates move. */
export function ratesIn(scenarios: ScenarioSource): { today?: Curve; move: boolean } {
  const today = firstCurveOf(scenarios);
  const factors = selectScenarios(scenarios, [0]).rateFactors;
  return { today, move: today !== undefined || (factors?.[0] ?? 0) !== 0 };
}

/** The same, for work that needs no more of the scenarios. */
export async function readRates(keys: GivenKeys): Promise<{ today?: Curve; move: boolean }> {
  if ((keys.yields ?? keys.file) === undefined) return { move: false };
  return ratesIn((await openGivenScenarios(keys, { months: 1 })).scenarios);
}
