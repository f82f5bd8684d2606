// All that a job knows of a hedged book, apart from its policies. It is plain data.
import { z } from "zod";
import { typedArray } from "../../compute/job.js";
import { basisSchema } from "../../contracts/book/basis.js";
import { type Policy, policySchema } from "../../contracts/book/policy.js";
import { MAX_MONTHS } from "../../kernels/inner.js";
import { loadedMarketSchema } from "../../markets/book-market.js";
import { reserveSchema } from "../schema.js";

const months = z.int().min(1).max(MAX_MONTHS);

/** The most policies that one job takes. */
export const MOST_MEMBERS = 4096;

export const setupSchema = z.object({
  market: loadedMarketSchema,
  basis: basisSchema,
  /** H, where the projection ends. */
  months,
  hedge: z.object({
    /** Each is an index's place in the market, or the number of indices for the bond. */
    instruments: z.array(z.int().min(0).max(20)).max(21),
    everyMonths: months,
    cost: z.number().min(0),
    bondMonths: months,
  }),
  reserve: reserveSchema
    .omit({ errorFactor: true })
    .extend({ accountValue: z.number(), cashValue: z.number() })
    .nullable(),
  /** How many products a ledger tells apart. */
  products: z.int().min(1).max(MOST_MEMBERS),
});

export type Setup = z.output<typeof setupSchema>;

/** Whether a policy leaves a liability at the horizon. */
export function outlasts({ end }: Policy, { months }: Setup): boolean {
  return end > months;
}

export function withoutHedge(setup: Setup): Setup {
  return { ...setup, hedge: { ...setup.hedge, instruments: [] } };
}

/** The policies that a job may draw. */
export const membersSchema = z
  .object({
    policies: z.array(policySchema.refine(({ end }) => end > 0)).max(MOST_MEMBERS),
    products: typedArray<Int32Array>(Int32Array),
    /** What is taken off each one's loss, and added back for the whole book. */
    centres: typedArray<Float64Array>(Float64Array),
  })
  .refine(({ policies, products, centres }) => [products, centres].every(({ length }) => length === policies.length));

export type Members = z.output<typeof membersSchema>;

/** The policies that stand for the book in one scenario. */
export const drawsSchema = z
  .object({
    /** Places among the members. */
    members: typedArray<Int32Array>(Int32Array),
    /** How many times over each counts in its group's estimate of the book. */
    weights: typedArray<Float64Array>(Float64Array),
    /** Each one's group, in rising order. Null where the groups share the policies, and split their paths. */
    groups: typedArray<Uint8Array>(Uint8Array).nullable(),
    /** Where these are part of a scenario's draws: the place of the first, and the number of all. */
    first: z.int().min(0),
    count: z.int().min(1),
  })
  .refine(({ members, weights, groups }) =>
    [weights, groups ?? weights].every(({ length }) => length === members.length),
  );

export type Draws = z.output<typeof drawsSchema>;
