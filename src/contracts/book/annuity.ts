// An income rider's annuities: whole-life annuities-due of 1 a year, from the policy's maturity.
import type { Conventions } from "./basis.js";
import { survivalOf } from "./life.js";
import type { Policy } from "./policy.js";

/**
 * One year's payment, over the value of the guaranteed annuity. At maturity it is worth `weight` times the ratio of
 * the bonds of `to` and `from` months, to the power of `power`.
 */
export interface AnnuityTerm {
  readonly weight: number;
  readonly from: number;
  readonly to: number;
  readonly power: number;
}

/** By how many months the holder is older at maturity. An age in days counts the calendar's, leap days too. */
function ageingTo({ valuationMonth, end }: Policy, { ages }: Conventions): number {
  const dayOf = (month: number): number => Date.UTC(Math.floor(month / 12), month % 12) / 86_400_000;
  return ages === "days" ? (12 * (dayOf(valuationMonth + end) - dayOf(valuationMonth))) / 365 : end;
}

export function annuityTerms(policy: Policy, guaranteedRate: number, conventions: Conventions): AnnuityTerm[] {
  const survival = survivalOf(policy, conventions, ageingTo(policy, conventions), 12 * policy.deathRates.length);
  const chances = [1];
  while (chances[chances.length - 1] > conventions.leastSurvival) chances.push(survival[12 * chances.length] ?? 0);
  const guaranteed = chances.reduce((sum, chance, year) => sum + chance * Math.exp(-guaranteedRate * year), 0);
  const lastForward = Math.max(1, (conventions.lastMonth ?? Number.POSITIVE_INFINITY) - policy.end);
  return chances.flatMap((chance, year) => {
    if (chance === 0) return [];
    const weight = chance / guaranteed;
    if (conventions.annuity === "curve" || year === 0) return { weight, from: 0, to: 12 * year, power: 1 };
    const to = Math.min(12 * year, lastForward);
    return { weight, from: to - 1, to, power: 12 * year };
  });
}

/** The market's annuity over the guaranteed one, given the log price at maturity of a bond of so many months. */
export function annuityRatio(terms: readonly AnnuityTerm[], logBond: (months: number) => number): number {
  return terms.reduce(
    (sum, { weight, from, to, power }) => sum + weight * Math.exp(power * (logBond(to) - logBond(from))),
    0,
  );
}
