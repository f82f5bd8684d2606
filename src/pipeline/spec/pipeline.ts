// A checked pipeline, with the defaults that depend on other keys filled in.

import { contractSchema } from "../../contracts/kinds.js";
import type { PilotStore } from "../../hedging/book/hedged-book.js";
import { bookOutline } from "../../hedging/book/outline.js";
import { hedgedContract } from "../../hedging/contract/hedged-contract.js";
import type { HedgedModel, ModelOutline } from "../../hedging/model.js";
import { hedgeSchema, RESERVE_LEVELS } from "../../hedging/schema.js";
import { indexNames, requireMeans } from "../../markets/book-market.js";
import { marketSchema } from "../../markets/kinds.js";
import { pathsOfSet } from "../../markets/scenario-set/schema.js";
import { type ProxySettings, proxySchema } from "../../proxies/kinds.js";
import type { GivenKeys } from "../store/given-scenarios.js";
import { OwnScenarios } from "../store/own-scenarios.js";
import type { PipelineFile } from "./schema.js";

export interface Pipeline extends Omit<PipelineFile, "truth"> {
  readonly proxies: ProxySettings[];
  readonly truth: { readonly method: "grid" | "none" } | { readonly method: "simulation"; readonly innerPaths: number };
}

type ModelKeys = Pick<PipelineFile, "contract" | "book" | "market" | "hedge">;

function contractOf({ contract, market, hedge }: ModelKeys): HedgedModel | null {
  if (!contract || !market || market.type === "indices") return null;
  const { everyMonths = 1, cost = 0, instruments } = hedge ?? {};
  const trading = instruments?.length === 0 ? { everyMonths: 1, cost: 0, isIdle: true } : { everyMonths, cost };
  return hedgedContract({
    contract,
    market,
    ...((everyMonths > 1 || cost > 0 || trading.isIdle) && { hedge: trading }),
  });
}

/** Null where the scenarios and their losses all come from the user's own model. */
export function outlineOf(keys: ModelKeys): ModelOutline | null {
  return keys.book ? bookOutline({ book: keys.book }) : contractOf(keys);
}

/** The same, with its files read. A book takes its rates from the user's scenarios, which `given` then keeps for the run. */
export async function loadModel(
  pipeline: Pipeline,
  store?: PilotStore,
  given = new OwnScenarios(pipeline),
): Promise<HedgedModel | null> {
  const { book, market, hedge, horizonMonths, reserve } = pipeline;
  if (!book || !market || !hedge) return contractOf(pipeline);
  if (isDrawn(pipeline)) requireMeans(market);
  const { hedgedBook } = await import("../../hedging/book/hedged-book.js");
  const givenRates = isDrawn(pipeline)
    ? undefined
    : (months: number) => given.rates({ months, indices: indexNames(market) });
  return hedgedBook({ book, market, hedge, horizonMonths, reserve: reserve ?? undefined, givenRates }, store);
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

/** The inner paths of each stage, and of a simulated truth. A book's are for each of its sampled policies. */
const PATHS = {
  contract: { stageOne: { innerPaths: 100 }, stageTwo: { innerPaths: 1000 }, truth: 10_000 },
  book: { stageOne: { policies: 8, innerPaths: 8 }, stageTwo: { policies: 256, innerPaths: 8 }, truth: 256 },
};

function modelKeysOf({ contract, book, market, hedge, horizonMonths, reserve }: PipelineFile): Partial<PipelineFile> {
  const held = book ? { book } : { contract: contract ?? contractSchema.parse({}) };
  const rest = { hedge: hedge ?? (book && hedgeSchema.parse({})), horizonMonths, reserve };
  const given = Object.entries(rest).filter(([, value]) => value != null);
  return { ...held, market: market ?? marketSchema.parse({}), ...Object.fromEntries(given) };
}

export function fillDefaults(file: PipelineFile): Pipeline {
  const { name, seed, book, scenarios, risk, sampling, stageOne, standard, truth } = file;
  const { innerPaths, budget, lossFile, ...stageTwo } = file.stageTwo;
  const hasOwnLosses = stageOne.lossFile !== undefined;
  const isOwnModel = hasOwnLosses && !isDrawn(file) && !file.contract && !book;
  const model = isOwnModel ? null : modelKeysOf(file);
  const paths = PATHS[book ? "book" : "contract"];
  const { innerPaths: usualPaths, ...sample } = paths.stageTwo;
  const size = { ...sample, ...(budget === undefined ? { innerPaths: innerPaths ?? usualPaths } : { budget }) };
  const hasGrid = model !== null && !hasOwnLosses && !outlineOf(model)?.exact.obstacle;
  return {
    name,
    seed,
    ...model,
    scenarios: isDrawn(file) ? { count: 10_000, ...scenarios } : scenarios,
    risk: file.reserve ? { ...risk, level: [...RESERVE_LEVELS] } : risk,
    sampling,
    stageOne: hasOwnLosses ? stageOne : { ...paths.stageOne, ...stageOne },
    proxies:
      file.proxies ?? (hasOwnLosses ? ["labels", "qpr", "lstm"] : ["delta"]).map((type) => proxySchema.parse(type)),
    stageTwo: { ...(lossFile === undefined ? model && size : { lossFile }), ...stageTwo },
    standard: standard && book ? { policies: "all", ...standard } : standard,
    truth:
      truth?.method === "simulation"
        ? { ...truth, innerPaths: truth.innerPaths ?? paths.truth }
        : (truth ?? { method: hasGrid ? "grid" : "none" }),
    compare: file.compare,
  };
}
