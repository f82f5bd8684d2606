// What all the policies of a book share: its funds, its lapses and its conventions. It is plain data.
import { z } from "zod";
import { between, section } from "../../input/fields.js";
import { MAX_FUNDS } from "../../kernels/policy/paths.js";

const conventionsSchema = z.object({
  /** How many months later than by the calendar every anniversary and maturity comes. */
  delay: z.int().min(0).max(1),
  /** A month that is a maturity for all that is still in force. */
  lastMonth: z.int().min(1).nullable(),
  /** Whether `fee` is taken each month before growth, or for the whole year on anniversaries. */
  fees: z.enum(["monthly", "yearly"]),
  /** Whether a death is costed before the month's fees and base changes, or after them. */
  deaths: z.enum(["before-bases", "after-bases"]),
  /** What a death is measured against where the policy also has a withdrawal benefit. */
  deathWithWithdrawals: z.enum(["death-base", "balance"]),
  renewals: z.enum(["once", "always"]),
  /** Whole months with a constant force of mortality, or days over 365 with deaths uniform, within a year of age. */
  ages: z.enum(["months", "days"]),
  /** Whether an income rider's market annuity discounts on the curve, or each year at its own forward rate. */
  annuity: z.enum(["curve", "forward"]),
  /** Its annuities stop with the first survival that is at most this. */
  leastSurvival: z.number(),
  /** The months between roll-ups, and between withdrawals. */
  rollUpMonths: z.int().min(1).max(12),
  withdrawalMonths: z.int().min(1).max(12),
});

export type Conventions = z.output<typeof conventionsSchema>;

const standard: Conventions = {
  delay: 0,
  lastMonth: null,
  fees: "monthly",
  deaths: "before-bases",
  deathWithWithdrawals: "death-base",
  renewals: "once",
  ages: "months",
  annuity: "curve",
  leastSurvival: 1e-8,
  rollUpMonths: 12,
  withdrawalMonths: 12,
};

export const CONVENTIONS = {
  standard,
  "gan-valdez": {
    ...standard,
    delay: 1,
    lastMonth: 360,
    fees: "yearly",
    deaths: "after-bases",
    deathWithWithdrawals: "balance",
    renewals: "always",
    ages: "days",
    annuity: "forward",
    leastSurvival: 1e-4,
  },
} satisfies Record<string, Conventions>;

const RATES = "must be a list with a rate for each policy year, such as [0.02, 0.02, 0.1, 0.05].";

export const lapseSchema = section({
  rates: z
    .array(between(0, 1), { error: RATES })
    .min(1, { error: RATES })
    .max(150, { error: RATES })
    .describe("The share that lapses after policy year 1, 2 and so on. The last goes on."),
  dynamic: section({
    floor: between(0, 1).default(0.5).describe("The least that the factor can be."),
    slope: between(0, 100).default(1.25).describe("How fast it falls as the base rises against the account."),
    threshold: between(0, 10).default(1.1).describe("The base over the account at which it starts to fall."),
  })
    .optional()
    .describe("Multiplies the rates by 1 − slope × (base / account − threshold), held between floor and 1."),
});

export const basisSchema = z.object({
  /** Each has a weight on every index of the market. Its fee, a year, goes to its manager. */
  funds: z
    .array(z.object({ name: z.string(), weights: z.array(z.number()), fee: z.number() }))
    .min(1)
    .max(MAX_FUNDS),
  lapse: lapseSchema.nullable(),
  conventions: conventionsSchema,
});

export type Basis = z.output<typeof basisSchema>;
export type Fund = Basis["funds"][number];
