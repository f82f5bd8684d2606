// Riders and conventions compile to a schedule, which is all that the step and the kernel know of a policy's terms.
import { type AnnuityTerm, annuityTerms } from "./annuity.js";
import type { Basis } from "./basis.js";
import { maturitiesOf, survivalOf } from "./life.js";
import type { LivingBenefit, Policy } from "./policy.js";

/** What happens at the end of a month with an anniversary or a maturity, in this order. */
export interface PolicyEvent {
  readonly month: number;
  /** The share of the account that a yearly fee takes, and the share that pays for the riders. */
  readonly charge: number;
  readonly riderCharge: number;
  /** A share of the living base. */
  readonly baseFee: number;
  readonly deathGrowth: number;
  readonly deathRatchets: boolean;
  readonly livingGrowth: number;
  readonly livingRatchets: boolean;
  /** A share of the living base. */
  readonly withdrawalRate: number;
  /** What the account is made up to. */
  readonly pays: "base" | "balance" | "annuity" | null;
  readonly renews: boolean;
  readonly lapseRate: number;
}

export interface Schedule {
  readonly policy: Policy;
  readonly basis: Basis;
  /** At months 0 to the policy's end. */
  readonly survival: Float64Array;
  /** The shares of the account at the start of each month. */
  readonly monthlyFee: number;
  readonly monthlyRiderFee: number;
  /** For each holding: its fund, and the share of it that the fund's own fee takes each month. */
  readonly holdings: Int32Array;
  readonly monthlyFundFees: Float64Array;
  /** By month. The policy's last month always has one. */
  readonly events: readonly (PolicyEvent | undefined)[];
  /** What a death makes the account up to. */
  readonly onDeath: "deathBase" | "balance" | null;
  /** What dynamic lapses set against the account. */
  readonly lapseBase: "livingBase" | "deathBase";
  readonly annuity: readonly AnnuityTerm[];
}

const PAYS: Readonly<Record<LivingBenefit, PolicyEvent["pays"]>> = {
  maturity: "base",
  accumulation: "base",
  withdrawal: "balance",
  lifetime: null,
  income: "annuity",
};

/** The month's event, if it has one. `maturities` are the policy's. */
export function eventIn(
  month: number,
  policy: Policy,
  { conventions, lapse }: Basis,
  maturities: readonly number[],
): PolicyEvent | undefined {
  const { death, living, end } = policy;
  const { rollUpMonths, withdrawalMonths } = conventions;
  const elapsed = policy.monthsInForce + month - conventions.delay;
  const isAnniversary = elapsed > 0 && elapsed % 12 === 0;
  const rollsUp = elapsed > 0 && elapsed % rollUpMonths === 0;
  const withdraws = elapsed > 0 && elapsed % withdrawalMonths === 0;
  const matures = maturities.includes(month);
  if (!isAnniversary && !rollsUp && !withdraws && !matures && month !== end) return undefined;

  const isCharged = isAnniversary && conventions.fees === "yearly";
  const isLifetime = living?.benefit === "lifetime";
  const isRetired = isLifetime && policy.ageMonths + month - conventions.delay >= 12 * living.withdrawalAge - 1e-9;
  const growthAt = (rate = 0): number => (rollsUp && rate > 0 ? (1 + rate) ** (rollUpMonths / 12) : 1);
  return {
    month,
    charge: isCharged ? policy.fee : 0,
    riderCharge: isCharged ? policy.riderFee : 0,
    baseFee: isAnniversary && living ? living.feeOnBase : 0,
    deathGrowth: growthAt(death?.rollUp),
    deathRatchets: isAnniversary && death?.ratchets === true,
    livingGrowth: isRetired ? 1 : growthAt(living?.rollUp),
    livingRatchets: isAnniversary && living?.ratchets === true,
    withdrawalRate:
      living && withdraws && (isRetired || !isLifetime) ? (living.withdrawalRate * withdrawalMonths) / 12 : 0,
    pays: matures && living ? PAYS[living.benefit] : null,
    renews: matures && month < end,
    lapseRate: lapse && isAnniversary && month < end ? lapse.rates[Math.min(elapsed / 12, lapse.rates.length) - 1] : 0,
  };
}

/** By month. Only the months that can have an event are looked at, as a large book needs a schedule for every row. */
function eventsOf(policy: Policy, basis: Basis): (PolicyEvent | undefined)[] {
  const { rollUpMonths, withdrawalMonths, delay } = basis.conventions;
  const { end } = policy;
  const maturities = maturitiesOf(policy, basis.conventions);
  const elapsed = policy.monthsInForce - delay;
  const events = new Array<PolicyEvent | undefined>(end + 1).fill(undefined);
  const lookAt = (month: number): void => {
    if (month > 0 && month <= end) events[month] ??= eventIn(month, policy, basis, maturities);
  };
  for (const step of [12, rollUpMonths, withdrawalMonths])
    for (let month = -(elapsed % step); month <= end; month += step) lookAt(month);
  for (const month of [...maturities, end]) lookAt(month);
  return events;
}

export function scheduleOf(policy: Policy, basis: Basis): Schedule {
  const { death, living, end } = policy;
  const { conventions } = basis;
  const isMonthly = conventions.fees === "monthly";
  const isOnBalance = living?.benefit === "withdrawal" && conventions.deathWithWithdrawals === "balance";
  const monthlyFee = isMonthly ? policy.fee / 12 : 0;
  return {
    policy,
    basis,
    holdings: Int32Array.from(policy.holdings),
    monthlyFundFees: Float64Array.from(policy.holdings, (fund) => basis.funds[fund].fee / 12),
    survival: survivalOf(policy, conventions, 0, end),
    monthlyFee,
    monthlyRiderFee: isMonthly ? policy.riderFee / 12 : 0,
    events: eventsOf(policy, basis),
    onDeath: death && (isOnBalance ? "balance" : "deathBase"),
    lapseBase: living ? "livingBase" : "deathBase",
    annuity: living?.benefit === "income" ? annuityTerms(policy, living.annuityRate, conventions) : [],
  };
}
