// The JSON document of `tailnest compare`. docs/reference/results.md explains each field.
import type { Assumption } from "../../../report/basis.js";
import type { Provenance } from "../../../report/page.js";
import { answersOf, type LevelAnswer, type ProxyErrors, type Results } from "../results.js";

/** One cell of the grid of varied keys. */
export interface Setting {
  /** The value of the varied key, a list of them where there are several keys, or null where there is none. */
  readonly value: unknown;
  /** The same, by key. */
  readonly values: Readonly<Record<string, unknown>>;
}

/** The results in one cell. */
export interface VariedRun extends Setting, Omit<Results, "schemaVersion"> {}

/** The seconds that each proxy of a run takes at each of its margins. */
export type RunCosts = readonly (readonly number[])[];

/** How one procedure did over the repetitions, at the first level. Errors are of CVaR, against the true one. */
export interface RepeatedProcedure extends Setting {
  /** A proxy's name, or "standard". */
  readonly name: string;
  /** These two are null for the standard procedure. */
  readonly type: string | null;
  readonly margin: number | "auto" | null;
  /** The mean number of scenarios that got the full simulation, and of inner paths that each got. */
  readonly scenarios: number;
  readonly innerPaths: number;
  /** Scenarios × inner paths, over both stages. */
  readonly totalPaths: number;
  readonly bias: number;
  readonly biasStandardError: number;
  readonly variance: number;
  readonly mse: number;
  /** The mean squared error divided by the true CVaR (Dang, 2021, equation 3.3). Null if that is 0. */
  readonly relativeMse: number | null;
  /** The bias that is left after the jackknife. */
  readonly jackknifeBias: number | null;
  readonly tailMatch: number;
  readonly tailMatchStandardError: number;
  /** The means of the proxy's errors, and their standard errors. Null where it has none. */
  readonly errors: ProxyErrors | null;
  readonly errorsStandardError: ProxyErrors | null;
  /** The mean time of one repetition. */
  readonly seconds: number;
  /** Each repetition's CVaR, and the true one of its scenarios. */
  readonly estimates: readonly number[];
  readonly trueCvars: readonly number[];
}

export interface Comparison {
  readonly schemaVersion: number;
  readonly name: string;
  readonly files: { readonly report: string; readonly results: string };
  /** The varied keys with commas between, or null. */
  readonly key: string | null;
  readonly keys: readonly string[];
  /** Null with --repeat. */
  readonly runs: readonly VariedRun[] | null;
  /** These three are null without --repeat. */
  readonly repeats: number | null;
  readonly redraw: boolean | null;
  readonly procedures: readonly RepeatedProcedure[] | null;
  readonly warnings: readonly string[];
}

/** All that the page of a comparison shows. */
export interface ComparisonData extends Provenance {
  /** Of the pipeline before anything is varied. */
  readonly assumptions: readonly Assumption[];
  readonly comparison: Comparison;
  /** For each of its `runs`. Times differ from run to run, so they stay out of the JSON. */
  readonly costs: readonly RunCosts[];
}

/** Each run's answer at each level. */
export function variedAnswers(runs: readonly VariedRun[]): (LevelAnswer & Pick<Setting, "values">)[] {
  return runs.flatMap(({ values, levels }) => answersOf(levels).map((answer) => ({ ...answer, values })));
}

export function formatValue(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function settingOf(values: Setting["values"]): Setting {
  const list = Object.values(values);
  return { value: list.length > 1 ? list : (list[0] ?? null), values };
}

export function formatSetting(values: Setting["values"]): string {
  return Object.entries(values)
    .map(([key, value]) => `${key} = ${formatValue(value)}`)
    .join(", ");
}

/** A run's warning, as the comparison gives it. */
export function warningWith(values: Setting["values"], warning: string): string {
  return `with ${formatSetting(values)}, ${warning}`;
}

/** A key's distinct values, as text. */
export function valuesTaken(settings: readonly Setting[], key: string): string[] {
  return [...new Set(settings.map(({ values }) => formatValue(values[key])))];
}
