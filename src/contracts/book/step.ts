// A policy's month, with every cash flow by name. It is the kernel's plain twin, and what outer scenarios run.
import type { MarketPath } from "../../markets/market-path.js";
import { annuityRatio } from "./annuity.js";
import type { Fund } from "./basis.js";
import type { Policy } from "./policy.js";
import { eventIn, type PolicyEvent, type Schedule } from "./schedule.js";

/** One policy that is still in force, after all of a month's events. A step changes it in place. */
export interface PolicyState {
  /** The amount in each of its holdings, and their sum, A. */
  readonly funds: Float64Array;
  account: number;
  deathBase: number;
  livingBase: number;
  /** What may still be withdrawn. It is infinite for a lifetime benefit. */
  balance: number;
  /** The share of the policies that has not lapsed. */
  staying: number;
  /** n: how many are in force. */
  inForce: number;
}

/** What a step writes. It is one object that each month fills again. */
export class MonthFlows {
  // How the account of one policy that stays in force moved. These add up to its change.
  /** `fee`, whether monthly or yearly. */
  fee = 0;
  fundFees = 0;
  growth = 0;
  baseFee = 0;
  withdrawn = 0;
  topUp = 0;
  // The insurer's cash flows, from all that are in force. The first two are at the month's start, and the rest at its end.
  /** All of the monthly `fee`, and the part of it that pays for the riders. */
  openingFees = 0;
  openingRiderFees = 0;
  /** All of a yearly `fee` and the fee on the base, and the part of those that pays for the riders. */
  closingFees = 0;
  closingRiderFees = 0;
  deathClaims = 0;
  withdrawalClaims = 0;
  maturityClaims = 0;
  // What the holders take, beside the claims.
  accountsWithdrawn = 0;
  accountsLapsed = 0;
  /** On death, and at the last maturity. */
  accountsClosed = 0;
}

/** A market's path, with each fund's growth factor before its own fee, by month and then fund. */
export interface FundPath extends MarketPath {
  readonly fundGrowth: Float64Array;
}

export function fundPath(path: MarketPath, funds: readonly Fund[]): FundPath {
  const { months, growth } = path;
  const fundGrowth = new Float64Array(months * funds.length);
  funds.forEach(({ weights }, fund) => {
    weights.forEach((weight, index) => {
      for (let month = 0; weight !== 0 && month < months; month++)
        fundGrowth[month * funds.length + fund] += weight * growth[index * months + month];
    });
  });
  return { ...path, fundGrowth };
}

/** Money leaves or enters the funds pro rata, and an empty account refills in the first. */
function setAccount(state: PolicyState, account: number): void {
  const { funds } = state;
  if (state.account === 0) funds[0] = account;
  else for (let at = 0, share = account / state.account; at < funds.length; at++) funds[at] *= share;
  state.account = account;
}

function grow(
  { holdings, monthlyFundFees, basis, monthlyFee }: Schedule,
  state: PolicyState,
  month: number,
  { fundGrowth }: FundPath,
  flows: MonthFlows,
): void {
  const { funds } = state;
  const first = (month - 1) * basis.funds.length;
  let fundFees = 0;
  let invested = 0;
  let account = 0;
  for (let at = 0; at < funds.length; at++) {
    const charged = funds[at] * (1 - monthlyFee);
    const fundFee = charged * monthlyFundFees[at];
    const left = charged - fundFee;
    const grown = left * fundGrowth[first + holdings[at]];
    fundFees += fundFee;
    funds[at] = grown;
    invested += left;
    account += grown;
  }
  flows.fee = state.account * monthlyFee;
  flows.fundFees = fundFees;
  flows.growth = account - invested;
  state.account = account;
}

function costDeaths({ onDeath }: Schedule, state: PolicyState, dying: number, flows: MonthFlows): void {
  const benefit = onDeath === null ? 0 : onDeath === "balance" ? state.balance : state.deathBase;
  flows.deathClaims = dying * Math.max(benefit - state.account, 0);
  flows.accountsClosed = dying * state.account;
}

function chargeAndMoveBases(event: PolicyEvent, state: PolicyState, flows: MonthFlows): void {
  const charge = event.charge * state.account;
  flows.fee += charge;
  flows.baseFee = Math.min(state.account - charge, event.baseFee * state.livingBase);
  flows.closingFees = state.inForce * (charge + flows.baseFee);
  flows.closingRiderFees = state.inForce * (event.riderCharge * state.account + flows.baseFee);
  setAccount(state, state.account - charge - flows.baseFee);
  state.deathBase = Math.max(state.deathBase * event.deathGrowth, event.deathRatchets ? state.account : 0);
  state.livingBase = Math.max(state.livingBase * event.livingGrowth, event.livingRatchets ? state.account : 0);
}

function withdraw({ withdrawalRate }: PolicyEvent, state: PolicyState, flows: MonthFlows): void {
  const withdrawal = Math.min(withdrawalRate * state.livingBase, state.balance);
  flows.withdrawn = Math.min(withdrawal, state.account);
  flows.withdrawalClaims = state.inForce * (withdrawal - flows.withdrawn);
  flows.accountsWithdrawn = state.inForce * flows.withdrawn;
  setAccount(state, state.account - flows.withdrawn);
  state.deathBase = Math.max(state.deathBase - withdrawal, 0);
  state.balance -= withdrawal;
}

function mature(
  { annuity }: Schedule,
  { month, pays, renews }: PolicyEvent,
  state: PolicyState,
  { logBond }: MarketPath,
  flows: MonthFlows,
): void {
  const ratio = pays === "annuity" ? annuityRatio(annuity, (months) => logBond(month, months)) : 1;
  const shortfall = Math.max((pays === "balance" ? state.balance : ratio * state.livingBase) - state.account, 0);
  flows.maturityClaims = state.inForce * shortfall;
  if (!renews) return;
  flows.topUp = shortfall;
  setAccount(state, state.account + shortfall);
  state.livingBase = state.account;
}

function lapse(
  { basis, lapseBase }: Schedule,
  { lapseRate }: PolicyEvent,
  state: PolicyState,
  flows: MonthFlows,
): void {
  const { floor = 1, slope = 0, threshold = 0 } = basis.lapse?.dynamic ?? {};
  const ratio = state[lapseBase] / Math.max(state.account, 1e-12);
  const leaving = lapseRate * Math.min(Math.max(1 - slope * (ratio - threshold), floor), 1);
  flows.accountsLapsed = leaving * state.inForce * state.account;
  state.staying *= 1 - leaving;
  state.inForce *= 1 - leaving;
}

/** Moves the state into `month`, which is at most the policy's end. */
export function stepPolicy(
  schedule: Schedule,
  state: PolicyState,
  month: number,
  path: FundPath,
  flows: MonthFlows,
): void {
  flows.baseFee = flows.withdrawn = flows.topUp = flows.closingFees = flows.closingRiderFees = 0;
  flows.withdrawalClaims = flows.maturityClaims = flows.accountsWithdrawn = flows.accountsLapsed = 0;
  flows.openingFees = state.inForce * state.account * schedule.monthlyFee;
  flows.openingRiderFees = state.inForce * state.account * schedule.monthlyRiderFee;
  grow(schedule, state, month, path, flows);

  const survivors = schedule.policy.count * state.staying * schedule.survival[month];
  const dying = state.inForce - survivors;
  state.inForce = survivors;
  const event = schedule.events[month];
  const isLate = event !== undefined && schedule.basis.conventions.deaths === "after-bases";
  if (!isLate) costDeaths(schedule, state, dying, flows);
  if (!event) return;

  chargeAndMoveBases(event, state, flows);
  if (isLate) costDeaths(schedule, state, dying, flows);
  if (event.withdrawalRate > 0) withdraw(event, state, flows);
  if (event.pays) mature(schedule, event, state, path, flows);
  if (event.lapseRate > 0) lapse(schedule, event, state, flows);
  if (month < schedule.policy.end) return;
  flows.accountsClosed += state.inForce * state.account;
  state.inForce = 0;
}

export function initialState(policy: Policy, basis: Schedule["basis"]): PolicyState {
  const { amounts, account, death, living, count } = policy;
  const state = {
    funds: new Float64Array(amounts),
    account,
    deathBase: death?.amount ?? 0,
    livingBase: living?.amount ?? 0,
    balance: living?.benefit === "lifetime" ? Number.POSITIVE_INFINITY : (living?.balance ?? 0),
    staying: 1,
    inForce: count,
  };
  // An anniversary that the amounts do not show yet is passed at once, unless the conventions put it in month 1.
  const due = policy.isAnniversaryDue && basis.conventions.delay === 0 && eventIn(0, policy, basis, []);
  if (due) for (const pass of [chargeAndMoveBases, withdraw]) pass(due, state, new MonthFlows());
  return state;
}

/** The month's claims less its rider fees, discounted to the start. */
export function netCashFlow(flows: MonthFlows, month: number, { discounts }: MarketPath): number {
  const claims = flows.deathClaims + flows.withdrawalClaims + flows.maturityClaims;
  return discounts[month] * (claims - flows.closingRiderFees) - discounts[month - 1] * flows.openingRiderFees;
}
