// The JSON document of `tailnest compare`. docs/results.md explains each field.
import type { Assumption } from "../../../report/basis.js";
import type { Provenance } from "../../../report/page.js";
import type { Results } from "../results.js";

/** The results at one value of the varied key. */
export interface VariedRun extends Omit<Results, "schemaVersion"> {
  readonly value: unknown;
}

/** How one procedure did over the repetitions, at the first level. Errors are of CVaR, against the true one. */
export interface RepeatedProcedure {
  /** The value of the varied key, if there is one. */
  readonly value: unknown;
  /** A proxy's name, or "standard". */
  readonly name: string;
  /** Null for the standard procedure. */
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
  /** The varied key, or null. */
  readonly key: string | null;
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
}

export function formatValue(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}
