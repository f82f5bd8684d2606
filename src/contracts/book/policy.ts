// A policy in force. Its rates are annual, and its times are months from the valuation date.
import { z } from "zod";
import { typedArray } from "../../compute/job.js";
import { MAX_MONTHS } from "../../kernels/inner.js";
import { MAX_FUNDS } from "../../kernels/policy/paths.js";

export const MOST_AMOUNT = 1e12;

const amount = z
  .number()
  .min(0)
  .max(MAX_FUNDS * MOST_AMOUNT);
const share = z.number().min(0).max(1);
const base = { amount, rollUp: share, ratchets: z.boolean() };

export const policySchema = z.object({
  /** The funds that it holds, by their place among the book's. A top-up of an empty account goes into the first. */
  holdings: z
    .array(
      z
        .int()
        .min(0)
        .max(MAX_FUNDS - 1),
    )
    .min(1)
    .max(MAX_FUNDS),
  amounts: z.array(amount).max(MAX_FUNDS),
  /** The sum of the amounts. */
  account: amount,
  /** How many such policies are in force. */
  count: amount,
  sex: z.enum(["female", "male"]),
  ageMonths: z.int().min(0),
  ageDays: z.int().min(0),
  /** The month number of the valuation date. */
  valuationMonth: z.int(),
  monthsInForce: z.int().min(0),
  /** Whether the valuation date is an anniversary that the amounts do not show yet. */
  isAnniversaryDue: z.boolean(),
  /** By the calendar: 0 or less once it has matured, and null for a lifetime benefit. */
  maturity: z.int().nullable(),
  /** Its last month under the book's conventions, after any renewals. It is 0 once it has matured. */
  end: z.int().min(0).max(MAX_MONTHS),
  /** The probabilities of death by year of age, from the present one. */
  deathRates: typedArray<Float64Array>(Float64Array),
  /** All that the insurer takes from the account, and the part of that which pays for the guarantees. */
  fee: z.number().min(0).max(12),
  riderFee: z.number().min(0).max(12),
  death: z.object(base).nullable(),
  living: z
    .object({
      ...base,
      benefit: z.enum(["maturity", "accumulation", "withdrawal", "lifetime", "income"]),
      feeOnBase: share,
      withdrawalRate: share,
      /** What a withdrawal benefit may still pay. */
      balance: amount,
      /** When a lifetime benefit starts to pay. */
      withdrawalAge: z.number(),
      /** Of an income benefit's guaranteed annuity, continuously compounded. */
      annuityRate: z.number(),
    })
    .nullable(),
});

export type Policy = z.output<typeof policySchema>;
export type LivingRider = NonNullable<Policy["living"]>;
export type LivingBenefit = LivingRider["benefit"];

/** The terms that only some living benefits have. */
export const LIVING_DEFAULTS = { feeOnBase: 0, withdrawalRate: 0, balance: 0, withdrawalAge: 0, annuityRate: 0.05 };

/** One row of a book. */
export interface PolicyRow<Held = Policy> {
  readonly id: string;
  readonly line: number;
  readonly product: string;
  readonly policy: Held;
}

/** Today's account of all the policies that the rows stand for. */
export function accountOf(rows: readonly PolicyRow[]): number {
  return rows.reduce((sum, { policy }) => sum + policy.count * policy.account, 0);
}
