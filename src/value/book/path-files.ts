// The user's own risk-neutral paths: a file of scenarios for each index.

import { z } from "zod";
import type { PolicyRow } from "../../contracts/book/policy.js";
import type { GivenPaths } from "../../contracts/book/value-job.js";
import { InputError } from "../../input/error.js";
import { suggest } from "../../input/fields.js";
import type { BookMarket } from "../../markets/book-market.js";
import { sourceSection } from "../../markets/scenario-set/schema.js";
import { meanEstimate } from "../../risk/estimate.js";
import { formatPercent } from "../../text/format.js";
import { counted, quoted } from "../../text/wording.js";

export const pathFilesSchema = z.record(
  z.string(),
  z.preprocess((input) => (typeof input === "string" ? { file: input } : input), sourceSection),
  { error: "must give a file for each index, such as { large: large.csv }." },
);

type PathFiles = z.output<typeof pathFilesSchema>;

const FEWEST_PATHS = 2;
/** A drift is reported beyond this many standard errors, unless it is under the least drift, which is a year's. */
const MARTINGALE = { standardErrors: 4, leastDrift: 2e-4, months: [12, 60, 120] };

/** A discounted factor has a mean of 1 whatever came before, so the sums of their gaps are close to normal. */
function martingaleWarning({ count, months, growth }: GivenPaths, index: number, name: string): string[] {
  const width = growth.length / count;
  for (const span of [months, ...MARTINGALE.months.filter((early) => early < months)]) {
    const drifts = new Float64Array(count).map((_, path) => {
      const start = path * width + index * months;
      return (12 * growth.subarray(start, start + span).reduce((sum, factor) => sum + factor - 1, 0)) / span;
    });
    const { value, standardError } = meanEstimate(drifts);
    if (Math.abs(value) <= Math.max(MARTINGALE.standardErrors * standardError, MARTINGALE.leastDrift)) continue;
    const gap = `${formatPercent(Math.abs(value), 2)} ± ${formatPercent(standardError, 2)} a year ${value > 0 ? "more" : "less"}`;
    return [
      `${name} fails a martingale test: over ${counted(span, "month")} it earns ${gap} than market.rates.curve. Are the paths risk-neutral, and on this curve?`,
    ];
  }
  return [];
}

/** Reads the paths as far as the longest policy runs, and discounts them on today's curve. */
export async function readPathFiles(
  sources: PathFiles,
  { indices, curve }: BookMarket,
  longest: PolicyRow,
): Promise<{ paths: GivenPaths; notes: string[]; warnings: string[] }> {
  const unknown = Object.keys(sources).find((name) => !indices.includes(name));
  if (unknown !== undefined)
    throw new InputError(`pathFiles has ${unknown}, which is no index of the market. ${suggest(unknown, indices)}`);
  const lacking = indices.filter((name) => !Object.hasOwn(sources, name));
  if (lacking.length > 0)
    throw new InputError(`pathFiles has no file for ${lacking.join(", ")}. It needs one for each index.`);
  const { readScenarioSet, remarksOn } = await import("../../markets/scenario-set/read.js");
  const months = longest.policy.end;
  const shortAdvice = `The policy ${quoted(longest.id)} runs for that long.`;
  const set = await readScenarioSet({ files: sources }, { indices, months, shortAdvice, filesKey: "pathFiles" });
  const { count, returns } = set.scenarios;
  const names = set.series.map(({ source }) => source);
  if (count < FEWEST_PATHS) throw new InputError(`${names[0]}: has one path, and a standard error takes at least two.`);

  const growth = returns.map((value, at) => Math.exp(value + curve[(at % months) + 1] - curve[at % months]));
  const paths = { count, months, growth };
  const { notes, warnings } = remarksOn(set);
  return {
    paths,
    notes,
    warnings: [...warnings, ...names.flatMap((name, index) => martingaleWarning(paths, index, name))],
  };
}
