// Short names for arithmetic on four lanes, so that the sweeps read like the model.

export { add, mul, sub } from "../common/lanes";

export function excess(amount: v128, over: v128): v128 {
  return f32x4.pmax(f32x4.sub(amount, over), f32x4.splat(0));
}

/** The value in the lanes of the mask, and 0 in the others. */
export function where(mask: v128, value: v128): v128 {
  return v128.and(value, mask);
}

export function unless(mask: v128, value: v128): v128 {
  return v128.andnot(value, mask);
}

/** Whether the f32 at an address is anything but +0. Its bits are quicker to test than its value. */
export function has(at: usize): bool {
  return load<u32>(at) !== 0;
}

/** Keeps a divisor above 0. */
export function positive(value: v128): v128 {
  return f32x4.pmax(value, f32x4.splat(1e-25));
}
