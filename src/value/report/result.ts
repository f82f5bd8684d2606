import type { Estimate } from "../../risk/estimate.js";
import type { Values } from "../values.js";

/** The values at one fee. */
export interface ValueFigures {
  /** All that the policyholder receives: the premium, less all fees, plus the guarantee. */
  readonly value: number;
  readonly standardError: number;
  /** What the insurer pays from its own pocket. */
  readonly guaranteeValue: number;
  readonly guaranteeStandardError: number;
  /** What the insurer earns. */
  readonly feeValue: number;
  readonly feeStandardError: number;
  /** The guarantee less the fees. */
  readonly netValue: number;
  readonly netStandardError: number;
  /** The value again, by adding up the payments. For a plain GMWB, the parts are an annuity and a call. */
  readonly payments: {
    readonly value: number;
    readonly standardError: number;
    readonly withdrawals: number;
    readonly withdrawalsStandardError: number;
    readonly account: number;
    readonly accountStandardError: number;
  };
}

export interface ValueResult extends ValueFigures {
  readonly schemaVersion: 1;
  readonly name: string;
  readonly contract: string;
  readonly method:
    | { readonly type: "tree"; readonly steps: number }
    | { readonly type: "simulation"; readonly paths: number; readonly market: string };
  readonly premium: number;
  /** The share of the fund that the insurer earns in each `feePeriod`. */
  readonly fee: number;
  readonly feePeriod: "month" | "year";
  readonly fairFee: number | null;
  readonly fairFeeStandardError: number | null;
  readonly atFairFee: ValueFigures | null;
  readonly files: { readonly results: string };
  readonly warnings: readonly string[];
}

export function figuresOf({ value, guarantee, fees, net, income, account, direct }: Values): ValueFigures {
  return {
    ...value,
    ...netFigures(guarantee, fees, net),
    payments: {
      ...direct,
      withdrawals: income.value,
      withdrawalsStandardError: income.standardError,
      account: account.value,
      accountStandardError: account.standardError,
    },
  };
}

export type NetFigures = Omit<ValueFigures, "value" | "standardError" | "payments">;

export function netFigures(guarantee: Estimate, fees: Estimate, net: Estimate): NetFigures {
  return {
    guaranteeValue: guarantee.value,
    guaranteeStandardError: guarantee.standardError,
    feeValue: fees.value,
    feeStandardError: fees.standardError,
    netValue: net.value,
    netStandardError: net.standardError,
  };
}
