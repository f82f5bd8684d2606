import { z } from "zod";
import { InputError } from "../input/error.js";
import { folderName, section, whole } from "../input/fields.js";
import { marketSchema } from "../markets/kinds.js";
import { mortalitySchema } from "../mortality/schema.js";
import { pipelineKind } from "../pipeline/spec/load.js";
import { pipelineSchema } from "../pipeline/spec/schema.js";
import { seed } from "../spec/keys.js";
import { builtInSpecs, loadSpec, type SpecKind } from "../spec/load.js";
import type { Override } from "../spec/overrides.js";
import { productSchema } from "./products.js";
import { treeSchema } from "./tree.js";

const valueSchema = section({
  name: folderName().describe("Names the report's folder. By default, the file's own name."),
  seed: seed.default(1).describe("Starts every random stream."),
  contract: productSchema.describe("The guarantee."),
  market: marketSchema.optional().describe("The model of the index, for a simulated contract."),
  tree: treeSchema.optional().describe("The binomial tree, for a gmab-tree."),
  mortality: mortalitySchema.unwrap().optional().describe("For a gmdb with an age."),
  paths: whole(16, 1_000_000_000).default(200_000).describe("Risk-neutral paths, rounded up to a multiple of 8."),
});

export type ValueSpec = z.output<typeof valueSchema>;

function isHedging(key: string): boolean {
  return Object.hasOwn(pipelineSchema.shape, key) && !Object.hasOwn(valueSchema.shape, key);
}

/** A pipeline is a spec too: its keys about hedging are passed over. */
function withoutHedging(document: unknown): unknown {
  return Object.fromEntries(Object.entries(document as object).filter(([key]) => !isHedging(key)));
}

const valueKind: SpecKind<ValueSpec> = {
  noun: "spec",
  folder: "value",
  schema: z.preprocess(withoutHedging, valueSchema),
  pathKeys: ["table"],
  alternatives: { mortality: ["table", "makeham"] },
};

/** A section that the contract would not read, which would mislead if it passed in silence. */
function unreadSection({ contract, market, tree, mortality }: ValueSpec): string | null {
  const isTree = contract.type === "gmab-tree";
  if (isTree && market) return "a gmab-tree takes its rate and moves from tree, and no market.";
  if (!isTree && tree) return `tree is set, but only a gmab-tree is valued on one, and this is a ${contract.type}.`;
  const isMortal = contract.type === "gmdb" && contract.age !== undefined;
  return mortality && !isMortal ? "mortality is set, but only a gmdb with a contract.age reads it." : null;
}

export async function loadValueSpec(source: string, overrides: readonly Override[] = []): Promise<ValueSpec> {
  const idle = overrides.find(({ path }) => isHedging(path[0]));
  if (idle) throw new InputError(`${idle.source}: value does not read ${idle.path[0]}. Its number of paths is paths.`);
  const isPipeline = builtInSpecs().some(({ folder, name }) => folder === pipelineKind.folder && name === source);
  const folder = isPipeline ? pipelineKind.folder : valueKind.folder;
  const spec = await loadSpec({ ...valueKind, folder }, source, overrides);
  const fault = unreadSection(spec);
  if (fault) throw new InputError(`${source}: ${fault}`);
  return spec;
}
