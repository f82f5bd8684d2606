// A check that needs no truth: simulate a few of the scenarios that the proxy left out, and see if they belong in
// the tail.

import { variance } from "../math/moments.js";
import { RandomStream } from "../math/random.js";
import { NORMAL_975 } from "../risk/estimate.js";
import { tailMeasures, tailSize } from "../risk/tail.js";
import { cvarBias, type LossSample, type TailEstimate } from "./estimate.js";

/** A band of the proxy's ranking, and the scenarios drawn from it at random. */
export interface Stratum {
  readonly size: number;
  readonly rows: readonly number[];
}

export interface Audit {
  readonly scenarios: number;
  /** How many of the audited scenarios turned out to be in the tail. */
  readonly found: number;
  /** How many of the scenarios that the proxy put in the tail turned out to lie in the lower half of all losses. */
  readonly strays: number;
  /** How many tail scenarios the proxy left out, estimated from the found ones or the strays, whichever say more. */
  readonly missed: number;
  /** How much higher CVaR would be with them. */
  readonly cvarShift: number;
  readonly cvarShiftStandardError: number;
  /** False when that shift is over 1% of CVaR or half its standard error. */
  readonly passed: boolean;
}

/** A shift below this share of CVaR may be only the rounding of single-precision deltas. */
const ROUNDING = 1e-5;

/** One random number per scenario. Every audit takes the lowest in each band, so audits share most of their cost. */
export function auditLots(seed: number, total: number): Int32Array {
  return new RandomStream([seed, "audit"]).permutation(total);
}

export function defaultAuditSize(total: number): number {
  return Math.ceil(Math.max(total / 200, Math.min(100, total / 10)));
}

/** About `size` scenarios from below the cut: equally many from each band, and each band twice as wide as the last. */
export function planAudit(ranking: Int32Array, cut: number, level: number, size: number, lots: Int32Array): Stratum[] {
  const bands: Int32Array[] = [];
  let width = Math.ceil(tailSize(level, ranking.length) / 4);
  for (let start = cut; start < ranking.length && bands.length < size; start += width, width *= 2) {
    const isLast = bands.length === size - 1 || start + 2 * width > ranking.length;
    bands.push(ranking.slice(start, isLast ? ranking.length : start + width));
    if (isLast) break;
  }
  let left = size;
  return bands.map((band, index) => {
    const taken = Math.min(band.length, Math.ceil(left / (bands.length - index)));
    left -= taken;
    return { size: band.length, rows: Array.from(band.sort((a, b) => lots[a] - lots[b]).subarray(0, taken)) };
  });
}

/** Fewer strays than this may be chance. */
const FEWEST_STRAYS = 3;
/** Below this level, the tail reaches so near the middle that a stray is no sign of anything. */
const LEAST_STRAY_LEVEL = 0.8;

/**
 * A small sample cannot find tail scenarios that are scattered far down the ranking, but a proxy that scatters some
 * down also lifts others up, and those are all simulated. Half of the scenarios that it ranks blindly lie below the
 * median, so twice their share of its tail is taken as the share of the true tail that it ranked blindly too.
 */
function weighStrays(
  losses: Float64Array,
  weights: Float64Array,
  cut: number,
  level: number,
  total: number,
): Pick<Audit, "strays" | "missed" | "cvarShift"> {
  const tail = tailSize(level, total);
  const median = tailMeasures(losses, 0.5, total, weights).var;
  const strays = losses.subarray(0, Math.ceil(tail)).filter((loss) => loss < median).length;
  if (strays < FEWEST_STRAYS || level < LEAST_STRAY_LEVEL) return { strays, missed: 0, cvarShift: 0 };
  const lost = Math.min(0.9, (2 * strays) / tail) * (1 - cut / total);
  const chosen = losses.subarray(0, cut);
  const restored = tailMeasures(
    chosen,
    level,
    total,
    chosen.map(() => 1 / (1 - lost)),
  );
  return { strays, missed: lost * tail, cvarShift: restored.cvar - tailMeasures(chosen, level, total).cvar };
}

/**
 * Weighs up the audit. `sample` holds the chosen scenarios and then the strata's. Missed scenarios can only raise
 * CVaR, so what they add, and the doubt about it, go into the top of the interval.
 */
export function applyAudit(
  estimate: TailEstimate,
  sample: LossSample,
  strata: readonly Stratum[],
  level: number,
  total: number,
): TailEstimate & { readonly audit: Audit } {
  const { losses } = sample;
  const auditWeights = strata.flatMap(({ size, rows }) => rows.map(() => size / rows.length));
  const cut = losses.length - auditWeights.length;
  const weights = new Float64Array(losses.length).fill(1);
  weights.set(auditWeights, cut);
  const whole = tailMeasures(losses, level, total, weights);
  const tail = tailSize(level, total);

  let start = cut;
  let auditVariance = 0;
  for (const { size, rows } of strata) {
    const excesses = losses.slice(start, start + rows.length).map((loss) => Math.max(loss - whole.var, 0) / tail);
    auditVariance += (size * (size - rows.length) * variance(excesses)) / rows.length;
    start += rows.length;
  }
  const found = losses.subarray(cut).filter((loss) => loss >= whole.var).length;
  const kept = losses.subarray(0, cut).filter((loss) => loss >= whole.var).length;
  // Both sides are corrected for inner noise, which would otherwise pass for missed scenarios.
  const chosen = tailMeasures(losses.subarray(0, cut), level, total).cvar - (estimate.cvarBias ?? 0);
  const foundShift = found === 0 ? 0 : whole.cvar - (cvarBias(sample, level, total, weights) ?? 0) - chosen;
  const scattered = weighStrays(losses, weights, cut, level, total);
  const cvarShift = Math.max(foundShift, scattered.cvarShift);
  // One audited scenario may stand for much of the tail, and the weighted losses then show too little spread.
  const isLumpy = auditWeights.some((weight, at) => weight > tail / 10 && losses[cut + at] >= whole.var);
  const cvarStandardError = Math.max(whole.cvarStandardError, isLumpy ? estimate.cvarStandardError : 0);
  const tolerance = Math.max(
    Math.min(cvarStandardError / 2, Math.abs(estimate.cvar) / 100),
    ROUNDING * Math.abs(estimate.cvar),
  );
  const low = chosen - NORMAL_975 * cvarStandardError;
  const high = chosen + cvarShift + NORMAL_975 * Math.sqrt(cvarStandardError ** 2 + auditVariance);
  return {
    ...estimate,
    cvarStandardError,
    cvarInterval: [Math.min(estimate.cvar, low), Math.max(estimate.cvar, high)],
    audit: {
      scenarios: auditWeights.length,
      found,
      strays: scattered.strays,
      missed: Math.max(found === 0 ? 0 : tail - kept, scattered.missed),
      cvarShift,
      cvarShiftStandardError: Math.sqrt(auditVariance),
      passed: cvarShift <= tolerance,
    },
  };
}
