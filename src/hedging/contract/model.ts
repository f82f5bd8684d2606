import { z } from "zod";
import type { Contract } from "../../contracts/contract.js";
import { contractSchema, makeContract } from "../../contracts/kinds.js";
import { makeMarket, marketSchema } from "../../markets/kinds.js";
import type { Market } from "../../markets/market.js";

/** It is left out where it is monthly and free, so that such a model's stamp does not name it. */
const tradingSchema = z.object({
  everyMonths: z.int().min(1),
  cost: z.number().min(0),
  isIdle: z.boolean().optional(),
});

export const modelSchema = z.object({
  contract: contractSchema,
  market: marketSchema,
  hedge: tradingSchema.optional(),
});

/** A contract in a market, as plain data that can be stored or sent to a worker. */
export type ModelSettings = z.output<typeof modelSchema>;

export interface Model {
  readonly contract: Contract;
  readonly market: Market;
  /** An idle hedge holds nothing. */
  readonly hedge: z.output<typeof tradingSchema>;
  /** e^(−rt) for months 0 to T. */
  readonly discounts: Float64Array;
  /** The fund's risk-neutral log growth a month, before convexity. */
  readonly drift: number;
}

/** Batch after batch asks for the same model, and its step functions are inlined only while they stay the same. */
let latest: { readonly key: string; readonly model: Model } | undefined;

export function makeModel(settings: ModelSettings): Model {
  const key = JSON.stringify([settings.contract, settings.market, settings.hedge]);
  if (latest?.key === key) return latest.model;
  const contract = makeContract(settings.contract);
  const market = makeMarket(settings.market);
  const discounts = new Float64Array(contract.months + 1).map((_, month) => Math.exp(-market.riskFreeRate * month));
  const drift = market.riskFreeRate + Math.log1p(-contract.grossFee);
  latest = { key, model: { contract, market, discounts, drift, hedge: settings.hedge ?? { everyMonths: 1, cost: 0 } } };
  return latest.model;
}

/** The work of one scenario by stepping every inner path from every hedge date to the end of the term. */
export function pathSteps(months: number, innerPaths: number): number {
  return (innerPaths * months * (months + 1)) / 2;
}
