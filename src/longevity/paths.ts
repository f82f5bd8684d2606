// Inner paths of κ, and how a budget of them is dealt out to scenarios, blocks and groups.
import { RandomStream, type StreamKey } from "../math/random.js";
import type { KappaPath } from "./instruments/instrument.js";
import { PARTS, type Problem } from "./problem.js";

/** Paths are drawn in blocks of this many, each on a stream of its own, so that any thread can draw any block. */
export const JOB_PATHS = 16_384;
export const MOST_PATHS = 1e9;

export interface Plan {
  /** Γ: the inner paths of all scenarios together. Each scenario has at least one. */
  readonly budget: number;
  /** Path j is in group j mod `groups`. Leaving out one group at a time gives the standard errors. */
  readonly groups: number;
  readonly stream: StreamKey;
}

export function blockCount({ budget }: Plan): number {
  return Math.ceil(budget / JOB_PATHS);
}

/** The numbers of a block's first path, and of the one after its last. */
export function blockEnds({ budget }: Plan, block: number): [number, number] {
  return [block * JOB_PATHS, Math.min(budget, (block + 1) * JOB_PATHS)];
}

/** The scenario that a path starts from. A budget that does not divide evenly gives some scenarios one more. */
export function scenarioOf(path: number, scenarios: number, budget: number): number {
  return Math.floor((path * scenarios) / budget);
}

export function pathsOfScenario(scenario: number, scenarios: number, budget: number): number {
  return Math.ceil(((scenario + 1) * budget) / scenarios) - Math.ceil((scenario * budget) / scenarios);
}

export function pathsOfGroup(group: number, { budget, groups }: Plan): number {
  return Math.ceil((budget - group) / groups);
}

/** Draws paths from a given κ, into one array. It steps to the first year, and then only to those that matter. */
export function pathDrawer({ model, holdings }: Problem, key: StreamKey): (kappa: number) => KappaPath {
  const random = new RandomStream(key);
  const years = Int32Array.from(new Set([1, ...holdings.flatMap(({ instrument }) => instrument.years)])).sort();
  const gaps = Float64Array.from(years, (year, at) => year - (years[at - 1] ?? 0));
  const means = gaps.map((gap) => gap * model.drift);
  const sds = gaps.map((gap) => Math.sqrt(gap) * model.volatility);
  const path = new Float64Array(years[years.length - 1] + 1);
  return (start) => {
    let kappa = start;
    for (let at = 0; at < years.length; at++) {
      kappa += means[at] + sds[at] * random.normal();
      path[years[at]] = kappa;
    }
    return path;
  };
}

export interface PathBlock {
  /** κ a year after the horizon. As κ is Markov, a path's likelihood ratio depends on nothing else. */
  readonly nextKappas: Float64Array;
  /** By path and part. */
  readonly payoffs: Float64Array;
}

export function simulateBlock(problem: Problem, plan: Plan, block: number): PathBlock {
  const { holdings, kappas } = problem;
  const [first, end] = blockEnds(plan, block);
  const draw = pathDrawer(problem, [...plan.stream, "nested", block]);
  const nextKappas = new Float64Array(end - first);
  const payoffs = new Float64Array(nextKappas.length * PARTS);
  for (let at = 0; at < nextKappas.length; at++) {
    const path = draw(kappas[scenarioOf(first + at, kappas.length, plan.budget)]);
    nextKappas[at] = path[1];
    for (const { instrument, weight, part } of holdings) payoffs[at * PARTS + part] += weight * instrument.payoff(path);
  }
  return { nextKappas, payoffs };
}
