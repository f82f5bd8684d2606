import type { Distribution } from "../distribution.js";
import type { LongevityMethod } from "../estimate.js";
import type { Accuracy, BandPoint } from "../study.js";

export type StudyRow = Omit<Accuracy, "band">;

export interface Band {
  readonly method: LongevityMethod;
  readonly budget: number;
  readonly points: readonly BandPoint[];
}

export interface LongevityFigures extends Distribution {
  readonly name: string;
  /** Where the mortality model came from. */
  readonly model: string;
  readonly holdings: readonly { readonly label: string; readonly weight: number; readonly hedge: boolean }[];
  readonly horizon: number;
  readonly method: LongevityMethod;
  readonly scenarios: number;
  readonly budget: number;
  readonly level: number;
  /** The mean over scenarios. */
  readonly effectiveSampleSize: number | null;
  readonly leastEffectiveSampleSize: number | null;
  readonly unhedged: Distribution | null;
  /** These three come from a study. */
  readonly repeats: number | null;
  readonly results: readonly StudyRow[] | null;
  readonly bands: readonly Band[] | null;
}

export interface LongevityResults extends LongevityFigures {
  readonly schemaVersion: number;
  readonly files: { readonly report: string; readonly results: string; readonly values: string };
  readonly warnings: readonly string[];
}

/** By scenario, in ascending order of κ. */
export interface ScenarioValues {
  readonly kappas: Float64Array;
  readonly values: Float64Array;
  readonly standardErrors: Float64Array | null;
  readonly exact: Float64Array;
  readonly unhedged: Float64Array | null;
  readonly effectiveSampleSizes: Float64Array | null;
}
