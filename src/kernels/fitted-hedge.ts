// The loss of a GMWB with no lapses under a free monthly hedge by fitted deltas, in single precision.
import type { Spline } from "../math/spline.js";
import { LANES } from "./inner.js";
import { loadKernel } from "./load.js";

interface Functions {
  readonly START: WebAssembly.Global;
  fourLosses(...placesAndTerms: number[]): void;
}

export interface FittedHedge {
  readonly premium: number;
  readonly withdrawalRate: number;
  readonly grossFee: number;
  readonly netFee: number;
  /** For months 0 to T. */
  readonly discounts: Float64Array;
  /** ∂V/∂F at each date, linear in ln(moneyness + floor) and in the chance of the volatile regime. */
  readonly surfaces: readonly Spline[];
  readonly floor: number;
}

/** The floats from `START`. The default surfaces fit at any term. */
const ROOM = 1 << 18;

let threadKernel: ReturnType<typeof loadKernel<Functions>> | undefined;

/**
 * `returns` has a row of log returns for each scenario. `chancesIn` gives a row's chances of the volatile regime.
 * Null where the surfaces are too large for the kernel's memory.
 */
export function fittedHedgeLosses(
  { premium, withdrawalRate, grossFee, netFee, discounts, surfaces, floor }: FittedHedge,
  returns: Float32Array,
  chancesIn: (row: number) => Float64Array,
): Float64Array | null {
  const months = surfaces.length;
  const regimes = surfaces[0].yKnots.length;
  const pieces = surfaces[0].coefficients.length / regimes - 1;
  threadKernel ??= loadKernel<Functions>("fitted-hedge");
  const { memory, START, fourLosses } = threadKernel;
  // Places are in floats. assembly/fitted-hedge.ts describes a date's record.
  const record = 4 + 2 * (pieces + 1);
  const returnsAt = START.value / 4;
  const chancesAt = returnsAt + LANES * months;
  const lossesAt = chancesAt + LANES * months;
  const datesAt = lossesAt + LANES;
  if (datesAt + months * record > returnsAt + ROOM) return null;
  const floats = new Float32Array(memory.buffer);
  for (const [month, { low, high, coefficients }] of surfaces.entries()) {
    const at = datesAt + month * record;
    floats.set([discounts[month], discounts[month + 1], low, high > low ? pieces / (high - low) : 0], at);
    for (let place = 0; place < record - 4; place++) floats[at + 4 + place] = coefficients[(place * regimes) >> 1];
  }

  const losses = new Float64Array(returns.length / months);
  for (let first = 0; first < losses.length; first += LANES) {
    const rows = Math.min(LANES, losses.length - first);
    floats.set(returns.subarray(first * months, (first + rows) * months), returnsAt);
    for (let lane = 0; lane < rows; lane++) floats.set(chancesIn(first + lane), chancesAt + lane * months);
    fourLosses(
      4 * returnsAt,
      4 * chancesAt,
      4 * datesAt,
      4 * lossesAt,
      months,
      pieces,
      withdrawalRate,
      grossFee,
      netFee,
      floor,
    );
    for (let lane = 0; lane < rows; lane++) losses[first + lane] = premium * floats[lossesAt + lane];
  }
  return losses;
}
