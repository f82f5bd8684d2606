// From simulated losses to VaR and CVaR, with what is known of their error.

import { NORMAL_975 } from "../risk/estimate.js";
import { cvarReach, type Interval, rankBounds, valueAtRank } from "../risk/intervals.js";
import { jackknifeBias } from "../risk/jackknife.js";
import { hyndmanFanVar, type TailMeasures, tailMeasures } from "../risk/tail.js";
import { hiddenCostBias } from "./parts.js";
import { type GroupedSample, isGrouped, type LossSample, lossesWithout } from "./sample.js";

export interface RiskSettings {
  readonly level: number;
  readonly varMethod: "order-statistic" | "hyndman-fan";
  readonly biasCorrection: "none" | "jackknife";
}

export interface TailEstimate extends TailMeasures {
  /** How far inner noise lifts the uncorrected CVaR. Null where that cannot be told. */
  readonly cvarBias: number | null;
  /** 95% confidence intervals for the population's CVaR and VaR. */
  readonly cvarInterval: Interval;
  readonly varInterval: Interval;
}

export function measureTail(losses: Float64Array, risk: RiskSettings, total = losses.length): TailMeasures {
  const measures = tailMeasures(losses, risk.level, total);
  return risk.varMethod === "hyndman-fan" ? { ...measures, var: hyndmanFanVar(losses, risk.level, total) } : measures;
}

/** CVaR without each group of inner paths in turn. */
export function leftOutCvars(sample: GroupedSample, level: number, total: number): number[] {
  return sample.jackknife.groupSizes.map((_, group) => tailMeasures(lossesWithout(sample, group), level, total).cvar);
}

/** The plain CVaR's bias, by the jackknife. */
export function cvarBias(sample: LossSample, level: number, total: number): number | null {
  if (!isGrouped(sample)) return null;
  const { cvar } = tailMeasures(sample.losses, level, total);
  return jackknifeBias(cvar, leftOutCvars(sample, level, total), sample.jackknife.groupSizes);
}

/** What an estimate's intervals are made of. A reach is how far they go down and up for the outer scenarios alone. */
export interface Uncertainty {
  /** The estimate without its known biases. */
  readonly centre: number;
  readonly reach: Interval;
  /** Of all other errors together, which are independent of that one. */
  readonly standardError: number;
  /** How far a bias that is not known may have lifted the centre. */
  readonly lift: number;
}

/** It is stretched to hold the quoted figure. */
export function intervalOf(quoted: number, { centre, reach, standardError, lift }: Uncertainty): Interval {
  const [down, up] = reach.map((outer) => Math.hypot(outer, NORMAL_975 * standardError));
  return [Math.min(quoted, centre - down - lift), Math.max(quoted, centre + up)];
}

export function correctedCvar(cvar: number, bias: number | null, { biasCorrection }: RiskSettings): number {
  return biasCorrection === "jackknife" ? cvar - (bias ?? 0) : cvar;
}

/** The standard procedure's estimate, from a loss for every scenario. */
export function estimateTail(sample: LossSample, risk: RiskSettings, total: number): TailEstimate {
  const measures = measureTail(sample.losses, risk, total);
  const bias = cvarBias(sample, risk.level, total);
  const cvar = correctedCvar(measures.cvar, bias, risk);
  const lift = hiddenCostBias(sample, risk.level, total);
  const [high, low] = rankBounds(risk.level, total).map(valueAtRank(sample.losses));
  // Noise shifts an exponential tail as a whole, so VaR is taken to have CVaR's bias.
  const around = (value: number, reach: Interval): Uncertainty => ({
    centre: value - (bias ?? 0),
    reach,
    standardError: 0,
    lift,
  });
  return {
    ...measures,
    cvar,
    cvarBias: bias,
    cvarInterval: intervalOf(cvar, around(measures.cvar, cvarReach(measures.cvarStandardError, risk.level, total))),
    varInterval: intervalOf(measures.var, around(measures.var, [measures.var - low, high - measures.var])),
  };
}
