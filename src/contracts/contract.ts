import type { z } from "zod";
import { between, whole, word } from "../input/fields.js";
import { perYear, resolveYearly, yearlyHint } from "../input/yearly.js";
import { type ContractKernel, MAX_MONTHS } from "../kernels/inner.js";
import type { Lapse } from "./lapse.js";

/** One policy in force, after a month's events and just before its withdrawal. A step changes it in place. */
export interface Account {
  /** Sub-account value, F. */
  fund: number;
  /** Guarantee base, G. */
  guarantee: number;
  /** The month's withdrawal, I. */
  withdrawal: number;
  /** What the insurer paid in the month, less its fee, C. */
  cashFlow: number;
}

export interface ContractTerms {
  readonly premium: number;
  readonly months: number;
  readonly grossFee: number;
  readonly netFee: number;
  readonly lapse: Lapse;
  readonly conventions?: "standard" | "dang";
}

/** A contract's value is G times a function of the month, the market's state and its moneyness, (F − I) / G. */
export interface Contract extends ContractTerms {
  readonly initialGuarantee: number;
  readonly withdrawalRate: number;
  /** The months in which the fund is topped up to the guarantee. */
  readonly topUpMonths: readonly number[];
  readonly kernel: ContractKernel;
  /** Moves the account into `month`. `growth` is the index's growth factor times 1 − grossFee. */
  step(account: Account, growth: number, month: number): void;
  /** Carries `tangent`, the account's derivative, through the step that led from `before` to `after`. */
  differentiate(before: Account, after: Account, tangent: Account, growth: number, month: number): void;
  /** A rising function of moneyness along which delta changes at an even pace. */
  stretch(month: number, moneyness: number): number;
}

/** The keys that every contract has. */
export const termKeys = {
  premium: between(0, 1e15, { openLow: true })
    .default(1000)
    .describe("The single premium, and the index at the start."),
  months: whole(1, MAX_MONTHS).default(240).describe("The term."),
  grossFee: between(0, 1, { openHigh: true, hint: yearlyHint("grossFee") })
    .default(0.002)
    .describe("The share taken from the fund each month."),
  netFee: between(0, 1, { openHigh: true, hint: yearlyHint("netFee") })
    .default(0.001)
    .describe("The share of the fund that the insurer earns each month."),
  annualGrossFee: between(0, 1, { openHigh: true }).optional().describe("12 × grossFee, in its place."),
  annualNetFee: between(0, 1, { openHigh: true }).optional().describe("12 × netFee, in its place."),
  lapse: word(["none", "static", "dynamic"]).default("none").describe("How policies leave."),
  conventions: word(["standard", "dang"])
    .optional()
    .describe(
      "With dang, the delta holds dynamic lapses fixed, and black-scholes takes the scenario's own share in force.",
    ),
};

/** It comes before the yearly keys are resolved, so that its message names the keys that were typed. */
export function checkFees(
  terms: ContractTerms & { readonly annualGrossFee?: number; readonly annualNetFee?: number },
  context: z.RefinementCtx,
): void {
  const { grossFee, netFee } = resolveYearly(terms);
  if (netFee <= grossFee) return;
  const key = terms.annualNetFee === undefined ? "netFee" : "annualNetFee";
  const isMonthly = terms.annualNetFee === undefined && terms.annualGrossFee === undefined;
  const limit = isMonthly
    ? `grossFee, ${grossFee}`
    : `the gross fee: by the year, they are ${perYear(netFee)} and ${perYear(grossFee)}`;
  context.addIssue({ code: "custom", path: [key], input: terms[key], message: `must not exceed ${limit}.` });
}

/** Whether the delta leaves out the fund's effect on dynamic lapses, as in Dang (2021). */
export function holdsLapsesFixed({ lapse, conventions }: ContractTerms): boolean {
  return lapse === "dynamic" && conventions === "dang";
}

export function moneynessOf({ fund, withdrawal, guarantee }: Account): number {
  return Math.max(fund - withdrawal, 0) / guarantee;
}
