// Whether new scenarios look like those that a proxy was trained on.

import { z } from "zod";
import { ONLY_INDEX, type ScenarioSource } from "../markets/scenarios.js";
import { inputsOf, matchSeries, REGIMES, seriesNames } from "../markets/series.js";
import { range } from "../math/moments.js";
import { chunksOf, selectRows } from "../math/rows.js";
import { formatPercent } from "../text/format.js";

/** Of all the monthly values of one series together. */
export const returnSummarySchema = z.object({
  mean: z.number(),
  sd: z.number(),
  lowest: z.number(),
  highest: z.number(),
});

export type ReturnSummary = z.output<typeof returnSummarySchema>;

/** Each series that a proxy was shown, with the indices first. */
export const seriesSummariesSchema = z
  .array(returnSummarySchema.extend({ name: z.string(), isIndex: z.boolean() }))
  .min(1);

export type SeriesSummaries = z.output<typeof seriesSummariesSchema>;

/** By default, of the first index. */
export function summariseReturns(scenarios: ScenarioSource, series = seriesNames(scenarios)[0]): ReturnSummary {
  const { count, months } = scenarios;
  const returns = inputsOf(scenarios, [{ series }]).values;
  let sum = 0;
  let squares = 0;
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (const [rows] of chunksOf(range(0, count))) {
    const values = selectRows(returns, months, rows);
    for (let at = 0; at < values.length; at++) {
      sum += values[at];
      squares += values[at] * values[at];
      if (values[at] < lowest) lowest = values[at];
      if (values[at] > highest) highest = values[at];
    }
  }
  const mean = sum / (count * months);
  return { mean, sd: Math.sqrt(Math.max(0, squares / (count * months) - mean * mean)), lowest, highest };
}

/** Undefined where the only series is an index with no name. */
export function summariseSeries(scenarios: ScenarioSource): SeriesSummaries | undefined {
  const names = seriesNames(scenarios);
  if (names.length === 1 && names[0] === ONLY_INDEX) return undefined;
  const indices = scenarios.indices ?? [ONLY_INDEX];
  return names.map((name) => ({ name, isIndex: indices.includes(name), ...summariseReturns(scenarios, name) }));
}

function outsideRange(trained: ReturnSummary, given: ReturnSummary, values: string): string | null {
  const room = (trained.highest - trained.lowest) / 2;
  if (given.lowest >= trained.lowest - room && given.highest <= trained.highest + room) return null;
  const [now, then] = [given, trained].map(
    ({ lowest, highest }) => `${formatPercent(lowest)} to ${formatPercent(highest)}`,
  );
  return `their ${values} run from ${now}, against ${then} in training`;
}

/** How an index lies far outside the training, or null if it does not. */
export function unfamiliarity(trained: ReturnSummary, scenarios: ScenarioSource, series?: string): string | null {
  const given = summariseReturns(scenarios, series);
  // Room for chance, which is wide because volatility comes in spells.
  const luck = 6 / Math.sqrt(scenarios.count * scenarios.months);
  if (Math.abs(Math.log(given.sd / trained.sd)) > 0.2 + luck) {
    const [now, then] = [given, trained].map(({ sd }) => formatPercent(sd * Math.sqrt(12)));
    return `their volatility is ${now} a year, against ${then} in training`;
  }
  if (Math.abs(given.mean - trained.mean) > (0.1 + luck) * trained.sd) {
    return `their mean log return is ${formatPercent(12 * given.mean)} a year, against ${formatPercent(12 * trained.mean)} in training`;
  }
  return outsideRange(trained, given, "monthly log returns");
}

/** A rate stays high or low for years, so each scenario counts as one draw. */
function unfamiliarRate(trained: ReturnSummary, scenarios: ScenarioSource, series: string): string | null {
  const given = summariseReturns(scenarios, series);
  if (Math.abs(given.mean - trained.mean) <= (0.5 + 4 / Math.sqrt(scenarios.count)) * trained.sd)
    return outsideRange(trained, given, "values");
  return `their mean is ${formatPercent(given.mean, 2)}, against ${formatPercent(trained.mean, 2)} in training`;
}

/** The first of the series that the scenarios share with the training, and that lies far outside it. */
export function unfamiliarSeries(trained: SeriesSummaries, scenarios: ScenarioSource): string | null {
  const names = matchSeries(
    scenarios,
    trained.map(({ name }) => name),
  );
  for (const [at, name] of names.entries()) {
    const { isIndex } = trained[at];
    // The regimes show in the indices' volatility.
    if (name === undefined || (name === REGIMES && !isIndex)) continue;
    const oddity = (isIndex ? unfamiliarity : unfamiliarRate)(trained[at], scenarios, name);
    if (oddity) return `in ${name}, ${oddity}`;
  }
  return null;
}
