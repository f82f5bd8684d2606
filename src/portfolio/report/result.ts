import type { Measures, Summary } from "../distribution.js";

/** What became of a file's rows. The last five add up to the first. */
export interface PolicyCounts {
  readonly read: number;
  readonly valued: number;
  /** Not in the sample, which stands for them in the totals. */
  readonly notSampled: number;
  readonly matured: number;
  readonly endsByHorizon: number;
  /** Always 0, as every product is valued. */
  readonly unsupported: number;
}

export interface GroupResult extends Summary {
  /** Those still in force at the horizon. */
  readonly policies: number;
  /** Theirs, on the valuation date. */
  readonly accountValue: number;
}

/** The surrogate against the full simulation. */
export interface CheckResult {
  readonly nested: Summary;
  /** The surrogate's totals less the full simulation's, as shares of the latter. Null where that is 0. */
  readonly differences: Readonly<Record<keyof Measures, number | null>>;
  readonly pathSteps: number;
  /** For the plotted policies, the mean absolute difference as a share of the full simulation's range. */
  readonly policies: readonly { readonly id: string; readonly error: number | null }[];
}

export interface PortfolioResult {
  readonly schemaVersion: 1;
  readonly name: string;
  readonly method: "surrogate" | "nested";
  readonly layout: string;
  readonly market: string;
  /** Each sex's life table, or "Makeham's law". */
  readonly mortality: Readonly<Record<"female" | "male", string>>;
  readonly valuationMonth: string;
  readonly horizonMonths: number;
  readonly level: number;
  readonly scenarios: number;
  readonly simulatedScenarios: number;
  readonly innerPaths: number;
  readonly pathSteps: number;
  readonly policies: PolicyCounts;
  readonly total: GroupResult;
  readonly products: readonly (GroupResult & { readonly product: string })[];
  readonly check: CheckResult | null;
  readonly files: Readonly<Record<"report" | "policies" | "scenarios" | "results", string>>;
  /** What the reader decided. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** One policy's liability in each scenario, to plot. */
export interface PolicyCurve {
  readonly id: string;
  readonly product: string;
  readonly accounts: Float64Array;
  readonly surrogate: Float64Array | null;
  readonly nested: Float64Array | null;
}
