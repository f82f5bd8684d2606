import { z } from "zod";
import { between, section } from "../input/fields.js";
import { resolveYearly } from "../input/yearly.js";
import { type Contract, type ContractTerms, checkFees, termKeys } from "./contract.js";

export const maturityKeys = {
  ...termKeys,
  guarantee: between(0.01, 10).default(1).describe("The guaranteed amount, as a share of the premium."),
};

export const gmmbSchema = section({ type: z.literal("gmmb"), ...maturityKeys })
  .superRefine(checkFees)
  .overwrite(resolveYearly);

/** A typical monthly volatility. It only spaces the knots of a regression. */
const SPREAD = 0.04;

/**
 * The guaranteed minimum maturity benefit. At `renewalMonth`, if there is one, the insurer tops the fund up to the
 * guarantee, and the guarantee then resets to the fund.
 */
export function gmmb(
  settings: ContractTerms & { readonly guarantee: number; readonly renewalMonth?: number },
): Contract {
  const { premium, guarantee, months, netFee, renewalMonth = 0 } = settings;
  const isPayday = (month: number): boolean => month === months || month === renewalMonth;
  return {
    ...settings,
    initialGuarantee: guarantee * premium,
    withdrawalRate: 0,
    topUpMonths: renewalMonth > 0 ? [renewalMonth, months] : [months],
    kernel: { walk: "MATURITY", feature: renewalMonth },
    step(account, growth, month) {
      account.fund *= growth;
      const topUp = isPayday(month) ? Math.max(account.guarantee - account.fund, 0) : 0;
      account.cashFlow = topUp - netFee * account.fund;
      if (month === renewalMonth) account.fund = account.guarantee = Math.max(account.fund, account.guarantee);
    },
    differentiate(before, _, tangent, growth, month) {
      tangent.fund *= growth;
      const isToppedUp = isPayday(month) && before.fund * growth < before.guarantee;
      tangent.cashFlow = (isToppedUp ? tangent.guarantee - tangent.fund : 0) - netFee * tangent.fund;
      if (month === renewalMonth) tangent.fund = tangent.guarantee = isToppedUp ? tangent.guarantee : tangent.fund;
    },
    stretch(month, moneyness) {
      const wait = (month < renewalMonth ? renewalMonth : months) - month;
      return Math.asinh(Math.log(moneyness) / (SPREAD * Math.sqrt(wait)));
    },
  };
}
