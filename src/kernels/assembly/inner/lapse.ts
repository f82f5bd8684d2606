// The NAIC's dynamic lapse formula, as in contracts/lapse.ts. `ratio` is G / F, which is infinite for an empty fund.
import { BASE_LAPSE } from "./layout";

/** How fast the multiplier falls with the ratio, as far as a derivative is concerned. */
let steepness: f32 = 1.25;

export function holdLapses(isHeld: bool): void {
  steepness = isHeld ? 0 : 1.25;
}

function rawMultiplier(ratio: v128): v128 {
  return f32x4.sub(f32x4.splat(2.375), f32x4.mul(ratio, f32x4.splat(1.25)));
}

function multiplier(ratio: v128): v128 {
  return f32x4.pmin(f32x4.pmax(rawMultiplier(ratio), f32x4.splat(0.5)), f32x4.splat(1));
}

/** The share of policies that stay through the month whose f32 lies at byte `month` of the monthly tables. */
export function persistence(month: usize, ratio: v128): v128 {
  return f32x4.sub(f32x4.splat(1), f32x4.mul(v128.load32_splat(month, BASE_LAPSE), inline.always(multiplier(ratio))));
}

/** The derivative of `persistence`, given that of the ratio. */
export function dPersistence(month: usize, ratio: v128, dRatio: v128): v128 {
  const isSloping = f32x4.eq(rawMultiplier(ratio), inline.always(multiplier(ratio)));
  return v128.and(
    f32x4.mul(f32x4.mul(v128.load32_splat(month, BASE_LAPSE), f32x4.splat(steepness)), dRatio),
    isSloping,
  );
}
