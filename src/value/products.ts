// The contracts that `value` takes. Those with terms in years are the textbook ones of Patel (2020).
import { z } from "zod";
import { gmabSchema } from "../contracts/gmab.js";
import { gmmbSchema } from "../contracts/gmmb.js";
import { gmwbSchema } from "../contracts/gmwb.js";
import { between, oneOf, section, whole, word } from "../input/fields.js";

const premium = between(0, 1e15, { openLow: true }).default(100).describe("The single premium.");
const annualFee = between(0, 1, { openHigh: true }).default(0).describe("The share of the fund taken in a year.");
const annualRollUp = between(0, 0.5).default(0).describe("The base's growth a year, continuously compounded.");

const gmabTreeSchema = section({
  type: z.literal("gmab-tree"),
  premium,
  years: between(0, 100, { openLow: true }).default(3).describe("The term."),
  annualRollUp,
  annualFee,
});

const plainGmwbSchema = section({
  type: z.literal("gmwb-plain"),
  premium,
  annualWithdrawalRate: between(0.01, 1).default(0.1).describe("The share of the premium withdrawn in a year."),
  withdrawalsPerYear: z
    .literal([1, 2, 3, 4, 6, 12], { error: "must be 1, 2, 3, 4, 6 or 12." })
    .default(1)
    .describe("Each comes at the end of its period."),
  annualFee,
});

const gmdbSchema = section({
  type: z.literal("gmdb"),
  premium,
  years: whole(1, 100).default(10).describe("The fixed lifetime, or with an age, the term."),
  age: whole(0, 120).optional().describe("The age at issue. With it, deaths follow the mortality section."),
  base: word(["return-of-premium", "roll-up", "ratchet"])
    .optional()
    .describe("By default, the premium with its roll-up."),
  annualRollUp,
  annualFee,
}).superRefine(({ base, annualRollUp: input }, context) => {
  const fault = (message: string): void => context.addIssue({ code: "custom", path: ["annualRollUp"], input, message });
  if (base === "roll-up" && input === 0) fault("must be above 0 for a roll-up base.");
  if (base === "return-of-premium" && input > 0) fault("must be 0 for a return-of-premium base.");
});

export const productSchema = oneOf(
  "type",
  [gmwbSchema, gmmbSchema, gmabSchema, gmabTreeSchema, plainGmwbSchema, gmdbSchema],
  "gmwb",
);

export type Product = z.output<typeof productSchema>;
export type GmabTree = z.output<typeof gmabTreeSchema>;
export type PlainGmwb = z.output<typeof plainGmwbSchema>;
export type Gmdb = z.output<typeof gmdbSchema>;

/** The fee that the insurer earns. */
export function feeOf(product: Product): { rate: number; period: "month" | "year" } {
  return "netFee" in product ? { rate: product.netFee, period: "month" } : { rate: product.annualFee, period: "year" };
}

/** The product when the insurer earns `rate`. The part of the gross fee that goes to others stays as it is. */
export function withFee(product: Product, rate: number): Product {
  if (!("netFee" in product)) return { ...product, annualFee: rate };
  return { ...product, netFee: rate, grossFee: rate + (product.grossFee - product.netFee) };
}
