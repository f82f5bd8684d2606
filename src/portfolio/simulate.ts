// The inner simulation of many policies, spread across the workers.

import { inBatches, type Workers } from "../compute/batches.js";
import type { Basis } from "../contracts/book/basis.js";
import type { PolicyRow } from "../contracts/book/policy.js";
import { SLOTS } from "../contracts/book/valuer.js";
import { requireFiniteValues } from "../contracts/finite.js";
import { BLOCK_PATHS } from "../kernels/inner.js";
import type { LoadedMarket } from "../markets/book-market.js";
import { selectScenarios } from "../markets/scenarios.js";
import type { StreamKey } from "../math/random.js";
import { liabilityJob, MAX_JOB_SCENARIOS } from "./jobs.js";
import type { OuterScenarios } from "./outer.js";

/** The policies that are still in force at the horizon, and their scenarios. */
export interface Portfolio {
  readonly members: readonly PolicyRow[];
  readonly basis: Basis;
  readonly market: LoadedMarket;
  readonly outer: OuterScenarios;
  /** Each scenario's return to the horizon, by which it is set among the others. */
  readonly returns: Float64Array;
  readonly seed: number;
}

export interface LiabilityPlan {
  /** The scenarios to simulate. */
  readonly rows: Int32Array;
  readonly innerPaths: number;
  /** Names the draws. */
  readonly stage: string;
  /**
   * The policies fall into at least this many groups, each with draws of its own, whose errors partly cancel in a
   * total. With "common", every policy has the same draws, which is better for comparing one with another.
   */
  readonly groups: number | "common";
}

/** Takes a member's liability in each of some scenarios. */
export type TakeLiabilities = (member: number, liabilities: Float64Array) => void;

/** Keeps a job to about a second. */
const JOB_PATH_STEPS = 3e9;
/** Drawing a month of a path costs about as much as walking this many policies through it. */
const DRAW_COST = 30;

/** Hands `take` each of the `chosen` members' liabilities in the plan's rows. Gives the path-steps that it took. */
export async function simulateMembers(
  workers: Workers,
  { members, basis, market, outer, seed }: Portfolio,
  chosen: Int32Array,
  { rows, innerPaths, stage, groups }: LiabilityPlan,
  take: TakeLiabilities,
): Promise<number> {
  const monthsOf = (member: number): number => members[member].policy.end - outer.months;
  // A group's paths are as long as its longest policy, so policies of like terms go together.
  const order = chosen.slice().sort((a, b) => monthsOf(b) - monthsOf(a) || a - b);
  const isCommon = groups === "common";
  const size = Math.min(SLOTS, Math.ceil(order.length / (isCommon ? 1 : groups)));
  const blocks = Math.ceil(innerPaths / BLOCK_PATHS);

  const tasks: { group: Int32Array; stream: StreamKey; months: number; first: number; numbers: Int32Array }[] = [];
  for (let start = 0; start < order.length; start += size) {
    const group = order.subarray(start, start + size);
    const months = monthsOf(order[isCommon ? 0 : start]);
    const affordable = JOB_PATH_STEPS / (innerPaths * months * (group.length + DRAW_COST));
    const step = Math.min(MAX_JOB_SCENARIOS, Math.ceil(affordable));
    for (let first = 0; first < rows.length; first += step) {
      tasks.push({
        group,
        stream: [seed, stage, isCommon ? 0 : start],
        months,
        first,
        numbers: rows.slice(first, first + step),
      });
    }
  }

  let gathered: Float64Array[] = [];
  await inBatches(
    workers,
    tasks.length,
    { most: 1 },
    (task) => {
      const { group, stream, months, numbers } = tasks[task];
      return workers.executor.run(liabilityJob, {
        market,
        basis,
        policies: Array.from(group, (member) => members[member].policy),
        scenarios: selectScenarios(outer.scenarios, numbers),
        numbers,
        stream,
        months,
        blocks,
      });
    },
    (liabilities, task) => {
      requireFiniteValues(liabilities);
      const { group, first, numbers } = tasks[task];
      if (first === 0) gathered = Array.from(group, () => new Float64Array(rows.length));
      group.forEach((member, place) => {
        gathered[place].set(liabilities.subarray(place * numbers.length, (place + 1) * numbers.length), first);
        if (first + numbers.length === rows.length) take(member, gathered[place]);
      });
    },
  );
  return blocks * BLOCK_PATHS * rows.length * order.reduce((sum, member) => sum + monthsOf(member), 0);
}
