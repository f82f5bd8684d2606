// The loss of a GMWB with no lapses under fitted deltas, on a premium of 1. kernels/fitted-hedge.ts is its one caller.
// Its four lanes are four scenarios. Its plain twin is `predictLosses` in proxies/delta-worker.ts.
import { add, all, div, mul, sub } from "./common/lanes";
import { exp, log } from "./inner/functions";

/** The caller lays its arrays out here. Growing the memory instead would slow every typed array on the thread. */
export const START: usize = memory.data(1 << 20, 16);

/** A date's record: its discount factor, the next month's, its first knot, and its pieces per unit. Its heights follow. */
const NEXT_DISCOUNT: usize = 4;
const LOW: usize = 8;
const DENSITY: usize = 12;
const HEIGHTS: usize = 16;
/** A knot has a height in each of two regimes. */
const KNOT: usize = 8;

/** The same place in four rows. */
function column(at: usize, row: usize): v128 {
  const low = v128.load32_lane(at + row, v128.load32_zero(at), 1);
  return v128.load32_lane(at + 3 * row, v128.load32_lane(at + 2 * row, low, 2), 3);
}

function between(from: v128, to: v128, share: v128): v128 {
  return add(from, mul(sub(to, from), share));
}

/** Each lane's slope at its `position` among the date's knots, where the volatile regime has this `chance`. */
function slopeAt(date: usize, position: v128, lastPiece: v128, chance: v128): v128 {
  const piece = f32x4.pmin(f32x4.floor(position), lastPiece);
  const knots = i32x4.add(i32x4.splat(<i32>date), i32x4.shl(i32x4.trunc_sat_f32x4_s(piece), <i32>ctz(KNOT)));
  // Each of these holds one lane's four corners, and the shuffles make a vector of each corner.
  const a = v128.load(i32x4.extract_lane(knots, 0), HEIGHTS);
  const b = v128.load(i32x4.extract_lane(knots, 1), HEIGHTS);
  const c = v128.load(i32x4.extract_lane(knots, 2), HEIGHTS);
  const d = v128.load(i32x4.extract_lane(knots, 3), HEIGHTS);
  const share = sub(position, piece);
  const first = between(
    v128.shuffle<f32>(a, b, 0, 1, 4, 5),
    v128.shuffle<f32>(a, b, 2, 3, 6, 7),
    v128.shuffle<f32>(share, share, 0, 0, 1, 1),
  );
  const second = between(
    v128.shuffle<f32>(c, d, 0, 1, 4, 5),
    v128.shuffle<f32>(c, d, 2, 3, 6, 7),
    v128.shuffle<f32>(share, share, 2, 2, 3, 3),
  );
  return between(v128.shuffle<f32>(first, second, 0, 2, 4, 6), v128.shuffle<f32>(first, second, 1, 3, 5, 7), chance);
}

/** Writes the losses of the four scenarios whose rows start at `returns` and `chances`. */
export function fourLosses(
  returns: usize,
  chances: usize,
  dates: usize,
  losses: usize,
  months: i32,
  pieces: i32,
  withdrawalRate: f32,
  grossFee: f32,
  netFee: f32,
  floor: f32,
): void {
  const row = <usize>months * 4;
  const zero = all(0);
  let fund = all(1);
  let guarantee = fund;
  let left = fund;
  let loss = zero;
  for (let at: usize = 0, date = dates; at < row; at += 4, date += HEIGHTS + (pieces + 1) * KNOT) {
    const stretched = inline.always(log(add(div(left, guarantee), all(floor))));
    const reach = mul(sub(stretched, v128.load32_splat(date, LOW)), v128.load32_splat(date, DENSITY));
    const position = f32x4.pmin(all(<f32>pieces), f32x4.pmax(zero, reach));
    const slope = inline.always(
      slopeAt(date, position, all(<f32>(pieces - 1)), inline.always(column(chances + at, row))),
    );
    const growth = inline.always(exp(inline.always(column(returns + at, row))));
    const discount = v128.load32_splat(date, NEXT_DISCOUNT);
    const held = v128.and(mul(fund, slope), f32x4.gt(left, zero));
    loss = add(loss, mul(held, sub(v128.load32_splat(date), mul(discount, growth))));

    fund = mul(left, mul(growth, all(1 - grossFee)));
    guarantee = f32x4.pmax(guarantee, fund);
    const surplus = sub(fund, mul(guarantee, all(withdrawalRate)));
    left = f32x4.pmax(surplus, zero);
    loss = add(loss, mul(discount, sub(sub(left, surplus), mul(fund, all(netFee)))));
  }
  v128.store(losses, loss);
}
