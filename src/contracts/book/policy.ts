// A policy in force, as the readers give it. Its rates are annual, and its times are months from the valuation date.
import { z } from "zod";

export const MOST_AMOUNT = 1e12;
export const MOST_MONTHS = 1200;

const amount = z
  .number()
  .min(0)
  .max(10 * MOST_AMOUNT);
const share = z.number().min(0).max(1);
const base = { amount, rollUp: share, ratchets: z.boolean() };

export const policySchema = z.object({
  account: amount,
  /** How many such policies are in force. */
  count: amount,
  sex: z.enum(["female", "male"]),
  ageMonths: z.int().min(0),
  monthsInForce: z.int().min(0),
  /** Whether the valuation date is an anniversary that the amounts do not show yet. */
  isAnniversaryDue: z.boolean(),
  /** 0 or less once it has matured. */
  maturity: z.int().max(MOST_MONTHS),
  /** When it ends: at maturity, or for an accumulation benefit, at the end of the renewed term. */
  end: z.int().max(MOST_MONTHS),
  /** All that is taken from the account, and the part of that which pays for the guarantees. */
  fee: share,
  riderFee: share,
  death: z.object(base).nullable(),
  living: z
    .object({
      ...base,
      benefit: z.enum(["maturity", "accumulation", "withdrawal"]),
      withdrawalRate: share,
      /** What may still be withdrawn. */
      balance: amount,
    })
    .nullable(),
});

export type Policy = z.output<typeof policySchema>;
export type LivingBenefit = NonNullable<Policy["living"]>["benefit"];

/** One row of a file. */
export interface PolicyRow {
  readonly id: string;
  readonly line: number;
  readonly product: string;
  /** Null for a product that is not supported. */
  readonly policy: Policy | null;
}
