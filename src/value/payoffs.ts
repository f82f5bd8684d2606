// Each simulated contract along one path, as discounted cash flows.

import type { Schedule } from "../contracts/book/schedule.js";
import { type FundPath, initialState, MonthFlows, stepPolicy } from "../contracts/book/step.js";
import type { Account, Contract } from "../contracts/contract.js";
import { makeContract } from "../contracts/kinds.js";
import { persistence } from "../contracts/lapse.js";
import type { GmabTree, Product } from "./products.js";
import { textbookSchedule } from "./textbook.js";

export type SimulatedProduct = Exclude<Product, GmabTree>;

export interface Flows {
  /** What the insurer pays from its own pocket. */
  guarantee: number;
  /** What the insurer earns. */
  fees: number;
  /** All that fees take from the fund. */
  charges: number;
  /** The policyholder's withdrawals. */
  income: number;
  /** All else that the policyholder receives. */
  account: number;
}

/** Adds a path's flows. */
export type Payoff = (path: FundPath, flows: Flows) => void;

/** A textbook contract, through the one policy model. */
function policyPayoff(schedule: Schedule): Payoff {
  const month = new MonthFlows();
  return (path, flows) => {
    const state = initialState(schedule.policy, schedule.basis);
    for (let at = 1; at <= schedule.policy.end; at++) {
      stepPolicy(schedule, state, at, path, month);
      const discount = path.discounts[at];
      flows.fees += path.discounts[at - 1] * month.openingRiderFees;
      flows.guarantee += discount * (month.deathClaims + month.withdrawalClaims + month.maturityClaims);
      flows.income += discount * (month.accountsWithdrawn + month.withdrawalClaims);
      flows.account += discount * (month.accountsClosed + month.deathClaims + month.maturityClaims);
    }
    flows.charges = flows.fees;
  };
}

/** A contract of the main pipeline. A policy that lapses takes its fund. */
function pipelineContract(contract: Contract): Payoff {
  const { premium, initialGuarantee, months, grossFee, netFee, lapse } = contract;
  const paysAtEnd = contract.topUpMonths.includes(months);
  return ({ growth, discounts }, flows) => {
    const account: Account = { fund: premium, guarantee: initialGuarantee, withdrawal: 0, cashFlow: 0 };
    let [inForce, left, paid] = [1, premium, 0];
    for (let month = 1; month <= months; month++) {
      const stay = persistence(lapse, month - 1, account.guarantee, account.fund);
      flows.account += discounts[month - 1] * inForce * (1 - stay) * left;
      inForce *= stay;
      const weight = discounts[month] * inForce;
      const grown = left * growth[month - 1];
      const earned = netFee * grown * (1 - grossFee);
      contract.step(account, growth[month - 1] * (1 - grossFee), month);
      paid = Math.max(account.cashFlow + earned, 0);
      left = Math.max(account.fund - account.withdrawal, 0);
      flows.charges += weight * grossFee * grown;
      flows.fees += weight * earned;
      flows.guarantee += weight * paid;
      flows.income += weight * account.withdrawal;
    }
    flows.account += discounts[months] * inForce * (left + (paysAtEnd ? paid : 0));
  };
}

export function payoffOf(
  product: SimulatedProduct,
  deathRates: Float64Array | null,
): { months: number; payoff: Payoff } {
  if ("months" in product) return { months: product.months, payoff: pipelineContract(makeContract(product)) };
  const schedule = textbookSchedule(product, deathRates);
  return { months: schedule.policy.end, payoff: policyPayoff(schedule) };
}
