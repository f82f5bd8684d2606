// The hedge is worked out under the pipeline's market, whatever the scenarios are like. These warn where the two are far apart.
import { formatFixed, formatPercent } from "../../text/format.js";
import { type BookMarketSettings, loadMarket } from "../book-market.js";
import { logDiscounts } from "../curve.js";
import { type LoadedIndices, perRegime, shockCorrelations } from "../indices/schema.js";
import { stationaryChance } from "../rsln.js";
import type { SetSummary } from "./summary.js";

/** Volatilities are far apart by a ratio and a difference together. The other figures are by their difference. */
const FAR = {
  ratio: 1.25,
  volatility: 0.01,
  mean: 0.03,
  correlation: 0.2,
  zeroRate: 0.005,
  rateRatio: 2,
  rateVolatility: 0.002,
};
/** And by this many standard errors, so that a small set is not faulted for its noise. */
const ERRORS = 4;

const percent = (share: number): string => formatPercent(share, 2);

/** The yearly mean and covariance of the market's monthly log returns, over its regimes in the long run. */
function longRun(market: LoadedIndices): { means: number[]; covariance(i: number, j: number): number } {
  const chance = stationaryChance(market.switchProbability ?? [0, 1]);
  const indices = Object.values(market.indices);
  const [means, volatilities] = (["annualMean", "annualVolatility"] as const).map((key) =>
    indices.map((index) => perRegime(index[key] ?? 0)),
  );
  const correlations = shockCorrelations(market);
  const mixed = (of: (regime: number) => number): number => (1 - chance) * of(0) + chance * of(1);
  const spread = (i: number): number => means[i][1] - means[i][0];
  return {
    means: means.map((mean) => mixed((regime) => mean[regime])),
    covariance: (i, j) =>
      correlations[i][j] * mixed((regime) => volatilities[i][regime] * volatilities[j][regime]) +
      (chance * (1 - chance) * spread(i) * spread(j)) / 12,
  };
}

function* indexGaps({ indices, correlation, scenarios, months }: SetSummary, market: LoadedIndices): Generator<string> {
  const names = Object.keys(market.indices);
  const { means, covariance } = longRun(market);
  const error = ERRORS / Math.sqrt(scenarios * months);
  const shared = indices.flatMap((own, at) => {
    const place = names.indexOf(own.name);
    return place < 0 ? [] : { ...own, at, place, assumed: Math.sqrt(covariance(place, place)) };
  });
  for (const name of names.filter((each) => !indices.some((own) => own.name === each)))
    yield `${name} has no scenarios`;
  for (const { name, annualMean, annualVolatility, place, assumed } of shared) {
    if (
      Math.abs(Math.log(annualVolatility / assumed)) > Math.log(FAR.ratio) + error &&
      Math.abs(annualVolatility - assumed) > FAR.volatility
    )
      yield `${name} has a volatility of ${percent(annualVolatility)}, against ${percent(assumed)}`;
    if (
      market.indices[name].annualMean !== undefined &&
      Math.abs(annualMean - means[place]) > FAR.mean + Math.sqrt(12) * annualVolatility * error
    )
      yield `${name} has a mean of ${percent(annualMean)}, against ${percent(means[place])}`;
  }
  // What cash moves with matters to no hedge.
  const moving = shared.filter(({ annualVolatility, assumed }) => Math.min(annualVolatility, assumed) > FAR.volatility);
  for (const [count, second] of moving.entries()) {
    for (const first of moving.slice(0, count)) {
      const [own, assumed] = [
        correlation[first.at][second.at] ?? 0,
        covariance(first.place, second.place) / (first.assumed * second.assumed),
      ];
      if (Math.abs(own - assumed) > FAR.correlation + error)
        yield `${first.name} and ${second.name} have a correlation of ${formatFixed(own, 2)}, against ${formatFixed(assumed, 2)}`;
    }
  }
}

function* rateGaps({ firstCurve }: SetSummary, { rates }: LoadedIndices, hasCurve: boolean): Generator<string> {
  if (firstCurve.length === 0) return;
  const gaps = firstCurve.map(({ tenor, zeroRate }) => {
    const months = Math.max(1, Math.round(12 * tenor));
    return { tenor, zeroRate, assumed: (-12 * logDiscounts(rates.curve, months)[months]) / months };
  });
  const [worst] = gaps.sort((a, b) => Math.abs(b.zeroRate - b.assumed) - Math.abs(a.zeroRate - a.assumed));
  if (hasCurve && Math.abs(worst.zeroRate - worst.assumed) > FAR.zeroRate)
    yield `the first ${worst.tenor}-year zero rate is ${percent(worst.zeroRate)}, against ${percent(worst.assumed)}`;
  const [{ tenor, annualVolatility }] = firstCurve.toSorted((a, b) => Math.abs(a.tenor - 5) - Math.abs(b.tenor - 5));
  const decay = rates.meanReversion * tenor;
  const assumed = rates.annualVolatility * (decay === 0 ? 1 : -Math.expm1(-decay) / decay);
  if (
    Math.abs(Math.log(annualVolatility / assumed)) > Math.log(FAR.rateRatio) &&
    Math.abs(annualVolatility - assumed) > FAR.rateVolatility
  )
    yield `the ${tenor}-year zero rate has a volatility of ${percent(annualVolatility)}, against ${percent(assumed)}`;
}

/** A warning if the scenarios are far from an `indices` market. `user` is what assumes that market. */
export async function marketGapWarnings(
  summary: SetSummary,
  settings: BookMarketSettings,
  user = "hedge",
): Promise<string[]> {
  if (settings.type !== "indices") return [];
  const hasCurve = settings.rates.curve !== undefined;
  const market = (await loadMarket(settings, hasCurve ? undefined : 0)) as LoadedIndices;
  const gaps = [...indexGaps(summary, market), ...rateGaps(summary, market, hasCurve)];
  if (gaps.length === 0) return [];
  return [
    `the scenarios are far from the market that the ${user} assumes, by the year: ${gaps.join("; ")}. Check that each file is the right one, or change the market.`,
  ];
}
