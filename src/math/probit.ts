import { erfcinv } from "./special.js";

/** Φ⁻¹ */
export function normalQuantile(share: number): number {
  return -Math.SQRT2 * erfcinv(2 * share);
}

/** φ */
export function normalDensity(x: number): number {
  return Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
}
