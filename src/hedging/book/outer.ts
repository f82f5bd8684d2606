// An outer scenario as a hedged book sees it: its funds, its regimes, and what each instrument earns.
import { type FundPath, fundPath } from "../../contracts/book/step.js";
import type { Bonds } from "../../contracts/book/valuer.js";
import type { BookMarket } from "../../markets/book-market.js";
import { scenarioPath } from "../../markets/market-path.js";
import type { Scenario } from "../../markets/scenarios.js";
import { FLOWS, type LedgerLayout, ledgerLayout } from "./ledger.js";
import type { Setup } from "./setup.js";

/** The chance of the volatile regime at months 0 to T, given what is known by then. */
function regimeChances(market: BookMarket, scenario: Scenario, months: number): Float64Array {
  const chances = new Float64Array(months + 1);
  const { volatility } = market.shocks;
  if (!market.hasRegimes || !("volatileNext" in volatility)) return chances;
  if (scenario.regimes) {
    chances.set(scenario.regimes);
    chances[months] = volatility.volatileNext[chances[months - 1]];
    return chances;
  }
  // A filter gives a month's chance before it reads that month's returns, so one of zeros will do for the last.
  const returns = new Float32Array(market.indices.length * (months + 1));
  for (let index = 0; index < market.indices.length; index++)
    returns.set(scenario.returns.subarray(index * months, (index + 1) * months), index * (months + 1));
  market.readStates({ returns, regimes: null }, chances);
  return chances;
}

export class Outer {
  readonly path: FundPath;
  readonly regimes: Float64Array;
  readonly layout: LedgerLayout;
  /** x₁ onwards, where the scenario's bonds are the model's. */
  private readonly rateFactors: Float32Array | undefined;
  /** By month and instrument: the month's discounted gain on 1 that was bought at the latest hedge date. */
  private readonly unitGains: Float64Array;
  /** By date and instrument: what 1 has grown to by the next trade. */
  private readonly carried: Float64Array;

  constructor(
    readonly setup: Setup,
    market: BookMarket,
    scenario: Scenario,
  ) {
    const { months, hedge, basis } = setup;
    const { everyMonths, bondMonths, instruments } = hedge;
    this.layout = ledgerLayout(setup);
    this.path = fundPath(scenarioPath(market, scenario), basis.funds);
    this.rateFactors = scenario.curves ? undefined : scenario.rateFactors;
    this.regimes = regimeChances(market, scenario, months);
    this.unitGains = new Float64Array(months * instruments.length);
    this.carried = new Float64Array(this.layout.dates * instruments.length);
    const { growth, discounts, logBond } = this.path;
    instruments.forEach((index, at) => {
      for (let date = 0, start = 0; start < months; date++, start += everyMonths) {
        let worth = 1;
        for (let month = start; month < Math.min(months, start + everyMonths); month++) {
          const next =
            index < market.indices.length
              ? worth * growth[index * months + month]
              : Math.exp(logBond(month + 1, start + bondMonths - month - 1) - logBond(start, bondMonths));
          this.unitGains[month * instruments.length + at] = discounts[month + 1] * next - discounts[month] * worth;
          worth = next;
        }
        this.carried[date * instruments.length + at] = worth;
      }
    });
  }

  bondsAt(month: number): Bonds {
    if (!this.rateFactors) return this.path.logBond;
    return month > 0 ? this.rateFactors[month - 1] : 0;
  }

  /** Adds a policy's positions, at its first `dates` dates, to a ledger, and takes their gains off its product. */
  addPositions(ledger: Float64Array, product: number, positions: Float64Array, dates: number, weight: number): void {
    const { unitGains } = this;
    const { instruments, positionsAt, span, width } = this.layout;
    const { everyMonths } = this.setup.hedge;
    for (let at = 0; at < dates * instruments; at++) ledger[positionsAt + at] += weight * positions[at];
    const months = Math.min(this.setup.months, dates * everyMonths);
    for (let month = 0, held = 0, due = everyMonths, cell = FLOWS + product; month < months; cell += width) {
      let gain = 0;
      for (const end = Math.min(months, month + span); month < end; month++) {
        if (month === due) {
          held += instruments;
          due += everyMonths;
        }
        for (let at = 0; at < instruments; at++) gain += positions[held + at] * unitGains[month * instruments + at];
      }
      ledger[cell] -= weight * gain;
    }
  }

  /** Each instrument's discounted gains and costs, by period. A trade at a period's end falls in that period. */
  trade(ledger: Float64Array): { gains: Float64Array; costs: Float64Array } {
    const { instruments, positionsAt, span, periods, dates } = this.layout;
    const { months, hedge } = this.setup;
    const { everyMonths, cost } = hedge;
    const [gains, costs] = [new Float64Array(periods * instruments), new Float64Array(periods * instruments)];
    for (let month = 0; month < months; month++) {
      const [row, held] = [Math.floor(month / span) * instruments, Math.floor(month / everyMonths) * instruments];
      for (let at = 0; at < instruments; at++)
        gains[row + at] += ledger[positionsAt + held + at] * this.unitGains[month * instruments + at];
    }
    for (let date = 0; cost > 0 && date <= dates; date++) {
      const month = Math.min(months, date * everyMonths);
      const row = Math.max(0, Math.ceil(month / span) - 1) * instruments;
      for (let at = 0, place = date * instruments; at < instruments; at++, place++) {
        const wanted = date < dates ? ledger[positionsAt + place] : 0;
        const held = date > 0 ? ledger[positionsAt + place - instruments] * this.carried[place - instruments] : 0;
        costs[row + at] += cost * this.path.discounts[month] * Math.abs(wanted - held);
      }
    }
    return { gains, costs };
  }
}
