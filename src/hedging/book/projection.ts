// One policy along an outer scenario: its discounted cash flows, by period.
import type { Policy } from "../../contracts/book/policy.js";
import type { Schedule } from "../../contracts/book/schedule.js";
import { type FundPath, initialState, MonthFlows, type PolicyState, stepPolicy } from "../../contracts/book/step.js";
import type { ReserveSettings } from "../schema.js";
import { FLOW, FLOWS } from "./ledger.js";
import type { Setup } from "./setup.js";

/** The share of the account that a surrender at the end of a month costs, in the policy year then running or starting. */
export function surrenderCharge(
  { surrenderCharges }: Pick<ReserveSettings, "surrenderCharges">,
  { monthsInForce }: Policy,
  { conventions }: Setup["basis"],
  month: number,
): number {
  const year = Math.floor(Math.max(0, monthsInForce + month - conventions.delay) / 12);
  return year < surrenderCharges.length ? surrenderCharges[year] : 0;
}

/** Hears a policy's state at a hedge date. */
export type OnDate = (state: PolicyState, month: number) => void;

const month = new MonthFlows();

function lossFlows(
  { months, hedge }: Setup,
  schedule: Schedule,
  path: FundPath,
  flows: Float64Array,
  onDate?: OnDate,
): PolicyState {
  const { discounts } = path;
  const state = initialState(schedule.policy, schedule.basis);
  let claims = 0;
  let fees = 0;
  for (let now = 1, due = 1, last = Math.min(months, schedule.policy.end); now <= last; now++) {
    if (onDate && now === due) {
      onDate(state, now - 1);
      due += hedge.everyMonths;
    }
    stepPolicy(schedule, state, now, path, month);
    claims += discounts[now] * (month.deathClaims + month.withdrawalClaims + month.maturityClaims);
    fees += discounts[now - 1] * month.openingRiderFees + discounts[now] * month.closingRiderFees;
  }
  flows.fill(0, 0, FLOWS);
  flows[FLOW.claims] = claims;
  flows[FLOW.fees] = -fees;
  return state;
}

function reserveFlows(
  { months, hedge }: Setup,
  reserve: NonNullable<Setup["reserve"]>,
  schedule: Schedule,
  path: FundPath,
  flows: Float64Array,
  onDate?: OnDate,
): PolicyState {
  const { policy, basis } = schedule;
  const { discounts } = path;
  const { inflation, ofAccount } = reserve.expenses;
  const state = initialState(policy, basis);
  const last = Math.min(months, policy.end);
  let { perPolicy } = reserve.expenses;
  let left = 0;
  flows.fill(0, 0, Math.ceil(last / 12) * FLOWS);
  for (let now = 1, due = 1, row = 0; now <= last; now++) {
    if (onDate && now === due) {
      onDate(state, now - 1);
      due += hedge.everyMonths;
    }
    flows[row + FLOW.expenses] += (discounts[now - 1] * state.inForce * (perPolicy + ofAccount * state.account)) / 12;
    stepPolicy(schedule, state, now, path, month);
    flows[row + FLOW.claims] += discounts[now] * (month.deathClaims + month.withdrawalClaims + month.maturityClaims);
    flows[row + FLOW.fees] -= discounts[now - 1] * month.openingFees + discounts[now] * month.closingFees;
    if (month.accountsLapsed > 0)
      flows[row + FLOW.charges] -=
        discounts[now] * month.accountsLapsed * surrenderCharge(reserve, policy, basis, now - 1);
    if (now % 12 !== 0 && now !== last) continue;

    // A − W: the assets beyond the working reserve. At the horizon they count as 0.
    const spare = reserve.workingReserve === "none" ? 1 : surrenderCharge(reserve, policy, basis, now);
    const held = now === months ? 0 : -discounts[now] * state.inForce * state.account * spare;
    flows[row + FLOW.left] = held - left;
    left = held;
    perPolicy *= 1 + inflation;
    row += FLOWS;
  }
  return state;
}

/**
 * Fills `flows` for the periods in which the policy runs, and gives its last state. The liability at a horizon is not
 * among them.
 */
export function project(
  setup: Setup,
  schedule: Schedule,
  path: FundPath,
  flows: Float64Array,
  onDate?: OnDate,
): PolicyState {
  return setup.reserve
    ? reserveFlows(setup, setup.reserve, schedule, path, flows, onDate)
    : lossFlows(setup, schedule, path, flows, onDate);
}
