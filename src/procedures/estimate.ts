// From simulated losses to VaR and CVaR, with what is known of their error.

import { GROUPS } from "../hedging/plan.js";
import { NORMAL_975 } from "../risk/estimate.js";
import { jackknifeBias } from "../risk/jackknife.js";
import { hyndmanFanVar, type TailMeasures, tailMeasures } from "../risk/tail.js";

export interface RiskSettings {
  readonly level: number;
  readonly varMethod: "order-statistic" | "hyndman-fan";
  readonly biasCorrection: "none" | "jackknife";
}

/** Accurate losses of some scenarios. */
export interface LossSample {
  readonly losses: Float64Array;
  /** Each scenario's loss without each group of inner paths. Null where the paths are not known. */
  readonly jackknife: { readonly leftOutLosses: Float64Array; readonly groupSizes: readonly number[] } | null;
  /** Given where the scenarios pooled their inner paths. */
  readonly effectiveSampleSize?: number;
}

/** Gives the losses of the given rows, in their order. Each `round` has draws of its own. */
export type Simulator = (rows: Int32Array, innerPaths: number, round?: "top-up") => Promise<LossSample>;

export interface TailEstimate extends TailMeasures {
  /** How far inner noise lifts the uncorrected CVaR, by the jackknife. Null where that cannot be told. */
  readonly cvarBias: number | null;
  /** A 95% confidence interval for the population's CVaR. */
  readonly cvarInterval: readonly [number, number];
}

export function measureTail(losses: Float64Array, risk: RiskSettings, total = losses.length): TailMeasures {
  const measures = tailMeasures(losses, risk.level, total);
  return risk.varMethod === "hyndman-fan" ? { ...measures, var: hyndmanFanVar(losses, risk.level, total) } : measures;
}

export function firstLosses({ losses, jackknife }: LossSample, count: number): LossSample {
  return {
    losses: losses.subarray(0, count),
    jackknife: jackknife && { ...jackknife, leftOutLosses: jackknife.leftOutLosses.subarray(0, count * GROUPS) },
  };
}

export function cvarBias(
  { losses, jackknife }: LossSample,
  level: number,
  total: number,
  weights?: Float64Array,
): number | null {
  if (!jackknife) return null;
  const cvarOf = (values: Float64Array): number => tailMeasures(values, level, total, weights).cvar;
  const leftOut = jackknife.groupSizes.map((_, group) =>
    cvarOf(losses.map((_, row) => jackknife.leftOutLosses[row * GROUPS + group])),
  );
  return jackknifeBias(cvarOf(losses), leftOut, jackknife.groupSizes);
}

/** The estimate from a sample that holds the largest of `total` losses. */
export function estimateTail(sample: LossSample, risk: RiskSettings, total: number): TailEstimate {
  const measures = measureTail(sample.losses, risk, total);
  const bias = cvarBias(sample, risk.level, total);
  const corrected = measures.cvar - (bias ?? 0);
  const cvar = risk.biasCorrection === "jackknife" ? corrected : measures.cvar;
  const reach = NORMAL_975 * measures.cvarStandardError;
  const cvarInterval = [Math.min(cvar, corrected - reach), Math.max(cvar, corrected + reach)] as const;
  return { ...measures, cvar, cvarBias: bias, cvarInterval };
}
