import type { Estimate } from "../../risk/estimate.js";
import type { NetFigures } from "../report/result.js";

export interface GroupFigures extends NetFigures {
  /** The rows that are in force, and their account. */
  readonly policies: number;
  readonly accountValue: number;
  /** By index: S ∂V/∂S, in money. */
  readonly deltas: Readonly<Record<string, Estimate>>;
  /** For a parallel rise of the zero curve by one basis point. */
  readonly rho: Estimate;
}

export interface BookResult extends GroupFigures {
  readonly schemaVersion: 1;
  readonly name: string;
  readonly contract: "book";
  readonly method: { readonly type: "simulation" | "path-files"; readonly paths: number; readonly market: string };
  readonly conventions: string;
  readonly valuationMonth: string;
  /** The rows that have matured, and so are worth nothing. */
  readonly matured: number;
  readonly products: readonly (GroupFigures & { readonly product: string })[];
  readonly feePeriod: "year";
  readonly fairFee: number | null;
  readonly fairFeeStandardError: number | null;
  readonly atFairFee: NetFigures | null;
  readonly files: Readonly<Record<"report" | "policies" | "results", string>> & { readonly trace: string | null };
  /** What the readers decided. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
