// A check that needs no truth: how much of the tail may lie among the scenarios that the proxy left out.
import { RandomStream } from "../math/random.js";
import { tailMeasures, tailSize } from "../risk/tail.js";
import { BOUND, countMisses, type MissCount } from "./misses.js";

/** A band of the proxy's ranking, and the scenarios drawn from it at random. */
export interface Stratum {
  readonly size: number;
  readonly rows: readonly number[];
}

export interface Audit {
  readonly scenarios: number;
  /** How many of the audited scenarios turned out to be in the tail, by their losses as they were simulated. */
  readonly found: number;
  /** How many of the scenarios that the proxy put in the tail turned out to lie in the lower half of all losses. */
  readonly strays: number;
  /** An estimate of how many tail scenarios the proxy left out. */
  readonly missed: number;
  /** How much higher CVaR would be with those that were never simulated. */
  readonly cvarShift: number;
  readonly cvarShiftStandardError: number;
  /** The least and the most that it may plausibly be. Where the audit fails, the upper one may be far too low. */
  readonly cvarShiftBounds: readonly [number, number];
  /** The same for VaR. */
  readonly varShift: number;
  readonly varShiftBounds: readonly [number, number];
  /**
   * Whether both upper bounds are small beside the error that comes from having finitely many scenarios. What they
   * allow for misses that noise may hide is left out here, and counts as noise.
   */
  readonly passed: boolean;
}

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
    const last = band.map((row) => lots[row]).sort()[taken - 1];
    const rows = Array.from(band.filter((row) => lots[row] <= last)).sort((a, b) => lots[a] - lots[b]);
    return { size: band.length, rows };
  });
}

/** What was simulated: the top `cut` of the ranking in its order, and then the audited scenarios. */
export interface Evidence {
  /** Without the spread that inner noise adds, which would pass for missed scenarios. */
  readonly losses: Float64Array;
  /** Given where noise may hide more of the proxy's error: the same with that much spread, for the upper bounds. */
  readonly widestLosses?: Float64Array;
  readonly cut: number;
  /** Each audited scenario's rank, from 1, and how many scenarios it stands for. */
  readonly audited: readonly { readonly rank: number; readonly weight: number }[];
  readonly level: number;
  readonly total: number;
}

/** How many scenarios each loss stands for. */
export function weightsOf({ losses, cut, audited }: Evidence): Float64Array {
  return losses.map((_, at) => (at < cut ? 1 : audited[at - cut].weight));
}

/** Tail scenarios that were never simulated, and the places of the simulated ones that they are taken to be like. */
interface Misses extends MissCount {
  readonly like: readonly number[];
}

/** Only the latest hits say how the tail thins out. With fewer than these, the fit would be unsteady. */
function lateCount(tail: number): number {
  return Math.ceil(Math.min(tail / 2, 3 * Math.sqrt(tail)));
}

const FEWEST_FITTED = 5;

function fromLateHits({ cut, audited, level, total }: Evidence, hits: readonly number[]): Misses {
  const rankOf = (at: number): number => (at < cut ? at + 1 : audited[at - cut].rank);
  const latestFirst = hits.toSorted((a, b) => rankOf(b) - rankOf(a));
  // At the head of the ranking every scenario is a hit, so nothing thins out there.
  const afterHead = hits.filter((at, order) => at > order).length;
  const count = Math.min(lateCount(tailSize(level, total)), afterHead + FEWEST_FITTED);
  const like = latestFirst.filter((at, order) => order < count || at >= cut);
  const start = like.length < hits.length ? rankOf(latestFirst[like.length]) : 0;
  const auditedRanks = audited.map(({ rank }) => rank);
  return { ...countMisses(like.map(rankOf), start, cut, auditedRanks, total), like };
}

/** Fewer strays than this may be chance, unless they are a twentieth of the tail. */
const FEWEST_STRAYS = 3;
/** Below this level, the tail reaches so near the middle that a stray is no sign of anything. */
const LEAST_STRAY_LEVEL = 0.8;

/**
 * A small sample cannot find tail scenarios that are scattered far down the ranking, but a proxy that scatters some
 * down also lifts others up, and those are all simulated. Half of the scenarios that it ranks blindly lie below the
 * median, so twice their share of its tail is taken as the share of the true tail that it ranked blindly too.
 */
function fromStrays({ cut, level, total }: Evidence, hits: readonly number[], strays: number): Misses[] {
  const tail = tailSize(level, total);
  if (strays < Math.min(FEWEST_STRAYS, tail / 20) || level < LEAST_STRAY_LEVEL) return [];
  const lost = Math.min(0.9, (2 * strays) / tail) * (1 - cut / total);
  const likely = (hits.length * lost) / (1 - lost);
  return [{ least: 0, likely, most: likely * (1 + BOUND.width / Math.sqrt(strays)), like: hits }];
}

/** A shift below this share of CVaR may be only the rounding of single-precision deltas. */
export const ROUNDING = 1e-5;

/**
 * The most that the upper bounds may reach. VaR's is in places of the ranking, with a few to spare because no sample
 * rules out a few. The experiment `verdict` in bench/ measures what these let through.
 */
export const ALLOWED = { standardErrors: 1.15, rankErrors: 2, scenarios: 8 };

/** What the worst of the accounts would add to each measure, and how many scenarios it would add. */
function restore(
  { losses, level, total }: Evidence,
  accounts: readonly Misses[],
  bound: keyof MissCount,
): Record<"count" | "var" | "cvar", number> {
  const known = tailMeasures(losses, level, total);
  // Any part of a scenario would move an order statistic by a whole step.
  const shifts = accounts
    .filter((account) => account[bound] >= 0.5)
    .map(({ like, [bound]: count }) => {
      const weights = losses.map(() => 1);
      for (const at of like) weights[at] += count / like.length;
      const restored = tailMeasures(losses, level, total, weights);
      return { count, var: restored.var - known.var, cvar: restored.cvar - known.cvar };
    });
  const worst = (key: "count" | "var" | "cvar"): number => Math.max(0, ...shifts.map((shift) => shift[key]));
  return { count: worst("count"), var: worst("var"), cvar: worst("cvar") };
}

/** The hits and strays among the losses, and the misses that each points to. */
function readSigns(evidence: Evidence): { hits: number[]; strays: number; accounts: Misses[] } {
  const { losses, level, total } = evidence;
  const edge = tailMeasures(losses, level, total).var;
  const hits = [...losses.keys()].filter((at) => losses[at] > edge);
  const median = tailMeasures(losses, 0.5, total, weightsOf(evidence)).var;
  const strays = losses.subarray(0, Math.ceil(tailSize(level, total))).filter((loss) => loss < median).length;
  const accounts = hits.length > 0 ? [fromLateHits(evidence, hits), ...fromStrays(evidence, hits, strays)] : [];
  return { hits, strays, accounts };
}

/** The audited losses from the VaR up. Those that tie with it, as at a floor, are no finding. */
function countFound(evidence: Evidence): number {
  const { losses, cut, level, total } = evidence;
  const edge = tailMeasures(losses, level, total, weightsOf(evidence)).var;
  const isTied = losses.indexOf(edge) !== losses.lastIndexOf(edge);
  return losses.subarray(cut).filter((loss) => (isTied ? loss > edge : loss >= edge)).length;
}

/** `simulated` are the same losses with their noise. */
export function runAudit(evidence: Evidence, simulated: Float64Array): Audit {
  const { losses, widestLosses, cut, audited, level, total } = evidence;
  const tail = tailSize(level, total);
  const weights = weightsOf(evidence);
  const known = tailMeasures(losses, level, total);
  const { hits, strays, accounts } = readSigns(evidence);
  const [least, likely, most] = (["least", "likely", "most"] as const).map((bound) =>
    restore(evidence, accounts, bound),
  );
  const widest = widestLosses && { ...evidence, losses: widestLosses };
  const hidden = widest ? restore(widest, readSigns(widest).accounts, "most") : most;
  const [mostCvar, mostVar] = [Math.max(most.cvar, hidden.cvar), Math.max(most.var, hidden.var)];

  const rounding = ROUNDING * Math.abs(known.cvar);
  // By chance alone, the number of scenarios beyond the population's VaR has this standard deviation.
  const rankError = Math.sqrt(tail * level);
  const isVarSound = most.count <= ALLOWED.rankErrors * rankError + ALLOWED.scenarios || most.var <= rounding;
  // Where the sample finds tail scenarios, each stands for its share of its band, which needs no model.
  const weightedVar = tailMeasures(losses, level, total, weights).var;
  const isSampled = hits.some((at) => at >= cut && losses[at] >= weightedVar);
  const edge = isSampled ? weightedVar : known.var + likely.var;
  const missed = hits.filter((at) => at >= cut || losses[at] <= edge).length;
  return {
    scenarios: audited.length,
    found: countFound({ ...evidence, losses: simulated }),
    strays,
    missed,
    cvarShift: likely.cvar,
    cvarShiftStandardError: (mostCvar - least.cvar) / (2 * BOUND.width),
    cvarShiftBounds: [least.cvar, mostCvar],
    varShift: likely.var,
    varShiftBounds: [least.var, mostVar],
    passed: isVarSound && most.cvar <= Math.max(ALLOWED.standardErrors * known.cvarStandardError, rounding),
  };
}
