// From stage two's losses to VaR and CVaR, their intervals, and whether they can be relied on.

import { mean } from "../math/moments.js";
import { selectRows } from "../math/rows.js";
import { NORMAL_95, NORMAL_975 } from "../risk/estimate.js";
import { cvarReach, type Interval, rankBounds, valueAtRank } from "../risk/intervals.js";
import { jackknifeError } from "../risk/jackknife.js";
import { rankDescending, tailMeasures, tailSize } from "../risk/tail.js";
import { type Audit, type Evidence, ROUNDING, runAudit, weightsOf } from "./audit.js";
import type { CrossFit } from "./cross-fit.js";
import {
  correctedCvar,
  cvarBias,
  intervalOf,
  leftOutCvars,
  measureTail,
  type RiskSettings,
  type TailEstimate,
  type Uncertainty,
} from "./estimate.js";
import { hiddenCostBias } from "./parts.js";
import { isGrouped, type LossSample, noiseVariances } from "./sample.js";
import { denoise, fitPrior, withHiddenSpread } from "./shrinkage.js";

/** A reason not to rely on an estimate. docs/guides/procedures.md explains each. */
export type Doubt = "missed" | "noise" | "rough-var" | "few-scenarios" | "unaudited" | "inadequate";

export interface Conclusion extends TailEstimate {
  /** The standard error that the noise of the inner paths gives CVaR. It is 0 where that cannot be told. */
  readonly cvarInnerError: number;
  /** Under cross-fit, the estimate that takes the losses as they are. */
  readonly plain?: { readonly var: number; readonly cvar: number };
  readonly audit: Audit | null;
  readonly doubts: readonly Doubt[];
  /** Whether there are none. */
  readonly reliable: boolean;
}

export interface Simulated extends Pick<Evidence, "audited" | "total"> {
  /** The `count` chosen scenarios in the proxy's order, and then the audited ones. */
  readonly sample: LossSample;
  readonly predicted: Float64Array;
  readonly count: number;
  readonly risk: RiskSettings;
}

/**
 * With fewer scenarios in the tail, even the largest loss may well lie below the population's VaR. Nor can the other
 * checks judge such a tail: its standard error rests on a gap or two between losses, which noise may have made.
 */
export const FEWEST_IN_TAIL = 5;
/** A reliable CVaR is within this many outer standard errors of the truth on the same scenarios. */
export const TOLERANCE = 1.5;
/** In a small tail, the noise is itself roughly known, and a draw that lifts CVaR lifts its standard error too. */
const SMALL_TAIL_REACH = 1.5;

export function doubting<Estimate extends Conclusion>(estimate: Estimate, doubt: Doubt): Estimate {
  return { ...estimate, doubts: [...new Set([...estimate.doubts, doubt])], reliable: false };
}

/** The least that misses take off a figure, less what inner noise may have added to it. It is never below 0. */
export function leastShortfall({ audit, cvarBias, cvarInnerError }: Conclusion, measure: "cvar" | "var"): number {
  const added = Math.max(0, cvarBias ?? 0) + NORMAL_95 * cvarInnerError;
  return Math.max(0, (audit?.[`${measure}ShiftBounds`][0] ?? 0) - added);
}

/** The losses without the spread that inner noise adds, and the standard error that it gives the mean of the tail. */
function weighNoise({ sample, predicted, count, risk, total }: Simulated): {
  losses: Float64Array;
  widestLosses?: Float64Array;
  innerError: number;
} {
  if (!isGrouped(sample)) return { losses: sample.losses, innerError: 0 };
  const variances = noiseVariances(sample);
  const prior = fitPrior(predicted, sample.losses, variances, count);
  const losses = denoise(prior, sample.losses);
  const widest = withHiddenSpread(prior);
  const widestLosses = widest ? denoise(widest, sample.losses) : undefined;
  const size = tailSize(risk.level, total);
  const noise = mean(selectRows(variances, 1, rankDescending(losses).subarray(0, Math.ceil(size))));
  // Scenarios that pool their paths share their noise.
  const pooledError =
    sample.effectiveSampleSize === undefined ? 0 : jackknifeError(leftOutCvars(sample, risk.level, total));
  return { losses, widestLosses, innerError: Math.max(Math.sqrt(noise / size), pooledError) };
}

/** How far VaR's interval reaches for the outer scenarios alone. */
function varReach(evidence: Evidence): Interval {
  const { losses, level, total } = evidence;
  const known = tailMeasures(losses, level, total).var;
  // An audited scenario in the tail stands for itself alone, as the audit's shift counts the others like it.
  const weights = weightsOf(evidence).map((weight, at) => (losses[at] >= known ? 1 : weight));
  const ranks = rankBounds(level, total);
  const [high, low] = ranks.map(valueAtRank(losses, weights));
  const [down, up] = [known - low, high - known].map((reach) => Math.max(0, reach));
  // Where the simulated losses end too soon, the reach down mirrors the reach up.
  return [ranks[1] <= mean(weights) * weights.length ? down : Math.max(down, up), up];
}

/** The same, moved up by what missed scenarios are likely to add, and widened by the doubt about that. */
function withMisses(uncertainty: Uncertainty, shift = 0, [least, most]: Interval = [0, 0]): Uncertainty {
  const {
    centre,
    reach: [down, up],
  } = uncertainty;
  return {
    ...uncertainty,
    centre: centre + shift,
    reach: [Math.hypot(down, shift - least), Math.hypot(up, most - shift)],
  };
}

/** `fit` is null for the plain estimator. */
export function conclude(simulated: Simulated, fit: CrossFit | null): Conclusion {
  const { sample, count, audited, risk, total } = simulated;
  const { level } = risk;
  const { losses, widestLosses, innerError } = weighNoise(simulated);
  const evidence = { losses, widestLosses, cut: count, audited, level, total };
  const audit = audited.length > 0 ? runAudit(evidence, sample.losses) : null;
  const denoised = measureTail(losses, risk, total);
  const plain = measureTail(fit?.losses ?? sample.losses, risk, total);
  const bias = fit ? fit.bias : cvarBias(sample, level, total);
  const measures = fit ? { var: fit.var, cvar: fit.cvar, cvarStandardError: denoised.cvarStandardError } : plain;
  const cvar = correctedCvar(measures.cvar, bias, risk);
  const unbiased = measures.cvar - (bias ?? 0);

  const inner = { standardError: innerError, lift: hiddenCostBias(sample, level, total) };
  const ofCvar = { centre: unbiased, reach: cvarReach(denoised.cvarStandardError, level, total), ...inner };
  const cvarInterval = intervalOf(cvar, withMisses(ofCvar, audit?.cvarShift, audit?.cvarShiftBounds));
  const ofVar = { centre: (fit ?? denoised).var, reach: varReach(evidence), ...inner };
  const [low, high] = intervalOf(measures.var, withMisses(ofVar, audit?.varShift, audit?.varShiftBounds));
  const [lowVar, highVar] = intervalOf(ofVar.centre, ofVar);
  // The likely shift errs on the high side, and moves VaR by whole steps, so only the least one lifts the lower end.
  const varInterval = [
    Math.min(low, lowVar + (audit?.varShiftBounds[0] ?? 0)),
    Math.max(measures.var, Math.min(high, cvarInterval[1])),
  ] as const;
  const innerReach = NORMAL_975 * innerError * (1 + SMALL_TAIL_REACH / Math.sqrt(tailSize(level, total)));

  // The jackknife understates a large bias, so the denoised losses give a second opinion.
  const tooHighBy = cvar - (fit ? fit.cvar : Math.min(unbiased, denoised.cvar)) + innerReach + inner.lift;
  // A failed audit is a doubt of its own. What a passed one allows adds to the noise.
  const [shift, mostShift] = audit?.passed ? [audit.cvarShift, audit.cvarShiftBounds[1]] : [0, 0];
  const tooLowBy =
    (fit ? fit.cvar - fit.worstBias : unbiased) - cvar + shift + Math.hypot(innerReach, mostShift - shift);
  const tolerance = Math.max(TOLERANCE * denoised.cvarStandardError, ROUNDING * Math.abs(cvar));
  const checks: [Doubt, boolean][] = [
    ["noise", (sample.jackknife !== null && !isGrouped(sample)) || Math.max(tooHighBy, tooLowBy) > tolerance],
    ["missed", audit?.passed === false],
    // The plain VaR is read off noisy losses, and at a narrow margin, off too few of them.
    ["rough-var", Math.max(lowVar - measures.var, measures.var - highVar) > ROUNDING * Math.abs(cvar)],
    ["unaudited", !audit && count < total],
    ["few-scenarios", tailSize(level, total) < FEWEST_IN_TAIL],
  ];
  const doubts = checks.flatMap(([doubt, holds]) => (holds ? doubt : []));
  return {
    ...measures,
    cvar,
    cvarBias: bias,
    cvarInnerError: innerError,
    cvarInterval,
    varInterval,
    plain: fit ? { var: plain.var, cvar: plain.cvar } : undefined,
    audit,
    doubts,
    reliable: doubts.length === 0,
  };
}
