// A company's scenario set: a series for each index, and one for each tenor of the yield curve.

import { z } from "zod";
import { filePath, section, word } from "../../input/fields.js";
import { digestFile } from "../../io/checksum.js";
import { LONGEST_TENOR } from "../curve.js";
import { type ReadingOptions, readingKeys, readingOptionsOf } from "../reading.js";

const MOST_SERIES = 50;

const sourceKeys = { file: filePath().describe("The table that holds the series."), ...readingKeys };
export const sourceSection = section(sourceKeys);

const seriesSection = section({
  ...sourceKeys,
  raw: z
    .boolean({ error: "must be true or false." })
    .optional()
    .describe("Whether it is no index, but numbers for the proxies to read as they are, such as moneyness."),
});

function seriesBy(isKey: (key: string) => boolean, rule: string): z.ZodType<Record<string, string | SeriesSource>> {
  const source = z.union([filePath(), seriesSection], { error: "must be a path, or { file, column, sheet, values }." });
  const error = `must name 1 to ${MOST_SERIES} series, ${rule}`;
  return z.record(z.string(), source, { error }).refine(
    (series) => {
      const keys = Object.keys(series);
      const distinct = new Set(keys.map((key) => Number(key) || key)).size;
      return keys.length > 0 && keys.length <= MOST_SERIES && distinct === keys.length && keys.every(isKey);
    },
    { error },
  );
}

/** Keys of a section `scenarios`. Its kind of spec has the path keys "file", "files" and "yields". */
export const scenarioSetKeys = {
  files: seriesBy(
    (name) => /^\p{L}[\p{L}\p{N} _-]{0,49}$/u.test(name),
    'each by letters, digits, spaces, "-" and "_" that start with a letter, as in { large: US.csv }.',
  )
    .optional()
    .describe("The scenarios of each index, by its name: a path, or { file, column, sheet, values }."),
  yields: seriesBy(
    (tenor) => Number(tenor) > 0 && Number(tenor) <= LONGEST_TENOR,
    "each once by its tenor in years, as in { 0.25: UST_3m.csv, 10: UST_10y.csv }.",
  )
    .optional()
    .describe("The yields of each tenor in years, from month 0, in the same forms."),
  yieldType: word(["zero", "bond-equivalent"])
    .optional()
    .describe("Whether the yields are continuous zero rates, or par yields with half-yearly coupons."),
};

export type SeriesSource = z.output<typeof seriesSection>;

/** Reading options beside `files` stand for those of every index. */
export type ScenarioSetKeys = Readonly<z.output<z.ZodObject<typeof scenarioSetKeys>>> & ReadingOptions;

/** One series of a set. */
export interface NamedSource extends SeriesSource {
  readonly group: "files" | "yields";
  /** Its index or tenor, as written. */
  readonly name: string;
  /** What messages call it, such as "scenarios.files.large". */
  readonly key: string;
}

/** Every series: the indices in their order, and then the tenors from the shortest. */
export function sourcesOf(keys: ScenarioSetKeys, filesKey = "scenarios.files"): NamedSource[] {
  const { layout, allowImplausible } = keys;
  const shared = { files: readingOptionsOf(keys), yields: readingOptionsOf({ layout, allowImplausible }) };
  const [funds, yields] = (["files", "yields"] as const).map((group) =>
    Object.entries(keys[group] ?? {}).map(([name, source]) => ({
      ...shared[group],
      ...(typeof source === "string" ? { file: source } : source),
      group,
      name,
      key: `${group === "files" ? filesKey : "scenarios.yields"}.${name}`,
    })),
  );
  return [...funds, ...yields.sort((a, b) => Number(a.name) - Number(b.name))];
}

export function rawSourcesOf(keys: ScenarioSetKeys): NamedSource[] {
  return sourcesOf(keys).filter(({ raw }) => raw);
}

export function pathsOfSet(keys: ScenarioSetKeys): string[] {
  return [...new Set(sourcesOf(keys).map(({ file }) => file))];
}

/** What the scenarios depend on, for a stamp: each file counts by its contents, not by its path. */
export async function settingsOfSet(keys: ScenarioSetKeys): Promise<object> {
  const series = [];
  for (const { key, ...source } of sourcesOf(keys)) series.push({ ...source, file: await digestFile(source.file) });
  return { series, yieldType: keys.yieldType };
}

/** Faults of the keys taken together. */
export function* setFaults(keys: ScenarioSetKeys): Generator<string> {
  const { files, yields, yieldType } = keys;
  if (yields && !files) yield "scenarios.yields needs scenarios.files, with the indices of the same scenarios.";
  if (yields && !yieldType)
    yield `scenarios.yieldType is missing, but must say what ${sourcesOf({ yields })[0].file} and the other yields are: zero for continuous zero rates, or bond-equivalent for par yields with half-yearly coupons.`;
  if (yieldType && !yields) yield "scenarios.yieldType describes yields, but there is no scenarios.yields.";
  for (const { group, name, key } of rawSourcesOf(keys)) {
    if (group === "yields") yield `${key} cannot be raw. List it under scenarios.files.`;
    else if (name === Object.keys(files ?? {})[0]) yield `${key} is raw, but the first series must be an index.`;
    else if ((files?.[name] as SeriesSource | undefined)?.values) yield `${key} is raw, so it takes no values.`;
  }
  for (const { group, name, values = "levels" } of sourcesOf(keys)) {
    if (group === "yields" && values !== "percent" && values !== "levels")
      yield `scenarios.yields.${name}.values is ${values}, but yields are fractions, or percent. Leave it out for fractions.`;
  }
}
