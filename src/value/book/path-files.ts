// The user's own risk-neutral paths: a file of scenarios for each index.
import { z } from "zod";
import type { PolicyRow } from "../../contracts/book/policy.js";
import type { GivenPaths } from "../../contracts/book/value-job.js";
import { InputError } from "../../input/error.js";
import { filePath, section, suggest, word } from "../../input/fields.js";
import type { BookMarket } from "../../markets/book-market.js";
import type { ScenarioFile } from "../../markets/scenario-file/read.js";
import { meanEstimate } from "../../risk/estimate.js";
import { formatCount, formatPercent } from "../../text/format.js";
import { counted, quoted } from "../../text/wording.js";

const source = section({
  file: filePath(),
  column: z.coerce.string().optional().describe("Which series to read, where the file has several."),
  values: word(["levels", "factors", "returns", "log-returns"])
    .optional()
    .describe("What its numbers are, where it leaves that open."),
});

export const pathFilesSchema = z.record(
  z.string(),
  z.preprocess((input) => (typeof input === "string" ? { file: input } : input), source),
  { error: "must give a file for each index, such as { large: large.csv }." },
);

type PathFiles = z.output<typeof pathFilesSchema>;

const FEWEST_PATHS = 2;
/** A drift is reported beyond this many standard errors, unless it is under the least drift, which is a year's. */
const MARTINGALE = { standardErrors: 4, leastDrift: 2e-4, months: [12, 60, 120] };

function requireSameSize(names: readonly string[], files: readonly ScenarioFile[], longest: PolicyRow): void {
  const size = ({ count, months }: ScenarioFile): string => `${counted(count, "path")} of ${counted(months, "month")}`;
  const [first] = files;
  const odd = files.findIndex((file) => size(file) !== size(first));
  if (odd >= 0)
    throw new InputError(
      `pathFiles differ in size: ${names[0]} has ${size(first)}, but ${names[odd]} has ${size(files[odd])}.`,
    );
  const other = files.findIndex(({ ids }) => ids && first.ids && ids.some((id, row) => id !== first.ids?.[row]));
  if (other >= 0)
    throw new InputError(
      `pathFiles differ in their ids, or their order: ${names[0]} and ${names[other]} must list the same paths.`,
    );
  if (first.count < FEWEST_PATHS)
    throw new InputError(`${names[0]}: has one path, and a standard error takes at least two.`);
  if (first.months < longest.policy.end)
    throw new InputError(
      `pathFiles are too short: ${names[0]} has ${counted(first.months, "month")}, but the policy ${quoted(longest.id)} runs for ${formatCount(longest.policy.end)}.`,
    );
}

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
  const { readScenarioFile } = await import("../../markets/scenario-file/read.js");
  const files: ScenarioFile[] = [];
  for (const index of indices) {
    const { file, ...options } = sources[index];
    files.push(await readScenarioFile(file, { ...options, naming: "keys" }));
  }
  const names = indices.map((index) => sources[index].file);
  requireSameSize(names, files, longest);

  const [{ count }] = files;
  const months = longest.policy.end;
  const growth = new Float32Array(count * indices.length * months);
  files.forEach(({ returns, months: width }, index) => {
    for (let path = 0; path < count; path++) {
      for (let month = 0; month < months; month++)
        growth[(path * indices.length + index) * months + month] = Math.exp(
          returns[path * width + month] + curve[month + 1] - curve[month],
        );
    }
  });
  const paths = { count, months, growth };
  return {
    paths,
    notes: [...new Set(files.flatMap(({ notes }) => notes))].map((note) => {
      const concerned = indices.filter((_, index) => files[index].notes.includes(note));
      return `${concerned.length === indices.length ? "pathFiles" : `pathFiles of ${concerned.join(", ")}`}: ${note}`;
    }),
    warnings: names.flatMap((name, index) => martingaleWarning(paths, index, name)),
  };
}
