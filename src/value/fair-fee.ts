import type { Workers } from "../compute/batches.js";
import { HopelessError } from "../input/error.js";
import type { Estimate } from "../risk/estimate.js";

/** The search starts at about 1% a year, and gives up near a fee that takes the whole fund within a few years. */
const RANGES = { year: { first: 0.01, highest: 0.64 }, month: { first: 0.001, highest: 0.064 } };
const TOLERANCE = 1e-9;
const MOST_STEPS = 60;

/**
 * The lowest fee at which the guarantee's net value is zero, by the Illinois method, and the values at that fee.
 * `valueAt` must use the same draws at every fee.
 */
async function solve<Found extends { readonly net: Estimate }>(
  valueAt: (fee: number) => Promise<Found>,
  period: keyof typeof RANGES,
  size: number,
): Promise<{ fee: Estimate; values: Found }> {
  const { first, highest } = RANGES[period];
  let values = await valueAt(0);
  const scale = values.net.value;
  if (scale <= TOLERANCE * size) return { fee: { value: 0, standardError: 0 }, values };

  let [older, newer] = [
    { fee: 0, net: scale },
    { fee: 0, net: scale },
  ];
  for (let fee = first; newer.net > 0; fee *= 2) {
    if (fee > highest) {
      throw new HopelessError(
        `no fee up to ${100 * highest}% a ${period} pays for this guarantee. Lower its roll-up or its withdrawals, or check the risk-free rate.`,
      );
    }
    values = await valueAt(fee);
    [older, newer] = [newer, { fee, net: values.net.value }];
  }
  // A simulated fee gains nothing from digits far below its standard error.
  const tolerance = Math.max(TOLERANCE * scale, values.net.standardError / 1000);
  for (let step = 0; step < MOST_STEPS && Math.abs(newer.net) > tolerance; step++) {
    const fee = (older.fee * newer.net - newer.fee * older.net) / (newer.net - older.net);
    values = await valueAt(fee);
    older = values.net.value * newer.net < 0 ? newer : { ...older, net: older.net / 2 };
    newer = { fee, net: values.net.value };
  }
  const nudge = first / 100;
  const slope = ((await valueAt(newer.fee + nudge)).net.value - newer.net) / nudge;
  return { fee: { value: newer.fee, standardError: values.net.standardError / Math.abs(slope) }, values };
}

/** About how many fees the search tries, for its progress. */
const USUAL_TRIALS = 8;

/** That search, with each trial on the workers. `size` is the premium, or a book's account. */
export function solveFairFee<Found extends { readonly net: Estimate }>(
  { executor, onProgress }: Workers,
  valueAt: (workers: Workers, fee: number) => Promise<Found>,
  period: keyof typeof RANGES,
  size: number,
): Promise<{ fee: Estimate; values: Found }> {
  let trials = 0;
  function trial(fee: number): Promise<Found> {
    const done = trials++;
    return valueAt(
      { executor, onProgress: (share) => onProgress((done + share) / Math.max(USUAL_TRIALS, done + 2)) },
      fee,
    );
  }
  return solve(trial, period, size);
}
