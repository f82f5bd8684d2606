// Which policies stand for a book in a scenario. Whatever the design, each group's estimate of the book is unbiased.
import type { Policy, PolicyRow } from "../../contracts/book/policy.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { range } from "../../math/moments.js";
import { GROUPS, groupSizes, type PolicyCount } from "../plan.js";
import { addEvenly, ledgerLayout } from "./ledger.js";
import type { Draws, Members, Setup } from "./setup.js";

/** A book's rows that are in force, with like ones next to each other. */
export interface Roll {
  readonly policies: readonly Policy[];
  readonly products: Int32Array;
  readonly productNames: readonly string[];
}

/** The largest of the account and the bases, of all that a row stands for. */
export function sizeOf({ count, account, death, living }: Policy): number {
  return count * Math.max(account, death?.amount ?? 0, living?.amount ?? 0);
}

/** Sampling steps evenly through the roll, so its order is the strata: product, rule, term and moneyness. */
export function rollOf(rows: readonly Pick<PolicyRow, "product" | "policy">[]): Roll {
  const productNames = [...new Set(rows.map(({ product }) => product))].sort();
  const products = Int32Array.from(rows, ({ product }) => productNames.indexOf(product));
  const ranks = Float64Array.from(rows, ({ policy }) => {
    const base = policy.living ?? policy.death;
    const rule = base?.ratchets ? 2 : (base?.rollUp ?? 0) > 0 ? 1 : 0;
    const moneyness = policy.account / (policy.account + (base?.amount ?? 0) + 1e-9);
    return 100 * rule + Math.floor(policy.end / 60) + moneyness;
  });
  const order = range(0, rows.length).sort((a, b) => products[a] - products[b] || ranks[a] - ranks[b] || a - b);
  return {
    policies: Array.from(order, (row) => rows[row].policy),
    products: order.map((row) => products[row]),
    productNames,
  };
}

export interface Design extends Roll {
  /** Near each row's mean loss. Any values leave the estimate unbiased, and good ones take most of its noise away. */
  readonly centres: Float64Array;
  /** The ledger's rows that add all the centres back. */
  readonly centreFlows: Float64Array;
  /** The running sum of each row's chance of being drawn, which ends at 1. */
  readonly cumulative: Float64Array;
}

/** Rows are drawn in proportion to their `spreads`. None may be 0, or it could never be. */
export function designOf(setup: Setup, roll: Roll, centres: Float64Array, spreads: Float64Array): Design {
  const layout = ledgerLayout(setup);
  const centreFlows = new Float64Array(layout.positionsAt);
  const least = spreads.reduce((sum, own) => sum + own) / spreads.length / 1000 || 1;
  let total = 0;
  const sums = spreads.map((own) => (total += Math.max(own, least)));
  for (const [row, { end }] of roll.policies.entries())
    addEvenly(layout, centreFlows, roll.products[row], Math.min(end, setup.months), centres[row]);
  return { ...roll, centres, centreFlows, cumulative: sums.map((sum) => sum / total) };
}

/** With no centres, and by size. */
export function plainDesign(setup: Setup, roll: Roll): Design {
  return designOf(setup, roll, new Float64Array(roll.policies.length), Float64Array.from(roll.policies, sizeOf));
}

function rowAt(cumulative: Float64Array, point: number): number {
  let [low, high] = [0, cumulative.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cumulative[middle] > point) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * `count` rows at even steps from a uniform `lot`, with Horvitz and Thompson's weights. A row that is drawn several times
 * shares its weight among its draws. Where there are enough draws for every row, each gets one, and the rest are sampled.
 */
export function sampleRows(
  { cumulative }: Design,
  count: number,
  lot: number,
): { rows: Int32Array; weights: Float64Array } {
  const certain = count >= cumulative.length ? cumulative.length : 0;
  const steps = count - certain;
  const rows = range(0, count)
    .map((at) => (at < certain ? at : rowAt(cumulative, (at - certain + lot) / steps)))
    .sort();
  const weights = new Float64Array(count);
  for (let [first, end] = [0, 0]; first < count; first = end) {
    const row = rows[first];
    while (end < count && rows[end] === row) end++;
    const chance = certain > 0 ? 1 : Math.min(1, steps * (cumulative[row] - (row > 0 ? cumulative[row - 1] : 0)));
    weights.fill(1 / (chance * (end - first)), first, end);
  }
  return { rows, weights };
}

/** How a plan's draws fall into the groups. */
export interface Grouping {
  readonly count: number;
  /** How many draws each group has, or null where the groups share them, and split their paths. */
  readonly draws: readonly number[] | null;
  /** The inner paths in each. */
  readonly sizes: readonly number[];
}

/** Groups must be independent in all that is random, so they split the paths only where every policy is taken. */
export function groupingOf(rows: number, policies: PolicyCount, innerPaths: number): Grouping {
  const count = policies === "all" ? rows : policies;
  if (policies === "all" || (count >= rows && innerPaths >= BLOCK_PATHS))
    return { count, draws: null, sizes: groupSizes(innerPaths).map((size) => size * count) };
  const draws = Array.from({ length: GROUPS }, (_, group) => Math.ceil((count - group) / GROUPS));
  return { count, draws, sizes: draws.map((own) => own * innerPaths) };
}

/** One scenario's draws, whose members are rows of the roll. */
export function drawPolicies(design: Design, { count, draws }: Grouping, lot: () => number): Draws {
  const [members, weights, groups] = [new Int32Array(count), new Float64Array(count), new Uint8Array(count)];
  let first = 0;
  for (const [group, own] of (draws ?? [count]).entries()) {
    const sample = sampleRows(design, own, lot());
    members.set(sample.rows, first);
    weights.set(sample.weights, first);
    groups.fill(group, first);
    first += own;
  }
  return { members, weights, groups: draws && groups, first: 0, count };
}

export function sliceDraws({ members, weights, groups, count }: Draws, first: number, end: number): Draws {
  const part = { members: members.slice(first, end), weights: weights.slice(first, end) };
  return { ...part, groups: groups?.slice(first, end) ?? null, first, count };
}

/** The rows that these draws name, each once, and the draws by their places among those. */
export function gatherMembers(design: Design, drawn: readonly Draws[]): { members: Members; draws: Draws[] } {
  const places = new Map<number, number>();
  const draws = drawn.map((own) => ({
    ...own,
    members: own.members.map((row) => places.get(row) ?? places.set(row, places.size).size - 1),
  }));
  const rows = Int32Array.from(places.keys());
  const members = {
    policies: Array.from(rows, (row) => design.policies[row]),
    products: rows.map((row) => design.products[row]),
    centres: Float64Array.from(rows, (row) => design.centres[row]),
  };
  return { members, draws };
}
