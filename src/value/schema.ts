import { z } from "zod";
import { type BookSettings, bookAlternatives, bookSchema } from "../contracts/book/schema.js";
import { InputError } from "../input/error.js";
import { folderName, section, whole } from "../input/fields.js";
import { type BookMarketSettings, bookMarketSchema } from "../markets/book-market.js";
import type { MarketSettings } from "../markets/kinds.js";
import { mortalitySchema } from "../mortality/schema.js";
import { pipelineKind } from "../pipeline/spec/load.js";
import { pipelineSchema } from "../pipeline/spec/schema.js";
import type { GivenKeys } from "../pipeline/store/given-scenarios.js";
import { seed } from "../spec/keys.js";
import { builtInSpecs, loadSpec, type SpecKind, type SpecSource, sourceName } from "../spec/load.js";
import type { Override } from "../spec/overrides.js";
import { pathFilesSchema } from "./book/path-files.js";
import { type Product, productSchema } from "./products.js";
import { treeSchema } from "./tree.js";

export const valueSchema = section({
  name: folderName().describe("Names the report's folder. By default, the file's own name."),
  seed: seed.default(1).describe("Starts every random stream."),
  contract: productSchema.optional().describe("The guarantee."),
  book: bookSchema.optional().describe("Real policies, in place of a contract."),
  market: bookMarketSchema.optional().describe("The model of the indices, for a book or a simulated contract."),
  tree: treeSchema.optional().describe("The binomial tree, for a gmab-tree."),
  mortality: mortalitySchema.unwrap().optional().describe("For a gmdb with an age."),
  paths: whole(16, 1_000_000_000).optional().describe("Risk-neutral paths, rounded up to a multiple of 8."),
  pathFiles: pathFilesSchema
    .optional()
    .describe("For a book: your own risk-neutral paths of each index, in place of paths."),
  scenarios: pipelineSchema.shape.scenarios.describe("A pipeline's. A book takes today's curve from their yields."),
});

type SpecFile = z.output<typeof valueSchema>;

export const MOST_DEFAULT_PATHS = 200_000;

export interface ContractSpec extends Pick<SpecFile, "name" | "seed" | "tree" | "mortality"> {
  readonly contract: Product;
  readonly market?: MarketSettings;
  readonly paths: number;
}

export interface BookSpec extends Pick<SpecFile, "name" | "seed" | "paths" | "pathFiles"> {
  readonly scenarios?: GivenKeys;
  readonly book: BookSettings;
  readonly market: BookMarketSettings;
}

export type ValueSpec = ContractSpec | BookSpec;

const TABLE_FILE = /\.(csv|tsv|xlsx|arrow|parquet)(\.gz)?$/i;

function isHedging(key: string): boolean {
  return Object.hasOwn(pipelineSchema.shape, key) && !Object.hasOwn(valueSchema.shape, key);
}

/** A pipeline is a spec too: its keys about hedging are passed over. */
function withoutHedging(document: unknown): unknown {
  return Object.fromEntries(Object.entries(document as object).filter(([key]) => !isHedging(key)));
}

const valueKind: SpecKind<SpecFile> = {
  noun: "spec",
  folder: "value",
  schema: z.preprocess(withoutHedging, valueSchema),
  pathKeys: ["table", "file", "files", "yields", "pathFiles"],
  alternatives: { "": ["contract", "book"], mortality: ["table", "makeham"], ...bookAlternatives("book.") },
};

/** A section that the contract would not read, which would mislead if it passed in silence. */
function unreadSection({ contract, market, tree, mortality }: ContractSpec): string | null {
  const isTree = contract.type === "gmab-tree";
  if (isTree && market) return "a gmab-tree takes its rate and moves from tree, and no market.";
  if (!isTree && tree) return `tree is set, but only a gmab-tree is valued on one, and this is a ${contract.type}.`;
  const isMortal = contract.type === "gmdb" && contract.age !== undefined;
  return mortality && !isMortal ? "mortality is set, but only a gmdb with a contract.age reads it." : null;
}

export async function loadValueSpec(source: SpecSource, overrides: readonly Override[] = []): Promise<ValueSpec> {
  const refuseIdle = (isIdle: (path: readonly string[]) => boolean): void => {
    const idle = overrides.find(({ path }) => isIdle(path));
    if (idle)
      throw new InputError(`${idle.source}: value does not read ${idle.path[0]}. Its number of paths is paths.`);
  };
  refuseIdle(([key]) => isHedging(key));
  if (typeof source === "string" && TABLE_FILE.test(source))
    throw new InputError(
      `${source} is a table, but value takes a spec. Write one with a market and book: { file: ${source} }.`,
    );
  const isPipeline = builtInSpecs().some(({ folder, name }) => folder === pipelineKind.folder && name === source);
  const folder = isPipeline ? pipelineKind.folder : valueKind.folder;
  const { book, pathFiles, market, scenarios, ...file } = await loadSpec({ ...valueKind, folder }, source, overrides);
  const hasCurve = book && (scenarios.yields ?? scenarios.file) !== undefined;
  refuseIdle(([key]) => key === "scenarios" && !hasCurve);
  const refusal = (fault: string): InputError => new InputError(`${sourceName(valueKind, source)}: ${fault}`);
  if (book) {
    if (file.tree) throw refusal("tree is set, but a book is simulated.");
    if (file.mortality) throw refusal("mortality is set, but a book has its own. Move it to book.mortality.");
    if (pathFiles && overrides.some(({ path }) => path[0] === "paths"))
      throw refusal("paths and pathFiles are alternatives. Keep one of them.");
    return {
      name: file.name,
      seed: file.seed,
      book,
      market: market ?? bookMarketSchema.parse({}),
      ...(hasCurve && { scenarios }),
      ...(pathFiles ? { pathFiles } : { paths: file.paths }),
    };
  }
  if (pathFiles) throw refusal("pathFiles is set, but only a book is valued on those.");
  if (market?.type === "indices")
    throw refusal("the market indices takes a book, and not a contract. One policy is a book of one.");
  const spec = {
    ...file,
    contract: file.contract ?? productSchema.parse({}),
    market,
    paths: file.paths ?? MOST_DEFAULT_PATHS,
  };
  const fault = unreadSection(spec);
  if (fault) throw refusal(fault);
  return spec;
}
