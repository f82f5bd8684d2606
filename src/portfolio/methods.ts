// The two ways to a policy's liability in every scenario: the full simulation, and Lin and Yang's surrogate.

import type { z } from "zod";
import type { Workers } from "../compute/batches.js";
import { scheduleOf } from "../contracts/book/schedule.js";
import { section, whole, word } from "../input/fields.js";
import { BLOCK_PATHS } from "../kernels/inner.js";
import { mean, range } from "../math/moments.js";
import { smooth } from "../math/smooth.js";
import { MAX_BLOCKS } from "./jobs.js";
import { chooseRepresentatives, stateAtHorizon } from "./outer.js";
import { type Portfolio, simulateMembers, type TakeLiabilities } from "./simulate.js";

const innerPaths = whole(1, MAX_BLOCKS * BLOCK_PATHS);

export const nestedSchema = section({
  innerPaths: innerPaths.default(5000).describe("For each scenario, rounded up to a multiple of 8."),
}).prefault({});

export const surrogateSchema = section({
  scenarios: whole(10, 1000).default(200).describe("How many representative scenarios to simulate."),
  innerPaths: innerPaths.default(1000).describe("For each of them, rounded up to a multiple of 8."),
  basisFunctions: whole(4, 50).default(10).describe("Of each policy's cubic B-spline."),
  predictors: word(["state", "account"])
    .default("state")
    .describe("Whether the market's state and the benefit bases join the account value."),
})
  .refine(({ scenarios, basisFunctions }) => scenarios >= 2 * basisFunctions, {
    path: ["scenarios"],
    error: "must be at least twice surrogate.basisFunctions.",
  })
  .prefault({});

export interface MethodRun {
  readonly simulatedScenarios: number;
  /** Inner paths × months, over every policy and simulated scenario. */
  readonly pathSteps: number;
}

export type PortfolioMethod = (
  workers: Workers,
  book: Portfolio,
  chosen: Int32Array,
  take: TakeLiabilities,
) => Promise<MethodRun>;

export function nestedMethod({ innerPaths }: z.output<typeof nestedSchema>): PortfolioMethod {
  return async (workers, book, chosen, take) => {
    const rows = range(0, book.outer.states.length);
    const pathSteps = await simulateMembers(
      workers,
      book,
      chosen,
      { rows, innerPaths, stage: "nested", groups: 1 },
      take,
    );
    return { simulatedScenarios: rows.length, pathSteps };
  };
}

/** A guarantee is convex in rates, and the more so the deeper in the money. Straight lines alone would understate the tail. */
function bendsIn(longBonds: Float64Array, accounts: Float64Array): Float64Array[] {
  if (longBonds.every((bond) => bond === longBonds[0])) return [];
  const [usualBond, usualAccount] = [longBonds, accounts].map(mean);
  const moves = longBonds.map((bond) => bond - usualBond);
  return [moves.map((move) => move ** 2), moves.map((move, row) => move * (accounts[row] - usualAccount))];
}

/** Each scenario's account value at the horizon, the share that has not lapsed, and the rest of what the liability there depends on. */
export function predictorsOf(
  { members, basis, outer }: Portfolio,
  member: number,
): { accounts: Float64Array; staying: Float64Array; others: Float64Array[]; bends: Float64Array[] } {
  const { policy } = members[member];
  const schedule = scheduleOf(policy, basis);
  const [accounts, staying, deathBases, livingBases, longBonds, shortBonds] = Array.from(
    { length: 6 },
    () => new Float64Array(outer.states.length),
  );
  for (let row = 0; row < accounts.length; row++) {
    const state = stateAtHorizon(schedule, outer, row);
    accounts[row] = state.account;
    staying[row] = state.staying;
    deathBases[row] = state.deathBase;
    livingBases[row] = state.livingBase;
    longBonds[row] = outer.paths[row].logBond(outer.months, policy.end - outer.months);
    // Drawn rates have one factor, but a file's curves may twist.
    if (outer.scenarios.curves) shortBonds[row] = outer.paths[row].logBond(outer.months, 12);
  }
  return {
    accounts,
    staying,
    others: [outer.states, deathBases, livingBases, longBonds, shortBonds],
    bends: bendsIn(longBonds, accounts),
  };
}

/** With few inner paths, the noise of one set of draws would show in the total. */
const SURROGATE_GROUPS = 16;
/** Fewer simulated scenarios than this leave too little over to fit the bends. */
const FEWEST_FOR_BENDS = 30;

export function surrogateMethod({
  scenarios,
  innerPaths,
  basisFunctions,
  predictors,
}: z.output<typeof surrogateSchema>): PortfolioMethod {
  return async (workers, book, chosen, take) => {
    const rows = chooseRepresentatives(book.returns, scenarios);
    const plan = { rows, innerPaths, stage: "surrogate", groups: SURROGATE_GROUPS };
    const pathSteps = await simulateMembers(workers, book, chosen, plan, (member, simulated) => {
      const { accounts, staying, others, bends } = predictorsOf(book, member);
      const perPolicy = simulated.map((liability, at) => liability / (staying[rows[at]] || 1));
      const terms = rows.length < FEWEST_FOR_BENDS ? others : [...others, ...bends];
      const fitted = smooth(accounts, predictors === "state" ? terms : [], rows, perPolicy, basisFunctions);
      take(
        member,
        fitted.map((liability, row) => liability * staying[row]),
      );
    });
    return { simulatedScenarios: rows.length, pathSteps };
  };
}
