// One policy along an outer scenario: its discounted cash flows, by period.
import type { Policy } from "../../contracts/book/policy.js";
import type { Schedule } from "../../contracts/book/schedule.js";
import { type FundPath, initialState, MonthFlows, type PolicyState, stepPolicy } from "../../contracts/book/step.js";
import type { ReserveSettings } from "../schema.js";
import { FLOW, FLOWS, periodMonths } from "./ledger.js";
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

/**
 * Fills `flows` for the periods in which the policy runs, and gives its last state. The liability at a horizon is not
 * among them. A reserve counts the whole of `fee` where a loss counts the riders', and has the other flows too.
 */
export function project(
  setup: Setup,
  schedule: Schedule,
  path: FundPath,
  flows: Float64Array,
  onDate?: OnDate,
): PolicyState {
  const { months, hedge, reserve } = setup;
  const { policy, basis } = schedule;
  const { discounts } = path;
  const state = initialState(policy, basis);
  const [last, span] = [Math.min(months, policy.end), periodMonths(setup)];
  let perPolicy = reserve?.expenses.perPolicy ?? 0;
  for (let now = 0, due = 0, row = 0, left = 0; now < last; row += FLOWS) {
    let claims = 0;
    let fees = 0;
    let expenses = 0;
    let charges = 0;
    for (const end = Math.min(last, now + span); now < end; now++) {
      if (onDate && now === due) {
        onDate(state, now);
        due += hedge.everyMonths;
      }
      const opening = discounts[now];
      const closing = discounts[now + 1];
      if (reserve)
        expenses += (opening * state.inForce * (perPolicy + reserve.expenses.ofAccount * state.account)) / 12;
      stepPolicy(schedule, state, now + 1, path, month);
      claims += closing * (month.deathClaims + month.withdrawalClaims + month.maturityClaims);
      fees += reserve
        ? opening * month.openingFees + closing * month.closingFees
        : opening * month.openingRiderFees + closing * month.closingRiderFees;
      if (reserve && month.accountsLapsed > 0)
        charges -= closing * month.accountsLapsed * surrenderCharge(reserve, policy, basis, now);
    }
    // A − W: the assets beyond the working reserve. At the horizon they count as 0.
    const spare = reserve?.workingReserve === "cash-value" ? surrenderCharge(reserve, policy, basis, now) : 1;
    const held = reserve && now < months ? -discounts[now] * state.inForce * state.account * spare : 0;
    flows[row + FLOW.claims] = claims;
    flows[row + FLOW.fees] = -fees;
    flows[row + FLOW.expenses] = expenses;
    flows[row + FLOW.charges] = charges;
    flows[row + FLOW.left] = held - left;
    left = held;
    perPolicy *= 1 + (reserve?.expenses.inflation ?? 0);
  }
  return state;
}
