import { basename, extname } from "node:path";
import { z } from "zod";
import { BOOK_SOURCES, basisKeys, bookAlternatives } from "../contracts/book/schema.js";
import { InputError } from "../input/error.js";
import { filePath, folderName, section, whole, word } from "../input/fields.js";
import { bookMarketSchema } from "../markets/book-market.js";
import { READING_KEYS, readingKeys } from "../markets/reading.js";
import { scenarioSetKeys, setFaults } from "../markets/scenario-set/schema.js";
import { pipelineKind } from "../pipeline/spec/load.js";
import { isDrawn, scenarioPaths } from "../pipeline/spec/pipeline.js";
import { tailSize } from "../risk/tail.js";
import { riskLevel, seed } from "../spec/keys.js";
import { loadSpec, type SpecKind, type SpecSource } from "../spec/load.js";
import { isGroup } from "../spec/market-file.js";
import type { Document, Override } from "../spec/overrides.js";
import { formatCount } from "../text/format.js";
import { counted } from "../text/wording.js";
import { nestedSchema, surrogateSchema } from "./methods.js";

const SCENARIOS = { fewest: 20, most: 50_000, usual: 1000 };

const flag = z.boolean({ error: "must be true or false." }).default(false);

export const portfolioSchema = section({
  name: folderName().describe(
    "Names the report's folder. By default, the name of the settings file or else the policies file.",
  ),
  seed: seed.default(1).describe("Starts every random stream."),
  market: bookMarketSchema.describe("The model of the indices."),
  ...basisKeys,
  horizonMonths: whole(1, 120).default(12).describe("How far ahead the liability is measured."),
  scenarios: section({
    count: whole(SCENARIOS.fewest, SCENARIOS.most).optional().describe("How many to draw. By default, 1,000."),
    file: filePath().optional().describe("A file of scenarios, in place of drawing them."),
    ...scenarioSetKeys,
    ...readingKeys,
  }).prefault({}),
  risk: section({
    level: riskLevel.default(0.95).describe("The level α of VaR and CVaR."),
  }).prefault({}),
  method: word(["surrogate", "nested"]).default("surrogate").describe("How the scenarios are valued."),
  surrogate: surrogateSchema,
  nested: nestedSchema,
  sample: whole(2, 10_000_000).optional().describe("How many policies to value. By default, all."),
  check: flag.describe("Whether to run the full simulation too, and compare the surrogate with it."),
  skipUnsupported: flag.describe("It has no effect, as every product is valued."),
});

export type PortfolioSettings = z.output<typeof portfolioSchema>;

/** A book's keys may stand under `book`, as in other specs. The command's own file displaces that book's policies. */
function gatherBookKeys(document: Document, source: string): void {
  const { book } = document;
  if (!isGroup(book)) return;
  delete document.book;
  for (const [key, value] of Object.entries(book)) {
    if (BOOK_SOURCES.includes(key) || key === "syntheticSeed") continue;
    if (Object.hasOwn(document, key))
      throw new InputError(`${source}: ${key} and book.${key} are the same key. Keep one of them.`);
    document[key] = value;
  }
}

/** The same for an override. */
function withoutBook(override: Override): Override[] {
  const { path, value, source } = override;
  if (path[0] !== "book") return [override];
  if (path.length > 1) return [{ ...override, path: path.slice(1) }];
  return isGroup(value) ? Object.entries(value).map(([key, own]) => ({ path: [key], value: own, source })) : [override];
}

const portfolioKind: SpecKind<PortfolioSettings> = {
  noun: "settings",
  folder: "portfolio",
  schema: portfolioSchema,
  gatherKeys: gatherBookKeys,
  pathKeys: ["table", "file", "files", "yields"],
  alternatives: { ...bookAlternatives(""), scenarios: pipelineKind.alternatives.scenarios },
};

/** Refuses a number of scenarios, drawn or read, that does not suit the settings. */
export function requireCount(settings: PortfolioSettings, count: number): void {
  const [{ level }, [path]] = [settings.risk, scenarioPaths(settings)];
  if (count < SCENARIOS.fewest || count > SCENARIOS.most)
    throw new InputError(
      `${path}: has ${counted(count, "scenario")}, but portfolio takes ${SCENARIOS.fewest} to ${formatCount(SCENARIOS.most)}.`,
    );
  if (tailSize(level, count) < 1)
    throw new InputError(
      `risk.level is ${level}, which leaves less than one of ${count} scenarios in the tail. ${moreScenarios(settings)}`,
    );
}

export function moreScenarios(settings: PortfolioSettings): string {
  return isDrawn(settings) ? "Raise scenarios.count." : "Supply more scenarios.";
}

/** The settings for a policies file: the defaults, or those of a file or an object, with the overrides. */
export async function loadPortfolioSettings(
  policiesPath: string,
  overrides: readonly Override[] = [],
  source: SpecSource = {},
): Promise<PortfolioSettings> {
  const name =
    basename(policiesPath, extname(policiesPath))
      .replace(/^[. ]+|[\\\p{Cc}]/gu, "")
      .slice(0, 100) || "book";
  const own = overrides.flatMap(withoutBook);
  const asPath = (path: string): string => (/[/\\.]/.test(path) ? path : `./${path}`);
  const settings = await loadSpec(
    portfolioKind,
    typeof source === "string" ? asPath(source) : { name, ...source },
    own,
  );
  const { scenarios, check, method } = settings;
  const [fault] = setFaults(scenarios);
  if (fault) throw new InputError(fault);
  if (isDrawn(settings)) {
    const idle = READING_KEYS.find((key) => scenarios[key] !== undefined);
    if (idle)
      throw new InputError(
        `scenarios.${idle} says how to read a file, but the scenarios are drawn. Add scenarios.file.`,
      );
    scenarios.count ??= SCENARIOS.usual;
    requireCount(settings, scenarios.count);
  }
  if (check && method === "nested")
    throw new InputError(
      "--check compares the surrogate with the full simulation, so it does not go with --method nested.",
    );
  return settings;
}
