// A policy's holder: how long the policy can run, and the chance of being alive meanwhile.
import { monthlySurvival } from "../../mortality/survival.js";
import type { Conventions } from "./basis.js";
import type { Policy } from "./policy.js";

type Life = Pick<Policy, "ageMonths" | "ageDays">;

/** Today's age in months, which need not be whole. */
export function monthsOld({ ageMonths, ageDays }: Life, { ages }: Conventions): number {
  return ages === "days" ? (12 * ageDays) / 365 : ageMonths;
}

/** The chance that the holder, if alive in month `from`, is alive 0 to `months` months later. */
export function survivalOf(
  policy: Life & Pick<Policy, "deathRates">,
  conventions: Conventions,
  from: number,
  months: number,
): Float64Array {
  const past = (monthsOld(policy, conventions) % 12) + from;
  const years = Math.floor(past / 12);
  const rates = new Float64Array(Math.ceil(months / 12) + 1).fill(1);
  rates.set(policy.deathRates.subarray(years, years + rates.length));
  return monthlySurvival(rates, past - 12 * years, months, conventions.ages === "days" ? "uniform" : "constant-force");
}

/** The months in which a living benefit falls due. The last ends the policy, and there is none once it has matured. */
export function maturitiesOf(
  { maturity, monthsInForce, living }: Pick<Policy, "maturity" | "monthsInForce" | "living">,
  { delay, lastMonth, renewals }: Conventions,
): number[] {
  if (maturity === null || maturity + delay <= 0) return [];
  const last = lastMonth ?? Number.POSITIVE_INFINITY;
  const months = [Math.min(maturity + delay, last)];
  const term = Math.max(1, monthsInForce + maturity);
  const most = living?.benefit !== "accumulation" ? 1 : renewals === "always" && lastMonth ? lastMonth : 2;
  while (months.length < most && months[months.length - 1] < last)
    months.push(Math.min(months[months.length - 1] + term, last));
  return months;
}
