import { z } from "zod";
import { section, whole } from "../input/fields.js";
import { resolveYearly } from "../input/yearly.js";
import { MAX_MONTHS } from "../kernels/inner.js";
import { type Contract, checkFees } from "./contract.js";
import { gmmb, maturityKeys } from "./gmmb.js";

export const gmabSchema = section({
  type: z.literal("gmab"),
  ...maturityKeys,
  renewalMonth: whole(1, MAX_MONTHS).optional().describe("When the guarantee renews. By default, half the term."),
})
  .superRefine(checkFees)
  .overwrite(resolveYearly)
  .superRefine(({ months, renewalMonth = 1 }, context) => {
    if (renewalMonth < months) return;
    const message = `must come before the end of the term, month ${months}.`;
    context.addIssue({ code: "custom", path: ["renewalMonth"], input: renewalMonth, message });
  });

/** The guaranteed minimum accumulation benefit: a maturity benefit that renews once. */
export function gmab(settings: z.output<typeof gmabSchema>): Contract {
  return gmmb({ ...settings, renewalMonth: settings.renewalMonth ?? Math.floor(settings.months / 2) });
}
