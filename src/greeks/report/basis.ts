import { initialLevel } from "../../markets/heston-cir.js";
import { improvementWords } from "../../mortality/schema.js";
import type { Assumption } from "../../report/basis.js";
import { formatNumber, formatPercent, formatShare } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { GreeksSpec } from "../schema.js";

export function greeksAssumptions({ contract, market, mortality }: GreeksSpec, lifeTable: string): Assumption[] {
  const { premium, fund = premium, age, years, ratchetYears } = contract;
  const { variance, rate, correlation } = market;
  const ratchet =
    ratchetYears > 0
      ? `For ${counted(ratchetYears, "year")}, the base steps up to the fund, by at most ${formatShare(contract.ratchetCap)} a year.`
      : "The base never steps up.";
  const improvement = mortality.improvement === 0 ? "" : `, improving by ${improvementWords(mortality)}`;
  return [
    {
      label: "Contract",
      words: `A GMWB for ${counted(years, "year")} from age ${age}, with a guarantee base of ${formatNumber(premium)} and a fund of ${formatNumber(fund)}. It pays ${formatShare(contract.withdrawalRate)} of the base a year. ${ratchet} The management charge is ${formatShare(contract.managementCharge)} a year.`,
    },
    {
      label: "Market",
      words: `Heston-CIR, risk-neutral. Volatility starts at ${formatPercent(Math.sqrt(initialLevel(variance)))} a year and reverts to ${formatPercent(Math.sqrt(variance.mean))}. The short rate starts at ${formatShare(initialLevel(rate))} a year and reverts to ${formatShare(rate.mean)}. The index has correlations of ${correlation.indexVariance} with its variance and ${correlation.indexRate} with the rate.`,
    },
    { label: "Deaths", words: `${lifeTable}${improvement}.` },
    { label: "Lapses", words: `${formatShare(contract.lapseRate)} a year, whatever the market does.` },
    {
      label: "Left out",
      words: "Death benefits, expenses and tax. The value is of the claims, before any charge for them.",
    },
  ];
}
