// The keys of a hedge, and of a reserve. Every rate here is per year.

import { z } from "zod";
import { between, label, section, whole, word } from "../input/fields.js";
import { MAX_MONTHS } from "../kernels/inner.js";
import { formatNumber } from "../text/format.js";

/** What stands for the bond in a list of instruments. */
export const RATES = "rates";

const INSTRUMENTS = `must be a list of indices and ${RATES}, such as [large, ${RATES}], or [] for no hedge.`;

export const hedgeSchema = section({
  instruments: z
    .array(label(), { error: INSTRUMENTS })
    .optional()
    .describe("Indices, and rates for a bond. By default, every index, and rates too where they move."),
  everyMonths: whole(1, MAX_MONTHS).default(1).describe("The months from one trade to the next."),
  cost: between(0, 0.05).default(0).describe("What a trade costs, as a share of the amount traded."),
  bondYears: between(0.25, 100).default(10).describe("The term of the zero-coupon bond that hedges rates."),
});

export type HedgeSettings = z.output<typeof hedgeSchema>;

const CHARGES = "must be a list with a share of the account for each policy year, such as [0.07, 0.06, 0.04].";

export const reserveSchema = section({
  errorFactor: between(0.05, 1).default(0.1).describe("The share of the hedge's benefit that is not credited."),
  workingReserve: word(["none", "cash-value"])
    .default("none")
    .describe("What the assets must cover at each year's end."),
  surrenderCharges: z
    .array(between(0, 1), { error: CHARGES })
    .max(150, { error: CHARGES })
    .default([])
    .describe("In policy year 1, 2 and so on, and then 0."),
  expenses: section({
    perPolicy: between(0, 1e9).default(0).describe("For each policy in force."),
    inflation: between(-0.1, 0.5).default(0).describe("How perPolicy steps up with each year of the projection."),
    ofAccount: between(0, 0.05).default(0).describe("A share of the account."),
  }).prefault({}),
});

export type ReserveSettings = z.output<typeof reserveSchema>;

/** The levels of a reserve, and of capital. */
export const RESERVE_LEVELS = [0.7, 0.98] as const;

/** The end of a sentence on a hedge. */
export function tradingWords({ everyMonths = 1, cost = 0 }: Partial<HedgeSettings> = {}): string {
  const costs = cost > 0 ? `, at a cost of ${formatNumber(1e4 * cost)} basis points of each trade` : "";
  return `rebalanced every ${everyMonths === 1 ? "month" : `${everyMonths} months`}${costs}.`;
}
