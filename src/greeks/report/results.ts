import { formatCount, formatFixed } from "../../text/format.js";
import type { GreekEstimate } from "../estimate.js";
import type { Problem } from "../simulate.js";

/** What `greeks --json` prints. */
export interface GreeksResults {
  readonly schemaVersion: number;
  readonly name: string;
  readonly files: { readonly report: string; readonly estimates: string; readonly results: string };
  readonly scheme: Problem["market"]["scheme"];
  readonly paths: Problem["paths"];
  readonly lifeTable: string;
  readonly estimates: readonly GreekEstimate[];
  readonly warnings: readonly string[];
}

export const QUANTITIES: Readonly<Record<GreekEstimate["quantity"], { label: string; meaning: string }>> = {
  value: { label: "Value", meaning: "E(L), the cost of the guarantee" },
  fairCharge: { label: "Fair charge", meaning: "of the guarantee base, each year" },
  delta: { label: "Delta", meaning: "per point of the index" },
  gamma: { label: "Gamma", meaning: "delta per point of the index" },
  vega: { label: "Vega", meaning: "per unit of today's volatility" },
  rho: { label: "Rho", meaning: "per unit of today's short rate" },
  vanna: { label: "Vanna", meaning: "vega per point of the index" },
  deltaRho: { label: "Delta-rho", meaning: "rho per point of the index" },
};

export function subjectOf({ paths, scheme, lifeTable }: GreeksResults): string {
  const size = `${formatCount(paths.outer)} × ${formatCount(paths.inner)} paths`;
  const steps = `${paths.stepsPerYear} ${scheme.toUpperCase()} ${paths.stepsPerYear === 1 ? "step" : "steps"} a year`;
  return `Annual GMWB in the Heston-CIR market. ${size}, ${steps}. Mortality: ${lifeTable}.`;
}

export interface EstimateRow {
  /** Its first row alone names a quantity. */
  readonly label: string;
  readonly meaning: string;
  readonly method: GreekEstimate["method"];
  readonly value: string;
  readonly standardError: string;
}

/** The decimals that show the smallest standard error to two figures, but the largest figure to no more than nine. */
function decimalsOf(estimates: readonly GreekEstimate[], scale: number): number {
  const errors = estimates.map(({ standardError }) => standardError);
  const largest = Math.max(...errors, ...estimates.map(({ value }) => Math.abs(value)));
  const finest = scale * Math.max(Math.min(...errors), 1e-7 * largest);
  return finest === 0 ? 0 : Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(finest))));
}

/** The estimates as text. All those of one quantity have the same decimals. */
export function estimateRows(estimates: readonly GreekEstimate[]): EstimateRow[] {
  return estimates.map(({ quantity, method, value, standardError }, row) => {
    const [scale, unit] = quantity === "fairCharge" ? [100, "%"] : [1, ""];
    const rivals = estimates.filter((other) => other.quantity === quantity);
    const decimals = decimalsOf(rivals, scale);
    const format = (figure: number): string => formatFixed(scale * figure, decimals) + unit;
    const names = estimates[row - 1]?.quantity === quantity ? { label: "", meaning: "" } : QUANTITIES[quantity];
    return { ...names, method, value: format(value), standardError: format(standardError) };
  });
}
