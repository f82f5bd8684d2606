// What a set of scenarios is like, in the figures by which people know it.
import { range } from "../../math/moments.js";
import { formatFixed, formatPercent, formatTable } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import { eachScenario, ONLY_INDEX, type ScenarioSource } from "../scenarios.js";
import type { SeriesReading } from "./read.js";

export interface IndexSummary {
  readonly name: string;
  /** Of the log return. */
  readonly annualMean: number;
  readonly annualVolatility: number;
}

export interface TenorSummary {
  readonly tenor: number;
  /** The continuous zero rate at month 0 of the first scenario. */
  readonly zeroRate: number;
  /** Of its monthly changes. */
  readonly annualVolatility: number;
}

export interface SetSummary {
  /** How many scenarios the figures are from. */
  readonly scenarios: number;
  readonly months: number;
  readonly indices: readonly IndexSummary[];
  /** Of the monthly log returns. Null where an index does not move. */
  readonly correlation: readonly (readonly (number | null)[])[];
  readonly firstCurve: readonly TenorSummary[];
}

/** Of the first `most` scenarios. */
export function summarise(source: ScenarioSource, most = source.count): SetSummary {
  const { months, indices: names = [ONLY_INDEX] } = source;
  const tenors = source.curves?.tenors ?? [];
  const count = Math.min(most, source.count);
  const [sums, products] = [names.map(() => 0), names.map(() => names.map(() => 0))];
  const moves = tenors.map(() => 0);
  let [origin, firstRates]: number[][] = [[], []];
  for (const [{ returns, curves }, row] of eachScenario(source, range(0, count))) {
    // Measuring from the first return keeps a steady index's variance at exactly 0.
    if (row === 0) origin = names.map((_, i) => returns[i * months]);
    if (row === 0 && curves) firstRates = tenors.map((_, at) => curves.rates[at * (months + 1)]);
    for (let i = 0; i < names.length; i++) {
      for (let month = 0; month < months; month++) {
        const own = returns[i * months + month] - origin[i];
        sums[i] += own;
        for (let j = 0; j <= i; j++) products[i][j] += own * (returns[j * months + month] - origin[j]);
      }
    }
    for (let at = 0; curves && at < tenors.length; at++) {
      for (let month = at * (months + 1), end = month + months; month < end; month++)
        moves[at] += (curves.rates[month + 1] - curves.rates[month]) ** 2;
    }
  }
  const size = count * months;
  const covariance = (i: number, j: number): number =>
    (products[Math.max(i, j)][Math.min(i, j)] - (sums[i] * sums[j]) / size) / Math.max(1, size - 1);
  const sds = names.map((_, i) => Math.sqrt(Math.max(0, covariance(i, i))));
  return {
    scenarios: count,
    months,
    indices: names.map((name, i) => ({
      name,
      annualMean: 12 * (origin[i] + sums[i] / size),
      annualVolatility: Math.sqrt(12) * sds[i],
    })),
    correlation: names.map((_, i) =>
      names.map((_, j) => (sds[i] * sds[j] === 0 ? null : i === j ? 1 : covariance(i, j) / (sds[i] * sds[j]))),
    ),
    firstCurve: tenors.map((tenor, at) => ({
      tenor,
      zeroRate: firstRates[at],
      annualVolatility: Math.sqrt((12 * moves[at]) / size),
    })),
  };
}

/** Tables of the indices, their correlations and the first curve. `series` has the indices and then the tenors. */
export function describeSet(
  { scenarios, months, indices, correlation, firstCurve }: SetSummary,
  series: readonly SeriesReading[],
): string {
  const percent = (share: number): string => formatPercent(share, 2);
  const funds = indices.map(({ name, annualMean, annualVolatility }, at) => [
    name,
    ...[annualMean, annualVolatility].map((share) => (series[at].values === "raw" ? "-" : percent(share))),
    series[at].values,
    series[at].source,
  ]);
  const rates = firstCurve.map(({ tenor, zeroRate, annualVolatility }, at) => [
    String(tenor),
    percent(zeroRate),
    percent(annualVolatility),
    series[indices.length + at].source,
  ]);
  const names = indices.map(({ name }) => name);
  return [
    `${counted(scenarios, "scenario")} of ${counted(months, "month")}. Figures are by the year, and means are of log returns.`,
    formatTable([["index", "mean", "volatility", "read as", "from"], ...funds], [0, 3, 4]),
    names.length > 1 &&
      formatTable([
        ["correlation", ...names],
        ...correlation.map((row, at) => [names[at], ...row.map((value) => formatFixed(value, 2))]),
      ]),
    rates.length > 0 && formatTable([["tenor", "first zero rate", "volatility", "from"], ...rates], [0, 3]),
  ]
    .filter(Boolean)
    .join("\n\n");
}
