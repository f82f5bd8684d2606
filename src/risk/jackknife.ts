import { mean } from "../math/moments.js";
import { meanEstimate } from "./estimate.js";

/**
 * The bias of an estimate whose bias falls as one over its number of inner paths. `leftOut[z]` is the estimate
 * without group z, which holds `sizes[z]` paths. With equal groups this is equation 6.3 of Dang (2021).
 * Null where fewer than two groups hold paths.
 */
export function jackknifeBias(estimate: number, leftOut: readonly number[], sizes: readonly number[]): number | null {
  const paths = sizes.reduce((sum, size) => sum + size);
  if (sizes.includes(paths)) return null;
  const growth = mean(sizes.map((size) => paths / (paths - size) - 1));
  return (mean(leftOut) - estimate) / growth;
}

/** The jackknife's standard error, from an estimate without each group in turn. */
export function jackknifeError(leftOut: readonly number[]): number {
  return (leftOut.length - 1) * meanEstimate(leftOut).standardError;
}
