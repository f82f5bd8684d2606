import { type Account, holdsLapsesFixed, moneynessOf } from "../../contracts/contract.js";
import { persistence, persistenceSlope } from "../../contracts/lapse.js";
import { eachScenario, type Scenario, type ScenarioSource } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import type { Model } from "./model.js";

/** ∂V/∂F for one policy in force, given the month, the moneyness (F − I) / G and the market's state. */
export type SlopeRule = (month: number, moneyness: number, marketState: number) => number;

/** The contract along one outer scenario. `project` reuses the arrays, which matters over millions of months. */
export class ScenarioPath {
  // Months 0 to T. The fund and the guarantee are those of one policy in force.
  readonly index: Float64Array;
  readonly fund: Float64Array;
  readonly guarantee: Float64Array;
  // Hedge dates 0 to T − 1.
  readonly moneyness: Float64Array;
  readonly marketStates: Float64Array;
  /** Δ per unit of ∂V/∂F: the share in force times F / S, and 0 once the fund is spent. */
  readonly exposure: Float64Array;
  /** The loss on one unit of the index held until the next trade, discounted to the start. It is 0 between trades. */
  readonly holdingCost: Float64Array;
  /** The discounted cash flows: the loss with no hedge. */
  unhedgedLoss = 0;
  /** The discounted trading costs within the latest hedged loss. */
  costs = 0;
  /** Whether `delta` reads a stayer's value, which it does where the fund moves the lapses. */
  readonly needsValues: boolean;
  private readonly hasLapses: boolean;
  private readonly deltas: Float64Array;

  constructor(private readonly model: Model) {
    const { months } = model.contract;
    this.needsValues = model.contract.lapse === "dynamic" && !holdsLapsesFixed(model.contract);
    this.hasLapses = model.contract.lapse !== "none";
    this.index = new Float64Array(months + 1);
    this.fund = new Float64Array(months + 1);
    this.guarantee = new Float64Array(months + 1);
    this.moneyness = new Float64Array(months);
    this.marketStates = new Float64Array(months);
    this.exposure = new Float64Array(months);
    this.holdingCost = new Float64Array(months);
    this.deltas = new Float64Array(months);
  }

  project(scenario: Scenario): this {
    const { contract, market, discounts } = this.model;
    const { premium, months, lapse, grossFee, initialGuarantee } = contract;
    const { index, fund, guarantee, moneyness, exposure, holdingCost, hasLapses } = this;
    const { returns } = scenario;
    const account: Account = { fund: premium, guarantee: initialGuarantee, withdrawal: 0, cashFlow: 0 };
    let inForce = 1;
    let unhedgedLoss = 0;
    index[0] = fund[0] = premium;
    guarantee[0] = initialGuarantee;
    for (let month = 0; month < months; month++) {
      moneyness[month] = moneynessOf(account);
      exposure[month] = account.fund > account.withdrawal ? (inForce * account.fund) / index[month] : 0;
      if (hasLapses) inForce *= persistence(lapse, month, account.guarantee, account.fund);
      const growth = Math.exp(returns[month]);
      contract.step(account, growth * (1 - grossFee), month + 1);
      index[month + 1] = index[month] * growth;
      fund[month + 1] = account.fund;
      guarantee[month + 1] = account.guarantee;
      holdingCost[month] = discounts[month] * index[month] - discounts[month + 1] * index[month + 1];
      unhedgedLoss += discounts[month + 1] * inForce * account.cashFlow;
    }
    const { everyMonths, isIdle } = this.model.hedge;
    for (let month = 0; everyMonths > 1 && month < months; month++) {
      if (month % everyMonths === 0) continue;
      holdingCost[month - (month % everyMonths)] += holdingCost[month];
      holdingCost[month] = 0;
    }
    if (isIdle) holdingCost.fill(0);
    this.unhedgedLoss = unhedgedLoss;
    market.readStates(scenario, this.marketStates);
    return this;
  }

  /**
   * Δ from the value, per unit of guarantee, of a policy that stays through the month, and its derivative by
   * moneyness. Who stays depends on the fund too, when lapses are dynamic.
   */
  delta(month: number, stayerValue: number, stayerSlope: number): number {
    if (!this.hasLapses) return this.exposure[month] * stayerSlope;
    const { lapse } = this.model.contract;
    const fund = this.fund[month];
    const guarantee = this.guarantee[month];
    const slope = persistence(lapse, month, guarantee, fund) * stayerSlope;
    const lapseSlope = this.needsValues ? persistenceSlope(lapse, month, guarantee, fund) : 0;
    const lapseEffect = lapseSlope === 0 ? 0 : lapseSlope * (guarantee / fund) ** 2 * stayerValue;
    return this.exposure[month] * (slope - lapseEffect);
  }

  /** `lossHolding` for deltas that are worked out only where they are traded. */
  hedgedLoss(deltaAt: (month: number) => number): number {
    const { exposure, deltas } = this;
    for (let month = 0; month < deltas.length; month += this.model.hedge.everyMonths)
      if (exposure[month] > 0) deltas[month] = deltaAt(month);
    return this.lossHolding(deltas);
  }

  /** The loss L when the hedge holds `deltas[t]` units of the index from each trade on. A spent fund is not hedged. */
  lossHolding(deltas: Float64Array): number {
    const { exposure, index, holdingCost } = this;
    const { hedge, discounts } = this.model;
    const months = exposure.length;
    let loss = this.unhedgedLoss;
    let traded = 0;
    let held = 0;
    for (let month = 0; month < months; month += hedge.everyMonths) {
      let delta = 0;
      if (exposure[month] > 0) {
        delta = deltas[month];
        loss += delta * holdingCost[month];
      }
      traded += Math.abs(delta - held) * discounts[month] * index[month];
      held = delta;
    }
    this.costs = hedge.cost > 0 ? hedge.cost * (traded + Math.abs(held) * discounts[months] * index[months]) : 0;
    return loss + this.costs;
  }
}

/** One number from each scenario's path. */
export function mapPaths(
  model: Model,
  scenarios: ScenarioSource,
  measure: (path: ScenarioPath) => number,
): Float64Array {
  const path = new ScenarioPath(model);
  const measures = new Float64Array(scenarios.count);
  for (const [scenario, row] of eachScenario(scenarios, range(0, scenarios.count)))
    measures[row] = measure(path.project(scenario));
  return measures;
}

/** Each scenario's loss when the hedge follows `rule`. */
export function lossesUnderRule(model: Model, scenarios: ScenarioSource, rule: SlopeRule): Float64Array {
  return mapPaths(model, scenarios, (path) =>
    path.hedgedLoss((month) => path.exposure[month] * rule(month, path.moneyness[month], path.marketStates[month])),
  );
}
