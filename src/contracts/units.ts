// The paper's contracts in words and yearly units.
import { looksYearly, perYear } from "../input/yearly.js";
import { formatNumber, formatShare } from "../text/format.js";
import { counted } from "../text/wording.js";
import { type ContractSettings, makeContract } from "./kinds.js";
import { BASE_LAPSE_RATES, SURRENDER_MONTHS } from "./lapse.js";

/** By the year, these are 21%, 6% and 4.8%. */
const UNUSUAL = { withdrawalRate: 0.0175, grossFee: 0.005, netFee: 0.004 };

export function contractUnitWarnings(contract: ContractSettings): string[] {
  const warnings: string[] = [];
  if (contract.type === "gmwb") {
    const { withdrawalRate, months } = contract;
    // A short term may well pay the premium back at a high rate, but hardly more than the premium.
    if (withdrawalRate > UNUSUAL.withdrawalRate && withdrawalRate * months > 1.05)
      warnings.push(looksYearly("contract.withdrawalRate", withdrawalRate));
  }
  for (const key of ["grossFee", "netFee"] as const)
    if (contract[key] > UNUSUAL[key]) warnings.push(looksYearly(`contract.${key}`, contract[key]));
  return warnings;
}

function benefitWords(contract: ContractSettings): string {
  if (contract.type === "gmwb")
    return `It pays ${perYear(contract.withdrawalRate)} a year of a guarantee base that ratchets up to the fund each month, even once the fund is empty.`;
  const floor = `${formatShare(contract.guarantee)} of the premium`;
  if (contract.type === "gmmb") return `At maturity, the fund is topped up to ${floor}.`;
  return `In month ${makeContract(contract).topUpMonths[0]}, the fund is topped up to ${floor}, and the guarantee renews at the fund's value until maturity.`;
}

export function contractWords(contract: ContractSettings): string {
  const { type, premium, months, grossFee, netFee } = contract;
  const term = months % 12 === 0 ? counted(months / 12, "year") : counted(months, "month");
  return `A ${type.toUpperCase()} on a single premium of ${formatNumber(premium)}, for ${term}. ${benefitWords(contract)} Fees take ${perYear(grossFee)} of the fund a year, and the insurer earns ${perYear(netFee)} of the fund a year out of them.`;
}

/** Null where nobody lapses. */
export function lapseWords({ lapse }: ContractSettings): string | null {
  if (lapse === "none") return null;
  const [early, late] = BASE_LAPSE_RATES.map((rate) => `${Math.round(1200 * rate)}%`);
  const dynamic = lapse === "dynamic" ? ", falling to half of that as the guarantee moves into the money" : "";
  return `${early} a year for ${SURRENDER_MONTHS / 12} years and ${late} after that${dynamic}.`;
}
