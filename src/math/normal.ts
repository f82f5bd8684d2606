import { erfc } from "./special.js";

/** Φ */
export function normalCdf(x: number): number {
  return erfc(-x / Math.SQRT2) / 2;
}
