// What a scenario's true loss may be, given the proxy's loss and a noisy simulated one (empirical Bayes).
import { mean } from "../math/moments.js";

/** For each scenario, from the proxy and the simulated losses of its neighbours in the ranking. */
export interface Prior {
  /** f: the true loss that the proxy's suggests. */
  readonly centres: Float64Array;
  /** τ: the variance of the true loss about that. */
  readonly spreads: Float64Array;
  /** The standard error of τ. */
  readonly spreadErrors: Float64Array;
  /** n: the variance of the simulated loss about the true one. */
  readonly noises: Float64Array;
}

const FEWEST_NEIGHBOURS = 100;
/** No loss is moved by more standard deviations of its noise, so a proxy's gross errors stand (Efron and Morris). */
const FURTHEST_MOVE = 3;

/** For each of `length` places, the mean of the `width` values that lie nearest to it. */
function runningMeans(values: Float64Array, width: number, length: number): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let at = 0; at < values.length; at++) sums[at + 1] = sums[at] + values[at];
  return new Float64Array(length).map((_, at) => {
    const first = Math.max(0, Math.min(at - (width >> 1), values.length - width));
    return (sums[first + width] - sums[first]) / width;
  });
}

/** The least-squares line through the first `count` points, at every point. It never falls. */
function risingLine(xs: Float64Array, ys: Float64Array, count: number): Float64Array {
  const [x, y] = [xs, ys].map((values) => mean(values.subarray(0, count)));
  let [across, along] = [0, 0];
  for (let at = 0; at < count; at++) {
    across += (xs[at] - x) * (ys[at] - y);
    along += (xs[at] - x) ** 2;
  }
  const slope = across > 0 ? across / along : 0;
  return xs.map((value) => y + slope * (value - x));
}

/** Local spreads count only where they differ by over this many standard errors. */
const POOLED_WITHIN = 2;

/**
 * The local spreads, drawn towards their common value as far as their differences may be chance. A spread that falls
 * down the ranking by chance moves losses down across the VaR and none up.
 */
function pooled(
  spreads: Float64Array,
  errors: Float64Array,
  common: number,
  count: number,
  width: number,
): Float64Array {
  const meanSquare = (values: Float64Array, about: number): number =>
    mean(values.subarray(0, count).map((value) => (value - about) ** 2));
  const byChance = POOLED_WITHIN ** 2 * meanSquare(errors, 0) * (1 - width / count);
  const seen = meanSquare(spreads, common);
  const kept = seen > byChance ? 1 - byChance / seen : 0;
  return spreads.map((spread) => Math.max(0, common + kept * (spread - common)));
}

/**
 * The scenarios come in the proxy's order, and the first `count` are the chosen ones, to which it is fitted.
 * `variances` are the losses' own noise, each too rough to use alone.
 */
export function fitPrior(predicted: Float64Array, losses: Float64Array, variances: Float64Array, count: number): Prior {
  const width = Math.min(count, Math.max(FEWEST_NEIGHBOURS, count >> 1));
  const near = (values: Float64Array): Float64Array => runningMeans(values.subarray(0, count), width, losses.length);
  const line = risingLine(predicted, losses, count);
  const centres = near(losses.map((loss, at) => loss - line[at])).map((bend, at) => line[at] + bend);
  const surplus = losses.map(
    (loss, at) => ((loss - centres[at]) ** 2 * width) / Math.max(1, width - 2) - variances[at],
  );
  const spreads = near(surplus);
  const spreadErrors = near(surplus.map((value) => value * value)).map((square, at) =>
    Math.sqrt(Math.max(0, square - spreads[at] ** 2) / width),
  );
  return {
    centres,
    spreads: pooled(spreads, spreadErrors, mean(surplus.subarray(0, count)), count, width),
    spreadErrors,
    // Groups that agree exactly, as at a floor, leave no doubt.
    noises: near(variances).map((noise, at) => (variances[at] === 0 ? 0 : Math.max(noise, variances[at] / 4))),
  };
}

/** The prior with no spread below its standard error, since noise may hide that much. Null where none is. */
export function withHiddenSpread(prior: Prior): Prior | null {
  const spreads = prior.spreads.map((spread, at) => Math.max(spread, prior.spreadErrors[at]));
  return spreads.some((spread, at) => spread > prior.spreads[at]) ? { ...prior, spreads } : null;
}

/** The loss, moved towards its centre until `kept` of the distance is left. */
function shrunk(loss: number, centre: number, kept: number, noise: number): number {
  const furthest = FURTHEST_MOVE * Math.sqrt(noise);
  return loss + Math.min(furthest, Math.max(-furthest, (1 - kept) * (centre - loss)));
}

function trust(spread: number, noise: number): number {
  return noise > 0 ? spread / (spread + noise) : 1;
}

/** The mean and standard deviation of each true loss. */
export function posterior(
  { centres, spreads, noises }: Prior,
  losses: Float64Array,
): { means: Float64Array; sds: Float64Array } {
  return {
    means: losses.map((loss, at) => shrunk(loss, centres[at], trust(spreads[at], noises[at]), noises[at])),
    sds: noises.map((noise, at) => Math.sqrt(noise * trust(spreads[at], noise))),
  };
}

/** Losses that scatter about the proxy's as the true ones do: the simulated ones, less the spread that noise added. */
export function denoise({ centres, spreads, noises }: Prior, losses: Float64Array): Float64Array {
  return losses.map((loss, at) => shrunk(loss, centres[at], Math.sqrt(trust(spreads[at], noises[at])), noises[at]));
}
