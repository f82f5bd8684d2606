// The real-world scenarios up to the horizon, and the few that stand for them all.
import ckmeans from "ckmeans";
import type { Basis } from "../contracts/book/basis.js";
import type { Policy } from "../contracts/book/policy.js";
import type { Schedule } from "../contracts/book/schedule.js";
import {
  type FundPath,
  fundPath,
  initialState,
  MonthFlows,
  type PolicyState,
  stepPolicy,
} from "../contracts/book/step.js";
import type { BookMarket } from "../markets/book-market.js";
import { scenarioPath } from "../markets/market-path.js";
import { type Scenarios, scenarioAt } from "../markets/scenarios.js";
import { mean } from "../math/moments.js";
import { RandomStream } from "../math/random.js";

export interface OuterScenarios {
  /** The months to the horizon. */
  readonly months: number;
  /** They run a month further, since the state at the horizon is the one that governs the month after it. */
  readonly scenarios: Scenarios;
  readonly paths: readonly FundPath[];
  /** The market's state at the horizon. */
  readonly states: Float64Array;
}

export function outerScenarios(market: BookMarket, { funds }: Basis, scenarios: Scenarios): OuterScenarios {
  const months = scenarios.months - 1;
  const [states, byMonth] = [new Float64Array(scenarios.count), new Float64Array(scenarios.months)];
  const paths = Array.from(states, (_, row) => {
    const scenario = scenarioAt(scenarios, row);
    market.readStates(scenario, byMonth);
    states[row] = byMonth[months];
    return fundPath(scenarioPath(market, scenario), funds);
  });
  return { months, scenarios, paths, states };
}

/** In each scenario, the return to the horizon of the indices, weighted as the policies hold them today. */
export function indexReturns(
  { months, paths }: OuterScenarios,
  { funds }: Basis,
  policies: readonly Policy[],
): Float64Array {
  const held = new Float64Array(funds.length);
  for (const { holdings, amounts, count } of policies)
    for (const [at, fund] of holdings.entries()) held[fund] += count * amounts[at];
  if (!held.some((amount) => amount > 0)) held[0] = 1;
  const total = held.reduce((sum, amount) => sum + amount);
  const weights = funds[0].weights.map(
    (_, index) => funds.reduce((sum, fund, at) => sum + fund.weights[index] * held[at], 0) / total,
  );
  return Float64Array.from(paths, (path) => {
    const level = (index: number): number =>
      path.growth.subarray(index * path.months, index * path.months + months).reduce((a, b) => a * b);
    return weights.reduce((sum, weight, index) => sum + weight * level(index), 0) - 1;
  });
}

const flows = new MonthFlows();

export function stateAtHorizon(schedule: Schedule, { months, paths }: OuterScenarios, row: number): PolicyState {
  const state = initialState(schedule.policy, schedule.basis);
  for (let month = 1; month <= months; month++) stepPolicy(schedule, state, month, paths[row], flows);
  return state;
}

/**
 * The two extreme returns, and the one nearest the centre of each k-means cluster of the rest, in rising order.
 * Where too few returns differ to make that many clusters, other scenarios make up the count.
 */
export function chooseRepresentatives(returns: Float64Array, count: number): Int32Array {
  // Scenarios with one return may differ in their rates. In a file's own order, the first of each could all share a curve.
  const shuffled = new RandomStream(["representatives"]).permutation(returns.length);
  const order = shuffled.slice().sort((a, b) => returns[a] - returns[b]);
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
  const chosen = new Set([order[0], ...centres, order[order.length - 1]]);
  for (let place = 0; chosen.size < count; place++) chosen.add(shuffled[place]);
  return order.filter((row) => chosen.has(row));
}
