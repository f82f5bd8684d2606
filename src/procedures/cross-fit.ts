// Picking the largest of noisy losses lifts CVaR. Picking with some groups of paths and measuring with another does not.
import { mean, range } from "../math/moments.js";
import { normalCdf } from "../math/normal.js";
import { normalDensity, normalQuantile } from "../math/probit.js";
import { rankDescending, tailMeasures, tailSize } from "../risk/tail.js";
import { measureTail, type RiskSettings } from "./estimate.js";
import { type GroupedSample, groupShares, lossesWithin, lossesWithout, noiseVariances } from "./sample.js";
import { fitPrior, type Prior, posterior } from "./shrinkage.js";

export interface CrossFitProblem {
  /** The `count` chosen scenarios in the proxy's order, and then the audited ones. */
  readonly sample: GroupedSample;
  readonly predicted: Float64Array;
  readonly count: number;
  readonly risk: RiskSettings;
  readonly total: number;
  /** As many paths again, on fresh draws, for these places of the sample. */
  simulateMore(places: Int32Array): Promise<GroupedSample>;
}

export interface CrossFit {
  readonly var: number;
  readonly cvar: number;
  /** What ranking by noisy losses takes off CVaR, as a negative number, and the most that it may. */
  readonly bias: number;
  readonly worstBias: number;
  /** How many scenarios got more paths. */
  readonly refined: number;
  /** From all the paths. */
  readonly losses: Float64Array;
}

/** A normal distribution as equally likely points, with its variance. */
const POINTS = ((points) => points.map((z) => z / Math.sqrt(mean(points.map((point) => point ** 2)))))(
  Float64Array.from(range(0, 15), (at) => normalQuantile((at + 0.5) / 15)),
);

/** The most scenarios that get more paths. */
export function mostRefined(level: number, total: number): number {
  return Math.ceil(tailSize(level, total) / 2);
}

/** The places within a standard deviation of the VaR, nearest first. */
function inDoubt(prior: Prior, losses: Float64Array, { risk, total }: CrossFitProblem): Int32Array {
  const { means, sds } = posterior(prior, losses);
  const edge = tailMeasures(means, risk.level, total).var;
  const nearness = sds.map((sd, at) => (sd > 0 ? -Math.abs(means[at] - edge) / sd : -Number.MAX_VALUE));
  return rankDescending(nearness).filter((at) => nearness[at] > -1);
}

/** The first `depth` places of every list, for the greatest depth at which they are at most `most` together. */
function takeInTurns(lists: readonly Int32Array[], most: number): { places: Int32Array; depth: number } {
  const taken = new Set<number>();
  let depth = 0;
  for (; lists.some(({ length }) => depth < length); depth++) {
    const fresh = new Set(lists.flatMap((list) => (depth < list.length && !taken.has(list[depth]) ? list[depth] : [])));
    if (taken.size + fresh.size > most) break;
    for (const place of fresh) taken.add(place);
  }
  return { places: Int32Array.from(taken).sort(), depth };
}

/** A copy in which each of the `places` is the average of itself and its `second` value. */
function averaged(first: Float64Array, places: Int32Array, second: (place: number) => number): Float64Array {
  const values = first.slice();
  for (const place of places) values[place] = (first[place] + second(place)) / 2;
  return values;
}

function withHalfTheNoise(prior: Prior, places: Int32Array): Prior {
  return { ...prior, noises: averaged(prior.noises, places, () => 0) };
}

/** By how much the mean of the true tail is expected to exceed that of the scenarios which are ranked highest. */
function costOfMisranking(prior: Prior, losses: Float64Array, { risk, total }: CrossFitProblem): number {
  const { means, sds } = posterior(prior, losses);
  const edge = tailMeasures(means, risk.level, total).var;
  const costs = sds.map((sd, at) => {
    const z = Math.abs(means[at] - edge) / sd;
    return z < 6 ? sd * (normalDensity(z) - z * normalCdf(-z)) : 0;
  });
  return (mean(costs) * costs.length) / tailSize(risk.level, total);
}

function meanOfTop(values: Float64Array, scores: Float64Array, size: number): number {
  const top = rankDescending(scores).subarray(0, Math.ceil(size));
  return top.reduce((sum, place, rank) => sum + Math.min(1, size - rank) * values[place], 0) / size;
}

/** Shrunk losses are too alike, so each stands as the whole spread of what its true loss may be. */
function valueAtRisk(prior: Prior, losses: Float64Array, { risk, total }: CrossFitProblem): number {
  const { means, sds } = posterior(prior, losses);
  const { length } = POINTS;
  const points = new Float64Array(losses.length * length).map((_, at) => {
    const place = Math.floor(at / length);
    return means[place] + sds[place] * POINTS[at % length];
  });
  const byMethod = measureTail(means, risk, total).var - tailMeasures(means, risk.level, total).var;
  return tailMeasures(points, risk.level, total * length).var + byMethod;
}

export async function crossFit(problem: CrossFitProblem): Promise<CrossFit> {
  const { sample, predicted, count, risk, total } = problem;
  const variances = noiseVariances(sample);
  // Nothing that ranks for a group, or asks for more paths on its behalf, sees that group's losses.
  const folds = groupShares(sample).map(({ group, share }) => {
    const others = lossesWithout(sample, group);
    const prior = fitPrior(
      predicted,
      others,
      variances.map((variance) => variance / (1 - share)),
      count,
    );
    return { group, share, others, prior, doubted: inDoubt(prior, others, problem) };
  });
  const { places, depth } = takeInTurns(
    folds.map(({ doubted }) => doubted),
    mostRefined(risk.level, total),
  );
  const more = await problem.simulateMore(places);
  const inMore = new Map(Array.from(places, (place, at) => [place, at]));
  const from = (values: Float64Array) => (place: number) => values[inMore.get(place) as number];

  let [cvar, bias, worstBias] = [0, 0, 0];
  for (const { group, share, ...first } of folds) {
    const doubted = first.doubted.subarray(0, depth);
    const others = averaged(first.others, doubted, from(lossesWithout(more, group)));
    const own = averaged(lossesWithin(sample, group), doubted, from(lossesWithin(more, group)));
    const prior = withHalfTheNoise(first.prior, doubted);
    const widest = { ...prior, spreads: prior.spreads.map((spread, at) => spread + prior.spreadErrors[at]) };
    cvar += share * meanOfTop(own, posterior(prior, others).means, tailSize(risk.level, total));
    bias -= share * costOfMisranking(prior, others, problem);
    worstBias -= share * costOfMisranking(widest, others, problem);
  }
  const prior = withHalfTheNoise(fitPrior(predicted, sample.losses, variances, count), places);
  const losses = averaged(sample.losses, places, from(more.losses));
  return { var: valueAtRisk(prior, losses, problem), cvar, bias, worstBias, refined: places.length, losses };
}
