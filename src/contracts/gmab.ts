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
  .superRefine(({ months, renewalMonth }, context) => {
    if (months === 1) {
      const message = "must be at least 2, as a gmab renews before its end.";
      context.addIssue({ code: "custom", path: ["months"], input: months, message });
    } else if (renewalMonth !== undefined && renewalMonth >= months) {
      const message = `must come before the end of the term, month ${months}.`;
      context.addIssue({ code: "custom", path: ["renewalMonth"], input: renewalMonth, message });
    }
  });

/** The guaranteed minimum accumulation benefit: a maturity benefit that renews once. */
export function gmab(settings: z.output<typeof gmabSchema>): Contract {
  return gmmb({ ...settings, renewalMonth: settings.renewalMonth ?? Math.floor(settings.months / 2) });
}
