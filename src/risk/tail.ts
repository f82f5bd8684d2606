import { range } from "../math/moments.js";

/** `share` × `total`, with the rounding error of a decimal share removed: (1 − 0.95) × 50,000 is 2,500. No share above 0 rounds to nothing. */
function countOf(share: number, total: number): number {
  const count = share * total;
  return Math.abs(count - Math.round(count)) < 1e-12 * total ? Math.round(count) || count : count;
}

/** (1 − α) M, which need not be whole. */
export function tailSize(level: number, total: number): number {
  return countOf(1 - level, total);
}

/** m: how many scenarios a safety margin sends to stage two. */
export function chosenCount(level: number, margin: number, total: number): number {
  return Math.ceil(countOf(1 - level + margin, total));
}

/** Rows from the largest value to the smallest. Ties keep their order. */
export function rankDescending(values: ArrayLike<number>): Int32Array {
  // A comparison that gave the difference would allocate a number each time.
  return range(0, values.length).sort((a, b) => (values[a] > values[b] ? -1 : values[a] < values[b] ? 1 : a - b));
}

/** The share of the true tail that is among the `chosen` rows. Given the true losses, rows that tie at its edge all serve. */
export function tailMatch(
  trueRanking: Int32Array,
  level: number,
  chosen: Int32Array,
  trueLosses?: Float64Array,
): number {
  const tail = new Set(trueRanking.subarray(0, chosenCount(level, 0, trueRanking.length)));
  const isAtEdge = (row: number): boolean =>
    trueLosses !== undefined && trueLosses[row] === trueLosses[trueRanking[tail.size - 1]];
  const tied = Math.min(chosen.filter(isAtEdge).length, [...tail].filter(isAtEdge).length);
  return (chosen.filter((row) => tail.has(row) && !isAtEdge(row)).length + tied) / tail.size;
}

export interface TailMeasures {
  readonly var: number;
  readonly cvar: number;
  /** From the finite number of outer scenarios (Manistre and Hancock, 2005). */
  readonly cvarStandardError: number;
}

/**
 * VaR and CVaR of `total` scenarios, of which `losses` are the largest. A loss stands for `weights[i]` scenarios,
 * or for one. Where the losses end just short of the VaR, as at a margin of 0, the smallest stands in for it.
 */
export function tailMeasures(
  losses: Float64Array,
  level: number,
  total = losses.length,
  weights?: Float64Array,
): TailMeasures {
  const size = tailSize(level, total);
  const order = weights ? rankDescending(losses) : null;
  const sorted = order ? Float64Array.from(order, (row) => losses[row]) : losses.slice().sort().reverse();
  const shares: number[] = [];
  let place = 0;
  for (let counted = 0; place < sorted.length; place++) {
    const weight = order && weights ? weights[order[place]] : 1;
    shares.push(Math.min(weight, size - counted) / size);
    counted += weight;
    if (counted > size) break;
  }
  const valueAtRisk = sorted[Math.min(place, sorted.length - 1)];
  const cvar = shares.reduce((sum, share, at) => sum + share * sorted[at], 0);
  const spread = shares.reduce((sum, share, at) => sum + share * (sorted[at] - cvar) ** 2, 0);
  const variance = spread / Math.max(1, size - 1) + (level * (cvar - valueAtRisk) ** 2) / size;
  return { var: valueAtRisk, cvar, cvarStandardError: Math.sqrt(variance) };
}

/** The median-unbiased quantile of Hyndman and Fan (1996), of `total` scenarios of which `losses` are the largest. */
export function hyndmanFanVar(losses: Float64Array, level: number, total = losses.length): number {
  const sorted = losses.slice().sort();
  const smallest = (rank: number): number =>
    sorted[Math.min(Math.max(rank - 1 - (total - sorted.length), 0), sorted.length - 1)];
  const place = (total + 1 / 3) * level + 1 / 3;
  const below = Math.floor(place);
  return smallest(below) + (place - below) * (smallest(below + 1) - smallest(below));
}

/** The binomial spread of the VaR's rank, times the slope of the sorted values over two such spreads either way. */
export function varStandardError(losses: Float64Array, level: number): number {
  const sorted = losses.slice().sort();
  const spread = Math.sqrt(sorted.length * level * (1 - level));
  const low = Math.min(sorted.length - 2, Math.max(0, Math.floor(level * sorted.length - 1 - 2 * spread)));
  const high = Math.max(low + 1, Math.min(sorted.length - 1, Math.ceil(level * sorted.length - 1 + 2 * spread)));
  return (spread * (sorted[high] - sorted[low])) / (high - low);
}
