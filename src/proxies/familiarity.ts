// Whether new scenarios look like those that a proxy was trained on.

import { z } from "zod";
import type { ScenarioSource } from "../markets/scenarios.js";
import { range } from "../math/moments.js";
import { chunksOf, selectRows } from "../math/rows.js";
import { formatPercent } from "../text/format.js";

/** Of all the monthly log returns together. */
export const returnSummarySchema = z.object({
  mean: z.number(),
  sd: z.number(),
  lowest: z.number(),
  highest: z.number(),
});

export type ReturnSummary = z.output<typeof returnSummarySchema>;

export function summariseReturns({ count, months, returns }: ScenarioSource): ReturnSummary {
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

/** How the scenarios lie far outside the training, or null if they do not. */
export function unfamiliarity(trained: ReturnSummary, scenarios: ScenarioSource): string | null {
  const given = summariseReturns(scenarios);
  // Room for chance, which is wide because volatility comes in spells.
  const luck = 6 / Math.sqrt(scenarios.count * scenarios.months);
  if (Math.abs(Math.log(given.sd / trained.sd)) > 0.2 + luck) {
    const [now, then] = [given, trained].map(({ sd }) => formatPercent(sd * Math.sqrt(12)));
    return `their volatility is ${now} a year, against ${then} in training`;
  }
  if (Math.abs(given.mean - trained.mean) > (0.1 + luck) * trained.sd) {
    return `their mean log return is ${formatPercent(12 * given.mean)} a year, against ${formatPercent(12 * trained.mean)} in training`;
  }
  const room = (trained.highest - trained.lowest) / 2;
  if (given.lowest >= trained.lowest - room && given.highest <= trained.highest + room) return null;
  const [now, then] = [given, trained].map(
    ({ lowest, highest }) => `${formatPercent(lowest)} to ${formatPercent(highest)}`,
  );
  return `their monthly log returns run from ${now}, against ${then} in training`;
}
