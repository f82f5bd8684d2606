// A checked pipeline, with the defaults that depend on other keys filled in.

import { contractSchema } from "../../contracts/kinds.js";
import { hedgedContract } from "../../hedging/contract/hedged-contract.js";
import type { HedgedModel } from "../../hedging/model.js";
import { marketSchema } from "../../markets/kinds.js";
import { pathsOfSet } from "../../markets/scenario-set/schema.js";
import { type ProxySettings, proxySchema } from "../../proxies/kinds.js";
import type { GivenKeys } from "../store/given-scenarios.js";
import type { PipelineFile } from "./schema.js";

export interface Pipeline extends PipelineFile {
  readonly proxies: ProxySettings[];
  readonly truth: NonNullable<PipelineFile["truth"]>;
}

/** Null where the scenarios and their losses all come from the user's own model. */
export function modelOf({ contract, market }: Pick<PipelineFile, "contract" | "market">): HedgedModel | null {
  return contract && market ? hedgedContract({ contract, market }) : null;
}

export function isDrawn({ scenarios }: { readonly scenarios: GivenKeys }): boolean {
  return (scenarios.file ?? scenarios.files) === undefined;
}

/** The user's files that hold the scenarios. */
export function scenarioPaths({ scenarios }: { readonly scenarios: GivenKeys }): string[] {
  return scenarios.file === undefined ? pathsOfSet(scenarios) : [scenarios.file];
}

export function levelsOf({ risk }: Pipeline): number[] {
  return [...new Set([risk.level].flat())];
}

export function fillDefaults(file: PipelineFile): Pipeline {
  const { name, seed, scenarios, risk, sampling, stageOne, standard } = file;
  const { innerPaths, budget, lossFile, ...stageTwo } = file.stageTwo;
  const hasOwnLosses = stageOne.lossFile !== undefined;
  const isOwnModel = hasOwnLosses && !isDrawn(file) && !file.contract;
  const model = isOwnModel
    ? null
    : { contract: file.contract ?? contractSchema.parse({}), market: file.market ?? marketSchema.parse({}) };
  const effort = budget === undefined ? { innerPaths: innerPaths ?? 1000 } : { budget };
  return {
    name,
    seed,
    ...model,
    scenarios: isDrawn(file) ? { count: 10_000, ...scenarios } : scenarios,
    risk,
    sampling,
    stageOne: hasOwnLosses ? stageOne : { innerPaths: 100, ...stageOne },
    proxies:
      file.proxies ?? (hasOwnLosses ? ["labels", "qpr", "lstm"] : ["delta"]).map((type) => proxySchema.parse(type)),
    stageTwo: { ...(lossFile === undefined ? model && effort : { lossFile }), ...stageTwo },
    standard,
    truth: file.truth ?? { method: !model || hasOwnLosses || modelOf(model)?.exact.obstacle ? "none" : "grid" },
    compare: file.compare,
  };
}
