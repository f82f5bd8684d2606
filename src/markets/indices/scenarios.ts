// Real-world scenarios of several indices, and the regimes behind scenarios that come without them.
import { lowerRoot } from "../../math/cholesky.js";
import { RandomStream } from "../../math/random.js";
import type { RateModel } from "../hull-white.js";
import { filterChain, stationaryChance } from "../rsln.js";
import { type Scenarios, scenarioAt } from "../scenarios.js";
import { type LoadedIndices, perRegime, shockCorrelations } from "./schema.js";

type Figure = "annualMean" | "annualVolatility";

/** By regime and index, for one month. */
export function monthly({ indices }: LoadedIndices, figure: Figure): number[][] {
  const scale = figure === "annualMean" ? 12 : Math.sqrt(12);
  return [0, 1].map((regime) => Object.values(indices).map((index) => perRegime(index[figure] ?? 0)[regime] / scale));
}

/** Scenarios number `first` and on. Each has its own stream, so batches can be drawn in any order. */
export function drawIndices(
  settings: LoadedIndices,
  { memory, shock }: RateModel,
  { months, seed, first, count }: { months: number; seed: number; first: number; count: number },
): Scenarios {
  const indices = Object.keys(settings.indices);
  const [leaveCalm, leaveVolatile] = settings.switchProbability ?? [0, 1];
  const [means, volatilities] = [monthly(settings, "annualMean"), monthly(settings, "annualVolatility")];
  const root = lowerRoot(shockCorrelations(settings)) as number[][];
  const scenarios: Scenarios = {
    count,
    months,
    indices,
    returns: new Float32Array(count * months * indices.length),
    regimes: settings.switchProbability ? new Uint8Array(count * months) : null,
    rateFactors: new Float32Array(count * months),
  };
  const normals = new Float64Array(root.length);
  for (let row = 0; row < count; row++) {
    const stream = new RandomStream([seed, "outer", first + row]);
    const { returns, regimes, rateFactors } = scenarioAt(scenarios, row);
    let regime = stream.uniform() < stationaryChance([leaveCalm, leaveVolatile]) ? 1 : 0;
    let factor = 0;
    for (let month = 0; month < months; month++) {
      if (regimes) regimes[month] = regime;
      for (let series = 0; series < root.length; series++) {
        normals[series] = stream.normal();
        let normal = 0;
        for (let other = 0; other <= series; other++) normal += root[series][other] * normals[other];
        if (series < indices.length)
          returns[series * months + month] = means[regime][series] + volatilities[regime][series] * normal;
        else factor = memory * factor + shock * normal;
      }
      if (rateFactors) rateFactors[month] = factor;
      regime = stream.uniform() < (regime === 0 ? leaveCalm : 1 - leaveVolatile) ? 1 : 0;
    }
  }
  return scenarios;
}

/**
 * Hamilton's filter on all the indices together. It fills `chances[t]` with the chance that ρₜ is volatile, given the
 * returns before t. An index that does not move, or that follows from those before it, says nothing.
 */
export function regimeFilter(settings: LoadedIndices): (returns: ArrayLike<number>, chances: Float64Array) => number {
  const [means, volatilities] = [monthly(settings, "annualMean"), monthly(settings, "annualVolatility")];
  const correlations = shockCorrelations(settings);
  const moving = means[0].flatMap((_, index) => (volatilities.every((regime) => regime[index] > 0) ? index : []));
  const root = lowerRoot(moving.map((i) => moving.map((j) => correlations[i][j]))) as number[][];
  const scales = volatilities.map((regime) =>
    moving.reduce(
      (sum, index, at) =>
        sum + (root[at][at] > 0 ? Math.log(regime[index] * root[at][at] * Math.sqrt(2 * Math.PI)) : 0),
      0,
    ),
  );
  const normals = new Float64Array(moving.length);
  return (returns, chances) => {
    const months = returns.length / means[0].length;
    return filterChain(settings.switchProbability ?? [0, 1], months, chances, (month, regime) => {
      let squares = 0;
      for (let at = 0; at < moving.length; at++) {
        const index = moving[at];
        let normal = (returns[index * months + month] - means[regime][index]) / volatilities[regime][index];
        for (let other = 0; other < at; other++) normal -= root[at][other] * normals[other];
        normals[at] = root[at][at] > 0 ? normal / root[at][at] : 0;
        squares += normals[at] ** 2;
      }
      return -scales[regime] - squares / 2;
    });
  };
}
