// Where the grid's nodes lie, and whether they can serve a model.
import type { Model } from "./model.js";

const NODES_PER_SD = 8;
const MAX_NODES = 12_000;
/**
 * The highest moneyness that the grid serves. A slope is right to about 10⁻⁸, and a loss takes that error times the
 * fund. Here that is some thousandths of the guarantee, and beyond the axis it grows without bound.
 */
export const HIGHEST_MONEYNESS = 1e6;

export interface Axis {
  readonly low: number;
  readonly spacing: number;
  readonly nodes: number;
}

export function chooseAxis({ contract, drift }: Model, volatilities: readonly number[]): Axis {
  const widest = Math.max(...volatilities);
  const pace = Math.abs(drift) + widest ** 2 / 2;
  const travel = (months: number): number => 0.1 + 5 * widest * Math.sqrt(months) + pace * months;
  const { withdrawalRate, topUpMonths, months } = contract;
  // Beyond these ends a path's fate is settled. Below e^−16, rounding would swamp the slope.
  const low = Math.max(-16, withdrawalRate > 0 ? Math.log(withdrawalRate) - 2 * travel(1) : -1 - travel(months));
  const high = topUpMonths.length > 0 ? Math.min(16, travel(months)) : 0.1;
  const spacing = Math.max(Math.min(0.04, ...volatilities) / NODES_PER_SD, (high - low) / MAX_NODES, widest / 200);
  // Kinks lie at a moneyness of 1. Halfway between two nodes they cost the grid's sums half as much as on one.
  const first = (Math.floor(low / spacing) - 0.5) * spacing;
  return { low: first, spacing, nodes: Math.ceil((high - first) / spacing) + 3 };
}

/** Why the grid cannot value this model, or null if it can. */
export function gridObstacle(model: Model): string | null {
  const volatilities = model.market.lognormal?.volatility;
  if (!volatilities) return "this market's variance is a second continuous state, for which there is no exact method";
  const least = Math.min(...volatilities);
  return least < 2 * chooseAxis(model, volatilities).spacing ? `a volatility of ${least} is too small for it` : null;
}
