import { z } from "zod";
import type { Contract } from "../../contracts/contract.js";
import { contractSchema, makeContract } from "../../contracts/kinds.js";
import { makeMarket, marketSchema } from "../../markets/kinds.js";
import type { Market } from "../../markets/market.js";

export const modelSchema = z.object({ contract: contractSchema, market: marketSchema });

/** A contract in a market, as plain data that can be stored or sent to a worker. */
export type ModelSettings = z.output<typeof modelSchema>;

export interface Model {
  readonly contract: Contract;
  readonly market: Market;
  /** e^(−rt) for months 0 to T. */
  readonly discounts: Float64Array;
}

/** Batch after batch asks for the same model, and its step functions are inlined only while they stay the same. */
let latest: { readonly key: string; readonly model: Model } | undefined;

export function makeModel(settings: ModelSettings): Model {
  const key = JSON.stringify([settings.contract, settings.market]);
  if (latest?.key === key) return latest.model;
  const contract = makeContract(settings.contract);
  const market = makeMarket(settings.market);
  const discounts = new Float64Array(contract.months + 1).map((_, month) => Math.exp(-market.riskFreeRate * month));
  latest = { key, model: { contract, market, discounts } };
  return latest.model;
}

/** The work of one scenario by stepping every inner path from every hedge date to the end of the term. */
export function pathSteps(months: number, innerPaths: number): number {
  return (innerPaths * months * (months + 1)) / 2;
}
