// The market `indices`: lognormal indices with one matrix of correlations, in one regime or in two that they share.

import { InputError } from "../input/error.js";
import { doubt } from "../input/remarks.js";
import { regimeFilter } from "../markets/indices/scenarios.js";
import { serialCorrelation } from "../markets/plausibility.js";
import { lowerRoot } from "../math/cholesky.js";
import { type Likelihood, logistic, logit, type MarketBlock, type Sample } from "./model.js";
import { probabilityScale, STARTS, VOLATILITY_FLOOR } from "./rsln.js";

export interface IndexSample extends Sample {
  readonly name: string;
}

/** The least share of an index's variance that the indices before it must leave unexplained. */
const LEAST_OWN_VARIANCE = 1e-4;
const NO_RATES = { curve: 0, annualVolatility: 0, meanReversion: 0, correlation: {} };

function sampleCorrelations(samples: readonly Sample[]): number[][] {
  const scores = samples.map(({ returns, mean, sd }) => returns.map((value) => (value - mean) / sd));
  return scores.map((own) =>
    scores.map((other) => own.reduce((sum, score, month) => sum + score * other[month], 0) / own.length),
  );
}

/** Parameters are by the year: each index's means, then each one's volatilities, the correlations, and the switching. */
export function indicesLikelihood(samples: readonly IndexSample[], regimes: 1 | 2, source: string): Likelihood {
  const size = samples.length * regimes;
  const pairs = samples.flatMap((_, i) => samples.slice(0, i).map((_other, j) => [i, j]));
  const correlations = sampleCorrelations(samples);
  const ownShare = (count: number): number => (lowerRoot(correlations.slice(0, count + 1))?.[count][count] ?? 0) ** 2;
  const copy = samples.find((_, at) => ownShare(at) < LEAST_OWN_VARIANCE);
  if (copy)
    throw new InputError(
      `${source}: ${copy.name} follows from the indices before it, as a mix of them does. Leave it out with --columns.`,
    );
  const root = lowerRoot(correlations) as number[][];
  const returns = Float64Array.from(samples.flatMap((sample) => [...sample.returns]));
  const chances = new Float64Array(samples[0].returns.length);
  const sampleAt = (at: number): IndexSample => samples[Math.floor((at % size) / regimes)];
  const yearlySd = (at: number): number => Math.sqrt(12) * sampleAt(at).sd;
  const isAtFloor = (volatility: number, at: number): boolean => volatility < 1.01 * VOLATILITY_FLOOR * yearlySd(at);
  const hasShrunk = (values: readonly number[]): boolean => values.slice(size, 2 * size).some(isAtFloor);

  /** The search moves the rows of a triangular root, each scaled to length 1, so that every point is a valid matrix. */
  const correlationsAt = (point: readonly number[]): number[] => {
    const rows = samples.map((_, i) => [...point.filter((_x, at) => pairs[at][0] === i), 1]);
    return pairs.map(
      ([i, j]) =>
        rows[j].reduce((sum, x, k) => sum + x * rows[i][k], 0) / (Math.hypot(...rows[i]) * Math.hypot(...rows[j])),
    );
  };
  const market = (values: readonly number[]): Extract<MarketBlock, { type: "indices" }> => {
    const figure = (at: number): number | [number, number] =>
      regimes === 1 ? values[at] : [values[at], values[at + 1]];
    const entry = (i: number, j: number): number => values[2 * size + (i * (i - 1)) / 2 + j];
    return {
      type: "indices",
      indices: Object.fromEntries(
        samples.map(({ name }, at) => [
          name,
          { annualMean: figure(at * regimes), annualVolatility: figure(size + at * regimes) },
        ]),
      ),
      correlation: samples.map((_, i) =>
        samples.map((_other, j) => (i === j ? 1 : entry(Math.max(i, j), Math.min(i, j)))),
      ),
      ...(regimes === 2 && { switchProbability: values.slice(-2) as [number, number] }),
    };
  };
  const figureNames = (key: string): string[] =>
    samples.flatMap(({ name }) =>
      regimes === 1 ? `${name}.${key}` : [0, 1].map((regime) => `${name}.${key}[${regime}]`),
    );
  const starts = regimes === 1 ? [[0, 0, 1, 1]] : STARTS.slice(0, 4);

  return {
    names: [
      ...figureNames("annualMean"),
      ...figureNames("annualVolatility"),
      ...pairs.map(([i, j]) => `correlation[${j}][${i}]`),
      ...(regimes === 2 ? ["switchProbability[0]", "switchProbability[1]"] : []),
    ],
    starts: starts.map((start) => [
      ...samples.flatMap(() => start.slice(0, regimes)),
      ...samples.flatMap(() => start.slice(2, 2 + regimes).map((share) => Math.log(share - VOLATILITY_FLOOR))),
      ...pairs.map(([i, j]) => root[i][j] / root[i][i]),
      ...start.slice(4).map(logit),
    ]),
    parameters(point) {
      const means = point.slice(0, size).map((x, at) => 12 * (sampleAt(at).mean + sampleAt(at).sd * x));
      const volatilities = point.slice(size, 2 * size).map((x, at) => yearlySd(at) * (VOLATILITY_FLOOR + Math.exp(x)));
      // The likelihood is the same with the regimes swapped. The calm one, in which the indices move less in all, comes first.
      const isSwapped =
        regimes === 2 && volatilities.reduce((sum, value, at) => sum + (at % 2 ? value : -value), 0) < 0;
      const inOrder = (values: number[]): number[] => (isSwapped ? values.map((_, at) => values[at ^ 1]) : values);
      const end = 2 * size + pairs.length;
      return [
        ...inOrder(means),
        ...inOrder(volatilities),
        ...correlationsAt(point.slice(2 * size, end)),
        ...inOrder(point.slice(end).map(logistic)),
      ];
    },
    logLikelihood(values) {
      const block = market(values);
      const isValid =
        values.every(Number.isFinite) && lowerRoot(block.correlation ?? [])?.every((row, at) => row[at] > 0);
      return isValid ? regimeFilter({ ...block, rates: NO_RATES })(returns, chances) : Number.NEGATIVE_INFINITY;
    },
    scales: (values) =>
      values.map((value, at) => {
        if (at < size) return Math.sqrt(12) * values[size + at];
        if (at < 2 * size) return isAtFloor(value, at) ? 0 : value;
        return at < 2 * size + pairs.length ? Math.min(...root.map((row, i) => row[i] ** 2)) : probabilityScale(value);
      }),
    isSpurious: hasShrunk,
    market,
    notes(values) {
      if (hasShrunk(values)) return [doubt("A regime has shrunk onto a few equal returns, so the fit may be unsound.")];
      const contrary = samples.filter(
        (_, at) => regimes === 2 && values[size + 2 * at] > 1.25 * values[size + 2 * at + 1],
      );
      const smooth = samples.filter(
        (sample) => regimes === 2 && serialCorrelation(sample.returns, chances.length) > 0.7,
      );
      return [
        ...contrary.map(
          ({ name }) =>
            `${name} moves less in the volatile regime than in the calm one, so it may not share the others' regimes.`,
        ),
        ...smooth.map(
          ({ name }) =>
            `${name} earns much the same from month to month, so the regimes may only follow its level. Compare a fit without it.`,
        ),
      ];
    },
  };
}
