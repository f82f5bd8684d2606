import { z } from "zod";
import { between, section } from "../input/fields.js";
import { resolveYearly, yearlyHint } from "../input/yearly.js";
import { type Contract, checkFees, termKeys } from "./contract.js";

export const gmwbSchema = section({
  type: z.literal("gmwb"),
  ...termKeys,
  withdrawalRate: between(0, 1, { hint: yearlyHint("withdrawalRate") })
    .default(0.00375)
    .describe("The share of the guarantee base withdrawn each month."),
  annualWithdrawalRate: between(0, 1).optional().describe("12 × withdrawalRate, in its place."),
})
  .superRefine(checkFees)
  .overwrite(resolveYearly);

/** The guaranteed minimum withdrawal benefit, with a monthly ratchet. */
export function gmwb(settings: z.output<typeof gmwbSchema>): Contract {
  const { premium, withdrawalRate, netFee } = settings;
  // Delta turns over where the fund holds the remaining withdrawals, so nothing happens far below one withdrawal.
  const floor = Math.max(0.8 * withdrawalRate, 1e-4);
  return {
    ...settings,
    initialGuarantee: premium,
    topUpMonths: [],
    kernel: { walk: "WITHDRAWAL", feature: withdrawalRate },
    step(account, growth) {
      account.fund = Math.max(account.fund - account.withdrawal, 0) * growth;
      account.guarantee = Math.max(account.guarantee, account.fund);
      account.withdrawal = withdrawalRate * account.guarantee;
      account.cashFlow = Math.max(account.withdrawal - account.fund, 0) - netFee * account.fund;
    },
    differentiate(before, after, tangent, growth) {
      tangent.fund = before.fund > before.withdrawal ? (tangent.fund - tangent.withdrawal) * growth : 0;
      if (after.fund > before.guarantee) tangent.guarantee = tangent.fund;
      // An empty fund still owes its withdrawals, and they depend on the index through the ratchet.
      tangent.withdrawal = withdrawalRate * tangent.guarantee;
      const shortfall = after.withdrawal > after.fund ? tangent.withdrawal - tangent.fund : 0;
      tangent.cashFlow = shortfall - netFee * tangent.fund;
    },
    stretch: (_, moneyness) => Math.log(moneyness + floor),
  };
}
