// How many tail scenarios lie among those that were never simulated.
//
// A hit is a simulated scenario whose loss is in the tail. Down a proxy's ranking, hits thin out. Their rate is taken
// to fall as a power of the rank, which is slower than under normal errors, and is fitted to the latest hits alone.
import { NORMAL_95 } from "../risk/estimate.js";

export interface MissCount {
  readonly least: number;
  readonly likely: number;
  readonly most: number;
}

/** The bounds are one-sided, at 95%. */
export const BOUND = { chance: 0.05, width: NORMAL_95 };
/** The powers that are tried, with equal prior weight. At 0 a ranking is blind. */
const POWERS = Array.from({ length: 160 }, (_, at) => Math.expm1((at + 0.5) / 20));

/** The sum of (rank / origin)^−power over the ranks after `from`, up to `to`. */
function sumOfPowers(from: number, to: number, origin: number, power: number): number {
  const [low, high] = [(from + 0.5) / origin, (to + 0.5) / origin];
  return to > from ? (origin * (high ** (1 - power) - low ** (1 - power))) / (1 - power) : 0;
}

/** Ranks count from 1. `hits` are all those after the rank `start`. Every rank up to `cut` was simulated. */
export function countMisses(
  hits: readonly number[],
  start: number,
  cut: number,
  audited: readonly number[],
  total: number,
): MissCount {
  const origin = start + 0.5;
  const lateness = hits.reduce((sum, rank) => sum + Math.log(rank / origin), 0);
  const fits = POWERS.map((power) => {
    const sampled = audited.reduce((sum, rank) => sum + (rank > start ? (rank / origin) ** -power : 0), 0);
    const seen = sumOfPowers(start, cut, origin, power) + sampled;
    const unseen = Math.max(0, sumOfPowers(cut, total, origin, power) - sampled);
    // The likelihood of a Poisson process, with its overall rate integrated out.
    return { missed: (hits.length * unseen) / seen, logWeight: -power * lateness - hits.length * Math.log(seen) };
  }).filter(({ missed, logWeight }) => Number.isFinite(missed + logWeight));
  const peak = Math.max(...fits.map(({ logWeight }) => logWeight));
  const weights = fits.map(({ logWeight }) => Math.exp(logWeight - peak));
  const whole = weights.reduce((sum, weight) => sum + weight, 0);
  // A higher power leaves fewer.
  const exceededWith = (chance: number): number => {
    let passed = 0;
    for (const [at, { missed }] of fits.entries()) {
      passed += weights[at];
      if (passed >= chance * whole) return missed;
    }
    return 0;
  };
  const likely = exceededWith(0.5);
  const chance = BOUND.width * Math.sqrt(likely * (1 + likely / hits.length));
  const left = total - cut - audited.length;
  return {
    // A power errs on the side of too many, which suits the upper bound but not this one.
    least: Math.min(left, Math.max(0, likely - Math.hypot(likely - exceededWith(1 - BOUND.chance), chance))) / 2,
    likely: Math.min(left, likely),
    most: Math.min(left, likely + Math.hypot(exceededWith(BOUND.chance) - likely, chance)),
  };
}
