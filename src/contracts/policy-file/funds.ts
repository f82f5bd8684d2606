import { InputError } from "../../input/error.js";
import { MAX_FUNDS } from "../../kernels/policy/paths.js";
import type { Fund } from "../book/basis.js";
import type { Policy } from "../book/policy.js";

export type Holdings = Pick<Policy, "holdings" | "amounts" | "account">;

/** A book's funds. One that a file gives another fee counts as a fund of its own, after the named ones. */
export class FundList {
  readonly all: Fund[];
  private readonly variants = new Map<string, number>();

  /** `areGiven` is false where each index stands for a fund. */
  constructor(
    readonly named: readonly Fund[],
    readonly areGiven: boolean,
  ) {
    this.all = [...named];
  }

  private placeOf(fund: number, fee: number): number {
    if (fee === this.named[fund].fee) return fund;
    const key = `${fund} ${fee}`;
    if (!this.variants.has(key)) this.variants.set(key, this.all.push({ ...this.named[fund], fee }) - 1);
    if (this.all.length > MAX_FUNDS)
      throw new InputError(
        `the policies hold more than ${MAX_FUNDS} different pairs of a fund and its fee. Round the fees.`,
      );
    return this.variants.get(key) as number;
  }

  /** From an amount and a fee for each named fund. A policy that can be topped up keeps the first fund, even if empty. */
  hold(byFund: readonly number[], canTopUp: boolean, fees?: readonly number[]): Holdings {
    const account = byFund.reduce((sum, amount) => sum + amount, 0);
    const [holdings, amounts]: number[][] = [[], []];
    byFund.forEach((amount, fund) => {
      if (amount === 0 && !(fund === 0 && (canTopUp || account === 0))) return;
      holdings.push(fees ? this.placeOf(fund, fees[fund]) : fund);
      amounts.push(amount);
    });
    return { holdings, amounts, account };
  }
}
