// The GMWB of Cathcart, Lok, McNeil and Morrison (2015), section 4.1. Time is in years.
import type { z } from "zod";
import { InputError } from "../input/error.js";
import { between, section, whole } from "../input/fields.js";
import { MAX_YEARS } from "../kernels/heston-cir.js";
import { deathProbabilities, type Mortality } from "../mortality/life-table.js";
import { OLDEST_AGE } from "../mortality/table-file/rates.js";

const amount = between(1e-6, 1e15);

export const annualGmwbSchema = section({
  premium: amount.default(100).describe("The guarantee base today, G₀."),
  fund: amount.optional().describe("The fund today, F₀. By default, the premium."),
  age: whole(0, OLDEST_AGE).default(65).describe("The policyholder's age today."),
  years: whole(1, MAX_YEARS).default(30).describe("The term, T."),
  withdrawalRate: between(0, 1).default(0.04).describe("The yearly income as a share of the base, w."),
  managementCharge: between(0, 0.2).default(0.0125).describe("Taken off each year's return, η."),
  ratchetYears: whole(0, MAX_YEARS).default(10).describe("The years in which the base steps up to the fund, α."),
  ratchetCap: between(0, 1).default(0.15).describe("The most that the base rises in a year, c."),
  lapseRate: between(0, 1, { openHigh: true }).default(0.04).describe("The share of policies that lapse each year."),
});

export type AnnualGmwb = z.output<typeof annualGmwbSchema>;

/** A contract, and the probability that it is still in force at the end of each year. */
export interface GmwbPolicy extends Required<AnnualGmwb> {
  readonly inForce: Float64Array;
}

export function inForceProbabilities({ age, years, lapseRate }: AnnualGmwb, mortality: Mortality): Float64Array {
  const deaths = deathProbabilities(mortality, age, years);
  if (deaths[0] === 1) {
    throw new InputError(
      `contract.age is ${age}, where the life table ${JSON.stringify(mortality.table.name)} has a q of 1. Nobody lives to the first payment, so there is nothing to value.`,
    );
  }
  let inForce = 1;
  return deaths.map((death) => {
    inForce *= (1 - death) * (1 - lapseRate);
    return inForce;
  });
}

export function policyOf(contract: AnnualGmwb, inForce: Float64Array): GmwbPolicy {
  return { ...contract, fund: contract.fund ?? contract.premium, inForce };
}

/** L: the value of the income that the fund cannot pay, if it starts at `start`. `growth` is each year's Sₜ/Sₜ₋₁. */
export function liabilityOf(policy: GmwbPolicy, start: number, growth: Float64Array, discount: Float64Array): number {
  const { years, withdrawalRate, managementCharge, ratchetYears, ratchetCap, inForce } = policy;
  let invested = start;
  let guarantee = policy.premium;
  let liability = 0;
  for (let year = 0; year < years; year++) {
    const fund = invested * Math.max(growth[year] - managementCharge, 0);
    if (year < ratchetYears) guarantee = Math.min(Math.max(guarantee, fund), (1 + ratchetCap) * guarantee);
    const income = withdrawalRate * guarantee;
    liability += discount[year] * inForce[year] * Math.max(income - fund, 0);
    invested = Math.max(fund - income, 0);
  }
  return liability;
}

/** The value of a yearly charge of the whole guarantee base. The charge comes out of the income, not the fund. */
export function chargeBaseOf(policy: GmwbPolicy, growth: Float64Array, discount: Float64Array): number {
  const { years, withdrawalRate, managementCharge, ratchetYears, ratchetCap, inForce } = policy;
  let invested = policy.fund;
  let guarantee = policy.premium;
  let value = 0;
  for (let year = 0; year < years; year++) {
    if (year < ratchetYears) {
      const fund = invested * Math.max(growth[year] - managementCharge, 0);
      guarantee = Math.min(Math.max(guarantee, fund), (1 + ratchetCap) * guarantee);
      invested = Math.max(fund - withdrawalRate * guarantee, 0);
    }
    value += discount[year] * inForce[year] * guarantee;
  }
  return value;
}
