// The plain GMWB and the GMDB, as settings of the policy model.
import { CONVENTIONS, type Conventions } from "../contracts/book/basis.js";
import { LIVING_DEFAULTS, type Policy } from "../contracts/book/policy.js";
import { type Schedule, scheduleOf } from "../contracts/book/schedule.js";
import type { Gmdb, PlainGmwb } from "./products.js";

type Setting = Pick<Policy, "end" | "death" | "living"> & { readonly conventions: Partial<Conventions> };

function plainGmwb({ premium, annualWithdrawalRate, withdrawalsPerYear }: PlainGmwb): Setting {
  const withdrawalMonths = 12 / withdrawalsPerYear;
  const base = { amount: premium, rollUp: 0, ratchets: false };
  return {
    // The last withdrawal is smaller where the premium is not a whole number of them.
    end: Math.ceil(withdrawalsPerYear / annualWithdrawalRate - 1e-9) * withdrawalMonths,
    death: null,
    living: {
      ...base,
      ...LIVING_DEFAULTS,
      benefit: "withdrawal",
      withdrawalRate: annualWithdrawalRate,
      balance: premium,
    },
    conventions: { withdrawalMonths },
  };
}

/** With no age, the holder dies at the end of the term, which makes it a maturity benefit. */
function gmdb({ premium, years, age, base: rule, annualRollUp }: Gmdb): Setting {
  const base = { amount: premium, rollUp: Math.expm1(annualRollUp), ratchets: rule === "ratchet" };
  return {
    end: 12 * years,
    death: age === undefined ? null : base,
    living: age === undefined ? { ...base, ...LIVING_DEFAULTS, benefit: "maturity" } : null,
    conventions: { rollUpMonths: 1, deaths: "after-bases" },
  };
}

/** `deathRates` are by year from issue. With none, nobody dies early. */
export function textbookSchedule(product: PlainGmwb | Gmdb, deathRates: Float64Array | null): Schedule {
  const { conventions, ...terms } = product.type === "gmdb" ? gmdb(product) : plainGmwb(product);
  // Twelve months of this fee leave 1 − annualFee of the fund.
  const fee = 12 * (1 - (1 - product.annualFee) ** (1 / 12));
  const policy: Policy = {
    ...terms,
    ...{ holdings: [0], amounts: [product.premium], account: product.premium, count: 1, fee, riderFee: fee },
    ...{
      sex: "male",
      ageMonths: 0,
      ageDays: 0,
      valuationMonth: 0,
      monthsInForce: 0,
      isAnniversaryDue: false,
      maturity: terms.end,
    },
    deathRates: deathRates ?? new Float64Array(Math.ceil(terms.end / 12)),
  };
  const funds = [{ name: "index", weights: [1], fee: 0 }];
  return scheduleOf(policy, { funds, lapse: null, conventions: { ...CONVENTIONS.standard, ...conventions } });
}
