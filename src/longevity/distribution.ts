// The distribution of the value at the horizon, with the errors that the inner paths leave in it.

import { mean, variance } from "../math/moments.js";
import { jackknifeError } from "../risk/jackknife.js";
import { tailMeasures, tailSize } from "../risk/tail.js";

export const MEASURES = ["mean", "sd", "var", "cvar"] as const;
const QUANTILE_LEVELS = [0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995];

export type Measures = Readonly<Record<(typeof MEASURES)[number], number>>;

export interface Quantile {
  readonly level: number;
  readonly value: number;
  readonly standardError: number | null;
  readonly exact: number;
}

export interface Distribution extends Measures {
  /** Null where some scenario has too few paths to tell. */
  readonly standardErrors: Measures | null;
  /** The same measures of the same scenarios' exact values. */
  readonly exact: Measures;
  readonly quantiles: readonly Quantile[];
}

/** The estimated value in each scenario, the same without each group of paths in turn, and the exact value. */
export interface ValueSample {
  readonly values: Float64Array;
  readonly leftOut: readonly Float64Array[] | null;
  readonly exact: Float64Array;
}

function measuresOf(values: Float64Array, level: number): Measures {
  const tail = tailMeasures(values, level);
  // The scenarios are the whole distribution in equal slices, and no sample of it.
  const sd = Math.sqrt(variance(values) * (1 - 1 / values.length));
  return { mean: mean(values), sd, var: tail.var, cvar: tail.cvar };
}

/** The VaR at each of QUANTILE_LEVELS. */
function quantilesOf(values: Float64Array): number[] {
  const descending = values.slice().sort().reverse();
  return QUANTILE_LEVELS.map((level) => descending[Math.floor(tailSize(level, values.length))]);
}

export function scenarioErrors({ values, leftOut }: ValueSample): Float64Array | null {
  return leftOut && values.map((_, scenario) => jackknifeError(leftOut.map((others) => others[scenario])));
}

export function distributionOf({ values, leftOut, exact }: ValueSample, level: number): Distribution {
  const others = leftOut?.map((sample) => measuresOf(sample, level));
  const errors = others && MEASURES.map((name) => [name, jackknifeError(others.map((measures) => measures[name]))]);
  const [quantiles, exactQuantiles, otherQuantiles] = [
    quantilesOf(values),
    quantilesOf(exact),
    leftOut?.map(quantilesOf),
  ];
  return {
    ...measuresOf(values, level),
    standardErrors: errors ? (Object.fromEntries(errors) as Measures) : null,
    exact: measuresOf(exact, level),
    quantiles: QUANTILE_LEVELS.map((share, at) => ({
      level: share,
      value: quantiles[at],
      standardError: otherQuantiles ? jackknifeError(otherQuantiles.map((other) => other[at])) : null,
      exact: exactQuantiles[at],
    })),
  };
}
