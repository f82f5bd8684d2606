// Black-Scholes deltas at the market's average volatility, with lapses at their base rates (Dang, 2021, chapter 3).
import { staticInForce } from "../../contracts/lapse.js";
import { normalCdf } from "../../math/normal.js";
import type { Model } from "./model.js";
import type { SlopeRule } from "./path.js";

/** ∂V/∂F of the put, or before a renewal of the tandem put, net of fees. It is exact under `gbm` with static lapses. */
export function blackScholesRule({ contract, market, discounts }: Model): SlopeRule {
  const { months, grossFee, netFee, topUpMonths } = contract;
  const inForce = staticInForce(contract.lapse, months);
  const afterFees = discounts.map((_, wait) => (1 - grossFee) ** wait);
  const paydays = new Int32Array(months).map((_, month) => topUpMonths.find((payday) => payday > month) ?? months);

  /** The value of fees up to the next payday, per unit of fund in force. */
  const feeValues = new Float64Array(months);
  for (let month = months - 1; month >= 0; month--) {
    const later = month + 1 < paydays[month] ? feeValues[month + 1] : 0;
    feeValues[month] = (inForce[month + 1] / inForce[month]) * (1 - grossFee) * (netFee + later);
  }

  function d1(moneyness: number, wait: number, sd: number): number {
    return Math.log((moneyness * afterFees[wait]) / discounts[wait]) / sd + sd / 2;
  }

  /** The second leg's value at its start, per unit of guarantee, given the variance to come. */
  function renewedValue(renewal: number, variance: number): number {
    const wait = months - renewal;
    const sd = Math.sqrt(variance);
    const d = d1(1, wait, sd);
    const put = discounts[wait] * normalCdf(sd - d) - afterFees[wait] * normalCdf(-d);
    return (inForce[months] / inForce[renewal]) * put - feeValues[renewal];
  }

  return (month, moneyness, state) => {
    const payday = paydays[month];
    const wait = payday - month;
    const short = normalCdf(-d1(moneyness, wait, Math.sqrt(market.varianceAhead(state, 0, wait))));
    const renewed = payday < months ? renewedValue(payday, market.varianceAhead(state, wait, months - month)) : 0;
    return (inForce[payday] / inForce[month]) * afterFees[wait] * ((1 - short) * renewed - short) - feeValues[month];
  };
}
