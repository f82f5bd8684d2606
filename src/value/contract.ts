import { join } from "node:path";
import type { Workers } from "../compute/batches.js";
import { type Resources, Work } from "../compute/work.js";
import { contractUnitWarnings } from "../contracts/units.js";
import { SCHEMA_VERSION } from "../io/stamp.js";
import { BLOCK_PATHS } from "../kernels/inner.js";
import { marketSchema } from "../markets/kinds.js";
import { marketUnitWarnings } from "../markets/units.js";
import { deathProbabilities } from "../mortality/life-table.js";
import { loadMortality, mortalitySchema } from "../mortality/schema.js";
import { writeResults } from "../report/ending.js";
import { solveFairFee } from "./fair-fee.js";
import { feeOf, type Product, withFee } from "./products.js";
import { figuresOf, type ValueResult } from "./report/result.js";
import type { ContractSpec } from "./schema.js";
import { simulateValues } from "./simulate.js";
import { stepsOf, treeSchema, valueOnTree } from "./tree.js";
import type { Values } from "./values.js";

async function deathRatesOf({ contract, mortality }: ContractSpec): Promise<Float64Array | null> {
  if (contract.type !== "gmdb" || contract.age === undefined) return null;
  const basis = await loadMortality(mortality ?? mortalitySchema.parse({}));
  return deathProbabilities(basis, contract.age, contract.years);
}

/** Values the spec's contract, and if asked, finds the fee that pays for its guarantee. */
export async function valueContract(
  spec: ContractSpec,
  resources: Resources,
  { fairFee = false } = {},
): Promise<ValueResult> {
  const { name, seed, contract } = spec;
  const market = spec.market ?? marketSchema.parse({});
  const tree = spec.tree ?? treeSchema.parse({});
  const paths = Math.ceil(spec.paths / BLOCK_PATHS) * BLOCK_PATHS;
  const deathRates = await deathRatesOf(spec);
  const { rate, period } = feeOf(contract);
  const valuesOf = async (workers: Workers, product: Product): Promise<Values> =>
    product.type === "gmab-tree"
      ? valueOnTree(product, tree)
      : simulateValues(workers, { product, market, deathRates, seed }, paths);

  const work = new Work(name, resources);
  return work.exclusively(async () => {
    const values = await work.step("value", (workers) => valuesOf(workers, contract));
    const fair = fairFee
      ? await work.step("fair fee", (workers) =>
          solveFairFee(workers, (own, fee) => valuesOf(own, withFee(contract, fee)), period, contract.premium),
        )
      : null;
    const isTree = contract.type === "gmab-tree";
    const result: ValueResult = {
      schemaVersion: SCHEMA_VERSION,
      name,
      contract: contract.type,
      method: isTree
        ? { type: "tree", steps: stepsOf(contract, tree) }
        : { type: "simulation", paths, market: market.type },
      premium: contract.premium,
      fee: rate,
      feePeriod: period,
      ...figuresOf(values),
      fairFee: fair?.fee.value ?? null,
      fairFeeStandardError: fair?.fee.standardError ?? null,
      atFairFee: fair && figuresOf(fair.values),
      files: { results: join(work.workspace.reports, "value.json") },
      warnings: [...("netFee" in contract ? contractUnitWarnings(contract) : []), ...marketUnitWarnings(market)],
    };
    await writeResults({ kind: "value", settings: { ...spec, ...(isTree ? { tree } : { market }) }, results: result });
    return result;
  });
}
