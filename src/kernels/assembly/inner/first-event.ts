// The GMWB without lapses, from a shared bank, by a short search at each date where stepping would walk to the end.
//
// Let Pₛ be a path's growth over s months and x the moneyness at a hedge date. Until the guarantee ratchets or the
// fund empties, Fₛ = Pₛ (x − bₛ₋₁), with bₛ = withdrawalRate × Σ_{u≤s} 1/Pᵤ. So the fund empties at the first s with
// x < bₛ, and ratchets at the first s with x > 1/Pₛ + bₛ₋₁. Neither bound depends on the date, and a search
// finds the first event. After emptying, the derivative is 0. After a ratchet, the account is a multiple of one
// reference account on the same path, which ratchets in the first month and at every new low of the second bound.
import { MAX_MONTHS, ROW, SLOPES, WEIGHTS } from "./layout";

// Tables hold one vector per month ahead. The search can overshoot the term by up to a stride.
const ENTRY: usize = 16;
const STRIDE: usize = 16 * ENTRY;
const TABLE: usize = (MAX_MONTHS + 17) * 16;
/** From a table for ratchets to its counterpart for emptying. */
const EMPTYING: usize = 3 * TABLE;
/** Falling bounds, compared as integers: the lowest ratchet bound so far, or the bitwise complement of bₛ. */
const BOUNDS: usize = memory.data(6 * (MAX_MONTHS + 17) * 16, 16);
/** With the first event in month s, the derivative over n months is intercept[s] + multiple[s] × reference[n]. */
const TO_INTERCEPT: usize = TABLE;
const TO_MULTIPLE: usize = 2 * TABLE;
/** The reference account's discounted cash flows so far. */
const REFERENCE: usize = memory.data((MAX_MONTHS + 1) * 16, 16);
/** The derivative so far where nothing has happened: that of the fees alone. */
const UNEVENTFUL: usize = memory.data((MAX_MONTHS + 1) * 16, 16);
const LANE_PLACES: usize = memory.data<i32>([0, 4, 8, 12], 16);

/** Makes every search stop at the end of the term. */
export function closeTables(months: i32): void {
  for (let at = <usize>(months + 1) * ENTRY; at < TABLE; at += ENTRY) {
    v128.store(at, i32x4.splat(i32.MIN_VALUE), BOUNDS);
    v128.store(at, i32x4.splat(i32.MIN_VALUE), BOUNDS + EMPTYING);
  }
}

/** Fills the tables for the vector of paths that starts at `firstRow`. */
export function tabulate(firstRow: usize, months: i32, rate: f32, netFee: f32): void {
  const zero = f32x4.splat(0);
  let growth = f32x4.splat(1);
  let fund = growth;
  let base = zero;
  let reference = zero;
  let uneventful = zero;
  let emptyBelow = zero;
  let ratchetAbove = f32x4.splat(f32.MAX_VALUE);
  for (let at = ENTRY, row = firstRow; at <= <usize>months * ENTRY; at += ENTRY, row += ROW) {
    const weight = v128.load32_splat(at >> 2, WEIGHTS);
    // The floor keeps the inverse finite, long after any fund on such a path has emptied.
    growth = i32x4.max_s(f32x4.mul(growth, v128.load(row)), f32x4.splat(1e-25));
    const inverse = f32x4.div(f32x4.splat(1), growth);
    ratchetAbove = i32x4.min_s(ratchetAbove, f32x4.add(emptyBelow, inverse));
    emptyBelow = f32x4.add(emptyBelow, f32x4.mul(inverse, f32x4.splat(rate)));
    v128.store(at, ratchetAbove, BOUNDS);
    v128.store(at, v128.not(emptyBelow), BOUNDS + EMPTYING);

    const grown = f32x4.mul(fund, v128.load(row));
    base = i32x4.max_s(base, grown);
    const multiple = f32x4.div(growth, base);
    v128.store(at, f32x4.sub(uneventful, f32x4.mul(multiple, reference)), BOUNDS + TO_INTERCEPT);
    v128.store(at, multiple, BOUNDS + TO_MULTIPLE);

    const weighted = f32x4.mul(growth, weight);
    uneventful = f32x4.sub(uneventful, f32x4.mul(weighted, f32x4.splat(netFee)));
    v128.store(at, uneventful, UNEVENTFUL);
    v128.store(at, f32x4.sub(uneventful, weighted), BOUNDS + EMPTYING + TO_INTERCEPT);

    const left = f32x4.sub(grown, f32x4.mul(base, f32x4.splat(rate)));
    fund = i32x4.max_s(left, zero);
    const income = f32x4.add(f32x4.mul(grown, f32x4.splat(netFee)), f32x4.sub(left, fund));
    reference = f32x4.sub(reference, f32x4.mul(income, weight));
    v128.store(at, reference, REFERENCE);
  }
}

/** One halving for one lane: moves on by `step` if nothing has happened by then. */
function advance(place: usize, step: usize, key: i32): usize {
  return select<usize>(place + step, place, load<i32>(place + step, BOUNDS) >= key);
}

/** The last place in the stride from `start` by which nothing has happened to one lane. */
function search(start: usize, key: i32): usize {
  const half = inline.always(advance(start, 8 * ENTRY, key));
  const quarter = inline.always(advance(half, 4 * ENTRY, key));
  return inline.always(advance(inline.always(advance(quarter, 2 * ENTRY, key)), ENTRY, key));
}

/** For each lane, the last whole stride up to `end` by which nothing has happened. No step waits for another. */
function quietStrides(x: v128, end: usize): v128 {
  const complement = v128.not(x);
  let strides = i32x4.splat(<i32>(end / STRIDE));
  for (let at = STRIDE; at <= end; at += STRIDE) {
    const hasRatcheted = i32x4.gt_s(x, v128.load(at, BOUNDS));
    const hasEmptied = i32x4.gt_s(complement, v128.load(at, BOUNDS + EMPTYING));
    strides = i32x4.add(strides, v128.or(hasRatcheted, hasEmptied));
  }
  return i32x4.shl(strides, <i32>ctz(STRIDE));
}

/** The entries after four places, from the table at `table`. */
function gather(table: usize, a: usize, b: usize, c: usize, d: usize): v128 {
  const low = v128.load32_lane(table + b, v128.load32_zero(table + a, ENTRY), 1, ENTRY);
  return v128.load32_lane(table + d, v128.load32_lane(table + c, low, 2, ENTRY), 3, ENTRY);
}

/** Writes the tabulated paths' derivatives for one hedge date, in the given lanes of the vector at byte `half`. */
export function lookUp(half: usize, lanes: v128, date: i32, months: i32, moneyness: f32): void {
  const x = f32x4.splat(moneyness);
  const end = <usize>(months - date) * ENTRY;
  const neverRatchets = i32x4.le_s(x, v128.load(<usize>months * ENTRY, BOUNDS));
  const keys = v128.xor(x, neverRatchets);
  const tables = i32x4.add(v128.load(LANE_PLACES), v128.and(neverRatchets, i32x4.splat(<i32>EMPTYING)));
  const starts = i32x4.add(tables, inline.always(quietStrides(x, end)));
  const a = inline.always(search(i32x4.extract_lane(starts, 0), i32x4.extract_lane(keys, 0)));
  const b = inline.always(search(i32x4.extract_lane(starts, 1), i32x4.extract_lane(keys, 1)));
  const c = inline.always(search(i32x4.extract_lane(starts, 2), i32x4.extract_lane(keys, 2)));
  const d = inline.always(search(i32x4.extract_lane(starts, 3), i32x4.extract_lane(keys, 3)));
  const intercept = inline.always(gather(BOUNDS + TO_INTERCEPT, a, b, c, d));
  const multiple = inline.always(gather(BOUNDS + TO_MULTIPLE, a, b, c, d));
  const eventful = f32x4.add(intercept, f32x4.mul(multiple, v128.load(end, REFERENCE)));
  const bound = v128.bitselect(v128.load(end, BOUNDS + EMPTYING), v128.load(end, BOUNDS), neverRatchets);
  const slope = v128.bitselect(v128.load(end, UNEVENTFUL), eventful, i32x4.ge_s(bound, keys));
  const target = <usize>date * ROW + half;
  const weighted = f32x4.mul(slope, v128.load32_splat(<usize>date * 4, WEIGHTS));
  v128.store(target, v128.bitselect(weighted, v128.load(target, SLOPES), lanes), SLOPES);
}
