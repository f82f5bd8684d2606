// The real-world scenarios up to the horizon, and the few that stand for them all.
import ckmeans from "ckmeans";
import type { Policy } from "../contracts/book/policy.js";
import { initialState, type PolicyState, stepPolicy } from "../contracts/book/policy-step.js";
import { drawScenarios } from "../markets/draw.js";
import type { Market } from "../markets/market.js";
import { scenarioAt } from "../markets/scenarios.js";
import { mean, range } from "../math/moments.js";
import { selectRows } from "../math/rows.js";

export interface OuterScenarios {
  /** The months to the horizon. */
  readonly months: number;
  /** The index's monthly factors, in a row per scenario. */
  readonly growth: Float64Array;
  /** The market's state at the horizon. */
  readonly states: Float64Array;
}

export function drawOuter(market: Market, months: number, count: number, seed: number): OuterScenarios {
  // The state at the horizon is the one that governs the month after it.
  const scenarios = drawScenarios(market, months + 1, seed, 0, count);
  const [growth, states, path] = [
    new Float64Array(count * months),
    new Float64Array(count),
    new Float64Array(months + 1),
  ];
  for (let row = 0; row < count; row++) {
    const scenario = scenarioAt(scenarios, row);
    market.readStates(scenario, path);
    states[row] = path[months];
    for (let month = 0; month < months; month++) growth[row * months + month] = Math.exp(scenario.returns[month]);
  }
  return { months, growth, states };
}

export function selectOuter({ months, growth, states }: OuterScenarios, rows: Int32Array): OuterScenarios {
  return { months, growth: selectRows(growth, months, rows), states: selectRows(states, 1, rows) };
}

/** The index's return to the horizon in each scenario. */
export function indexReturns({ months, growth, states }: OuterScenarios): Float64Array {
  return states.map(
    (_, row) => growth.subarray(row * months, (row + 1) * months).reduce((level, factor) => level * factor) - 1,
  );
}

export function stateAtHorizon(policy: Policy, { months, growth }: OuterScenarios, row: number): PolicyState {
  const state = initialState(policy);
  for (let month = 0; month < months; month++) stepPolicy(policy, state, growth[row * months + month], month + 1);
  return state;
}

/** The two extreme returns, and the one nearest the centre of each k-means cluster of the rest, in rising order. */
export function chooseRepresentatives(returns: Float64Array, count: number): Int32Array {
  const order = range(0, returns.length).sort((a, b) => returns[a] - returns[b] || a - b);
  if (count >= order.length) return order;
  const inner = order.subarray(1, -1);
  const sorted = Array.from(inner, (row) => returns[row]);
  const starts = [...new Set(ckmeans(sorted, count - 2))].map((lowest) => sorted.indexOf(lowest));
  const centres = starts.map((start, cluster) => {
    const members = inner.subarray(start, starts[cluster + 1]);
    const centre = mean(sorted.slice(start, starts[cluster + 1]));
    return members.reduce((best, row) =>
      Math.abs(returns[row] - centre) < Math.abs(returns[best] - centre) ? row : best,
    );
  });
  return Int32Array.from([order[0], ...centres, order[order.length - 1]]);
}
