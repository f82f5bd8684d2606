// Exact deltas by backward induction on ln(moneyness). They serve only to evaluate: no proxy or estimate reads them.

import { type Account, holdsLapsesFixed, moneynessOf } from "../../contracts/contract.js";
import { persistence } from "../../contracts/lapse.js";
import type { Scenarios } from "../../markets/scenarios.js";
import { type Axis, chooseAxis, HIGHEST_MONEYNESS } from "./grid-axis.js";
import type { Model } from "./model.js";
import { mapPaths } from "./path.js";

/** Normal densities are cut off at this many standard deviations. */
const REACH = 6.5;

/** The value, per unit of guarantee, of a policy that stays through a month, along the axis. */
class Curve {
  readonly values: Float64Array;

  constructor(private readonly axis: Axis) {
    this.values = new Float64Array(axis.nodes);
  }

  /** Writes the value and its derivative by moneyness. Off the axis, the value is linear in moneyness. */
  read(moneyness: number, into: { value: number; slope: number }): void {
    const { low, spacing, nodes } = this.axis;
    const wanted = (Math.log(moneyness) - low) / spacing;
    const place = Math.min(Math.max(wanted, 1), nodes - 2);
    const node = Math.min(Math.floor(place), nodes - 3);
    const step = place - node;
    const { values } = this;
    // The cubic through the four nearest nodes.
    const square = (values[node - 1] + values[node + 1]) / 2 - values[node];
    const cube = (values[node + 2] - values[node - 1]) / 6 + (values[node] - values[node + 1]) / 2;
    const linear = values[node + 1] - values[node] - square - cube;
    const anchor = place === wanted ? moneyness : Math.exp(low + place * spacing);
    into.slope = (linear + step * (2 * square + step * 3 * cube)) / (spacing * anchor);
    into.value = values[node] + step * (linear + step * (square + step * cube)) + into.slope * (moneyness - anchor);
  }
}

/** Writes, at each node, the mean of `outcomes` over a normal step along the axis. Outcomes overhang by `margin`. */
function smooth(outcomes: Float64Array, margin: number, mean: number, sd: number, into: Float64Array): void {
  const first = Math.floor(mean - REACH * sd);
  const weights = new Float64Array(Math.ceil(2 * REACH * sd) + 2).map((_, tap) =>
    Math.exp(-(((first + tap - mean) / sd) ** 2) / 2),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  let node = 0;
  // Four sums side by side share their loads, and none waits for another's addition.
  for (; node + 4 <= into.length; node += 4) {
    const start = margin + node + first;
    let [a, b, c] = [outcomes[start], outcomes[start + 1], outcomes[start + 2]];
    let [sumA, sumB, sumC, sumD] = [0, 0, 0, 0];
    for (let tap = 0; tap < weights.length; tap++) {
      const weight = weights[tap];
      const d = outcomes[start + tap + 3];
      sumA += weight * a;
      sumB += weight * b;
      sumC += weight * c;
      sumD += weight * d;
      a = b;
      b = c;
      c = d;
    }
    into[node] = sumA / total;
    into[node + 1] = sumB / total;
    into[node + 2] = sumC / total;
    into[node + 3] = sumD / total;
  }
  for (; node < into.length; node++) {
    const start = margin + node + first;
    let sum = 0;
    for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * outcomes[start + tap];
    into[node] = sum / total;
  }
}

/** A staying policy's value per unit of guarantee, and its derivative by moneyness. */
export type Grid = (month: number, moneyness: number, volatileChance: number) => { value: number; slope: number };

export function solveGrid(model: Model): Grid {
  const { contract, market, discounts, drift } = model;
  if (!market.lognormal) throw new Error("the grid needs lognormal regimes");
  const { volatility, transition } = market.lognormal;
  const axis = chooseAxis(model, volatility);
  const means = volatility.map((sd) => drift - sd ** 2 / 2);
  const margin =
    3 + Math.ceil(Math.max(...volatility.map((sd, at) => Math.abs(means[at]) + REACH * sd)) / axis.spacing);
  const funds = new Float64Array(axis.nodes + 2 * margin).map((_, at) =>
    Math.exp(axis.low + (at - margin) * axis.spacing),
  );
  const point = { value: 0, slope: 0 };

  /** A policy with a guarantee of 1 and this fund, after the month's events. */
  function stepped(fund: number, month: number): Account & { stay: number } {
    const account = { fund, guarantee: 1, withdrawal: 0, cashFlow: 0, stay: 1 };
    contract.step(account, 1, month);
    account.stay = persistence(contract.lapse, month, account.guarantee, account.fund);
    return account;
  }

  /**
   * Curves by month and regime, each the discounted mean of the next month's outcome. `outcomeAt` writes what a fund
   * brings in each regime that may follow, given that month's curves, and returns what it brings in any.
   */
  function induce(
    outcomeAt: (fund: number, month: number, curves: Curve[], byNext: Float64Array) => number,
  ): Curve[][] {
    const curves = Array.from({ length: contract.months + 1 }, () => volatility.map(() => new Curve(axis)));
    const outcomes = volatility.map(() => new Float64Array(funds.length));
    const byNext = new Float64Array(volatility.length);
    for (let month = contract.months; month > 0; month--) {
      funds.forEach((fund, at) => {
        const certain = outcomeAt(fund, month, curves[month], byNext);
        for (let regime = 0; regime < outcomes.length; regime++) {
          let outcome = certain;
          for (let next = 0; next < byNext.length; next++) outcome += transition[regime][next] * byNext[next];
          outcomes[regime][at] = discounts[1] * outcome;
        }
      });
      curves[month - 1].forEach(({ values }, regime) => {
        smooth(outcomes[regime], margin, means[regime] / axis.spacing, volatility[regime] / axis.spacing, values);
      });
    }
    return curves;
  }

  const values = induce((fund, month, curves, byNext) => {
    const account = stepped(fund, month);
    curves.forEach((curve, next) => {
      curve.read(moneynessOf(account), point);
      byNext[next] = account.guarantee * account.stay * point.value;
    });
    return account.cashFlow;
  });

  /** An effect on the derivative by ln(moneyness), as one by moneyness. There is none below the axis. */
  function effectAt(curve: Curve, moneyness: number): number {
    if (Math.log(moneyness) < axis.low) return 0;
    curve.read(moneyness, point);
    return point.value / moneyness;
  }

  // The part of the slope that comes from the fund's effect on later lapses. The rule has kinks, so its derivative is
  // taken across a node's whole cell.
  const lapseEffects =
    holdsLapsesFixed(contract) &&
    induce((fund, month, curves, byNext) => {
      const [below, account, above] = [-0.5, 0, 0.5].map((side) =>
        stepped(fund * Math.exp(side * axis.spacing), month),
      );
      const moneyness = moneynessOf(account);
      curves.forEach((curve, next) => {
        const later = account.stay * (moneynessOf(above) - moneynessOf(below)) * effectAt(curve, moneyness);
        values[month][next].read(moneyness, point);
        byNext[next] = (account.guarantee * ((above.stay - below.stay) * point.value + later)) / axis.spacing;
      });
      return 0;
    });

  return (month, moneyness, volatileChance) => {
    let value = 0;
    let slope = 0;
    for (let regime = 0; regime < volatility.length; regime++) {
      const chance = regime === 0 ? 1 - volatileChance : volatileChance;
      if (chance === 0) continue;
      values[month][regime].read(moneyness, point);
      value += chance * point.value;
      slope += chance * point.slope;
      if (lapseEffects) slope -= chance * effectAt(lapseEffects[month][regime], moneyness);
    }
    return { value, slope };
  };
}

/** Each scenario's loss under the exact hedge, or NaN for one that leaves the grid's range. */
export function gridLosses(model: Model, scenarios: Scenarios, grid: Grid = solveGrid(model)): Float64Array {
  return mapPaths(model, scenarios, (path) =>
    path.hedgedLoss((month) => {
      if (path.moneyness[month] > HIGHEST_MONEYNESS) return Number.NaN;
      const { value, slope } = grid(month, path.moneyness[month], path.marketStates[month]);
      return path.delta(month, value, slope);
    }),
  );
}
