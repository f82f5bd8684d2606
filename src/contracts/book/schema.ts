// The keys of a book. Every rate here is per year.

import { z } from "zod";
import { between, filePath, label, section, whole, word } from "../../input/fields.js";
import { MAX_FUNDS } from "../../kernels/policy/paths.js";
import { mortalitySchema } from "../../mortality/schema.js";
import { seed } from "../../spec/keys.js";
import type { KeyRules } from "../../spec/overrides.js";
import { formatNumber } from "../../text/format.js";
import { lapseSchema } from "./basis.js";

export const MOST_POLICIES = 2_000_000;

/** Thirds typed to four places pass. */
const WEIGHT_ROUNDING = 2e-4;

const fundSchema = section({
  indices: z
    .record(z.string(), between(0, 1), { error: "must give a weight by index, such as { large: 0.6, small: 0.4 }." })
    .superRefine((weights, context) => {
      const sum = Object.values(weights).reduce((total, weight) => total + weight, 0);
      if (Math.abs(sum - 1) <= WEIGHT_ROUNDING) return;
      context.addIssue({
        code: "custom",
        input: weights,
        message: `its weights must sum to 1, and they sum to ${formatNumber(sum)}.`,
      });
    })
    .describe("Its weight on each index, rebalanced every month."),
  fee: between(0, 0.1).default(0).describe("Its own fee, which goes to its manager."),
});

const ownMortality = mortalitySchema.unwrap().optional();

/** All but where the policies come from. */
export const basisKeys = {
  funds: z
    .record(z.string(), fundSchema, { error: "must name each fund, such as { equity: { indices: { large: 1 } } }." })
    .refine(
      (funds) => Object.keys(funds).length > 0 && Object.keys(funds).length <= MAX_FUNDS,
      `must name 1 to ${MAX_FUNDS} funds.`,
    )
    .optional()
    .describe("By name. By default, each index is a fund with no fee."),
  mortality: mortalitySchema.describe("For both sexes."),
  femaleMortality: ownMortality.describe("For women, in place of mortality."),
  maleMortality: ownMortality.describe("For men, in place of mortality."),
  lapse: lapseSchema.nullable().optional().describe("By default, no one lapses."),
  conventions: word(["standard", "gan-valdez"])
    .default("standard")
    .describe("The timing of fees, deaths and renewals."),
  sheet: label().optional().describe("Which sheet of a workbook holds the policies."),
  dateOrder: word(["day-first", "month-first"]).optional().describe("For a file that leaves it open."),
};

const ROWS = "must be a list of policies, each with the keys that a policies file has as columns.";
const cell = z.union([z.string(), z.number(), z.null()], { error: "must be a number, a date or a word." });

export const bookSchema = section({
  file: filePath().optional().describe("A table with a row for each policy."),
  synthetic: whole(1, MOST_POLICIES).optional().describe("How many policies to make up, of every product."),
  policies: z
    .array(z.record(z.string(), cell, { error: ROWS }), { error: ROWS })
    .min(1, { error: ROWS })
    .optional()
    .describe("Rows typed here, with a file's columns as their keys."),
  syntheticSeed: seed.optional().describe("Which synthetic book to make. By default, 1."),
  ...basisKeys,
}).refine(
  ({ file, synthetic, policies }) => (file ?? synthetic ?? policies) !== undefined,
  "needs one of file, synthetic and policies.",
);

export type BookSettings = z.output<typeof bookSchema>;

/** The keys that say where the policies come from. */
export const BOOK_SOURCES = ["file", "synthetic", "policies"];

/** The keys that displace each other, for a spec that has the book's keys under `prefix`. */
export function bookAlternatives(prefix: "book." | ""): KeyRules["alternatives"] {
  const bases = ["mortality", "femaleMortality", "maleMortality"].map((key) => [prefix + key, ["table", "makeham"]]);
  return {
    ...Object.fromEntries(bases),
    ...(prefix && { book: BOOK_SOURCES }),
    "market.rates.curve": ["file", /^[\d.]+$/],
  };
}

/** The paths of the files that a book reads. */
export function bookFiles({ file, mortality, femaleMortality, maleMortality }: BookSettings): string[] {
  const tables = [femaleMortality ?? mortality, maleMortality ?? mortality].flatMap(({ table, improvement }) => [
    table,
    typeof improvement === "number" ? undefined : improvement.table,
  ]);
  const paths = [file, ...tables];
  return [...new Set(paths.filter((path) => path !== undefined))];
}
