import { type Account, holdsLapsesFixed } from "../../contracts/contract.js";
import { persistence, persistenceSlope } from "../../contracts/lapse.js";
import type { Model } from "./model.js";

/** The draws of one inner path. Step 0 settles its first regime, and step k drives the k-th month ahead. */
export interface PathDraws {
  normal(step: number): number;
  uniform(step: number): number;
}

/**
 * The kernel's plain twin: one risk-neutral path from a hedge date, for a policy that stays through that month.
 * Gives its discounted cash flows per unit of guarantee, and their pathwise derivative by moneyness.
 */
export function plainInnerPath(
  { contract, market, discounts }: Model,
  date: number,
  moneyness: number,
  marketState: number,
  draws: PathDraws,
): { value: number; slope: number } {
  const account: Account = { fund: moneyness, guarantee: 1, withdrawal: 0, cashFlow: 0 };
  const tangent: Account = { fund: 1, guarantee: 0, withdrawal: 0, cashFlow: 0 };
  const before = { ...account };
  let state = market.startState(marketState, draws.uniform(0));
  let [inForce, inForceSlope, value, slope] = [1, 0, 0, 0];
  for (let month = date + 1; month <= contract.months; month++) {
    const normal = draws.normal(month - date);
    const volatility = market.volatility(state);
    const growth = Math.exp(market.riskFreeRate - volatility ** 2 / 2 + volatility * normal) * (1 - contract.grossFee);
    state = market.nextState(state, normal, draws.uniform(month - date));

    before.fund = account.fund;
    before.guarantee = account.guarantee;
    before.withdrawal = account.withdrawal;
    contract.step(account, growth, month);
    contract.differentiate(before, account, tangent, growth, month);
    value += discounts[month - date] * inForce * account.cashFlow;
    slope += discounts[month - date] * (inForce * tangent.cashFlow + inForceSlope * account.cashFlow);

    const { fund, guarantee } = account;
    const stay = persistence(contract.lapse, month, guarantee, fund);
    const byRatio = holdsLapsesFixed(contract) ? 0 : persistenceSlope(contract.lapse, month, guarantee, fund);
    const staySlope = byRatio === 0 ? 0 : (byRatio * (tangent.guarantee * fund - guarantee * tangent.fund)) / fund ** 2;
    inForceSlope = inForceSlope * stay + inForce * staySlope;
    inForce *= stay;
  }
  return { value, slope };
}
