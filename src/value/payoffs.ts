// Each simulated contract along one path, as discounted cash flows.
import type { Account, Contract } from "../contracts/contract.js";
import { makeContract } from "../contracts/kinds.js";
import { persistence } from "../contracts/lapse.js";
import type { GmabTree, Gmdb, PlainGmwb, Product } from "./products.js";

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

/** Adds a path's flows. `growth[t − 1]` is the index's factor into month t, and `discounts[t]` is e^(−rt). */
export type Payoff = (growth: Float64Array, discounts: Float64Array, flows: Flows) => void;

/** The last withdrawal is smaller where the premium is not a whole number of them. */
function withdrawalCount({ annualWithdrawalRate, withdrawalsPerYear }: PlainGmwb): number {
  return Math.ceil(withdrawalsPerYear / annualWithdrawalRate - 1e-9);
}

export function termMonths(product: SimulatedProduct): number {
  if (product.type === "gmwb-plain") return (withdrawalCount(product) * 12) / product.withdrawalsPerYear;
  return product.type === "gmdb" ? 12 * product.years : product.months;
}

function plainGmwb(product: PlainGmwb): Payoff {
  const { premium, annualWithdrawalRate, withdrawalsPerYear, annualFee } = product;
  const [months, period] = [termMonths(product), 12 / withdrawalsPerYear];
  const fee = 1 - (1 - annualFee) ** (1 / 12);
  return (growth, discounts, flows) => {
    let [fund, balance] = [premium, premium];
    for (let month = 1; month <= months; month++) {
      fund *= growth[month - 1];
      flows.fees += discounts[month] * fee * fund;
      fund *= 1 - fee;
      if (month % period !== 0) continue;
      const withdrawal = Math.min((premium * annualWithdrawalRate) / withdrawalsPerYear, balance);
      flows.income += discounts[month] * withdrawal;
      flows.guarantee += discounts[month] * Math.max(withdrawal - fund, 0);
      fund = Math.max(fund - withdrawal, 0);
      balance -= withdrawal;
    }
    flows.account = discounts[months] * fund;
    flows.charges = flows.fees;
  };
}

/** `survival[t]` is the chance of being alive at month t. A survivor of the term takes the fund. */
function gmdb({ premium, years, base: rule, annualRollUp, annualFee }: Gmdb, survival: Float64Array): Payoff {
  const months = 12 * years;
  const fee = 1 - (1 - annualFee) ** (1 / 12);
  const rollUp = Math.exp(annualRollUp / 12);
  return (growth, discounts, flows) => {
    let [fund, base] = [premium, premium];
    for (let month = 1; month <= months; month++) {
      fund *= growth[month - 1];
      flows.fees += discounts[month] * survival[month - 1] * fee * fund;
      fund *= 1 - fee;
      base *= rollUp;
      const dying = discounts[month] * (survival[month - 1] - survival[month]);
      flows.guarantee += dying * Math.max(base - fund, 0);
      flows.account += dying * Math.max(base, fund);
      if (rule === "ratchet" && month % 12 === 0) base = Math.max(base, fund);
    }
    flows.account += discounts[months] * survival[months] * fund;
    flows.charges = flows.fees;
  };
}

/** A contract of the main pipeline. A policy that lapses takes its fund. */
function pipelineContract(contract: Contract): Payoff {
  const { premium, initialGuarantee, months, grossFee, netFee, lapse } = contract;
  const paysAtEnd = contract.topUpMonths.includes(months);
  return (growth, discounts, flows) => {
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

/** With no `survival`, a GMDB's holder dies at the end of its term. */
export function payoffOf(product: SimulatedProduct, survival: Float64Array | null): Payoff {
  if (product.type === "gmwb-plain") return plainGmwb(product);
  if (product.type !== "gmdb") return pipelineContract(makeContract(product));
  const months = termMonths(product);
  return gmdb(product, survival ?? new Float64Array(months + 1).fill(1, 0, months));
}
