// The Taylor and probit-Taylor approximations: the whole budget goes to one anchor scenario, the expected κ.
import { kappaAfter } from "../mortality/lee-carter.js";
import type { MethodValues } from "./estimate.js";
import { blockEnds, type Plan, pathDrawer, pathsOfGroup } from "./paths.js";
import { combine, type Problem, type Values } from "./problem.js";

/** Where each holding's terms and slopes start among a group's sums, and last their count. */
function offsetsOf({ holdings }: Problem): number[] {
  const offsets = [0];
  for (const { instrument } of holdings) offsets.push(offsets[offsets.length - 1] + 2 * instrument.expansion.terms);
  return offsets;
}

/** A block's sums of every holding's terms and slopes, by group. */
export function anchorBlock(problem: Problem, plan: Plan, block: number): Float64Array {
  const expansions = problem.holdings.map(({ instrument }) => instrument.expansion);
  const offsets = offsetsOf(problem);
  const width = offsets[expansions.length];
  const anchor = kappaAfter(problem.model, problem.horizon).mean;
  const draw = pathDrawer(problem, [...plan.stream, "anchor", block]);
  const sums = new Float64Array(plan.groups * width);
  const [first, end] = blockEnds(plan, block);
  for (let number = first; number < end; number++) {
    const path = draw(anchor);
    const start = (number % plan.groups) * width;
    for (let at = 0; at < expansions.length; at++) expansions[at].add(path, sums, start + offsets[at]);
  }
  return sums;
}

/** Values each scenario by its distance from the anchor. */
export class AnchorPaths {
  private readonly offsets: number[];
  private readonly sums: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
  ) {
    this.offsets = offsetsOf(problem);
    this.sums = new Float64Array(plan.groups * this.offsets[problem.holdings.length]);
  }

  add(blockSums: Float64Array): void {
    for (let at = 0; at < blockSums.length; at++) this.sums[at] += blockSums[at];
  }

  private values(leftOut?: number): Values {
    const { problem, plan, offsets } = this;
    const width = this.sums.length / plan.groups;
    const paths = plan.budget - (leftOut === undefined ? 0 : pathsOfGroup(leftOut, plan));
    const totals = new Float64Array(width);
    this.sums.forEach((sum, at) => {
      if (Math.floor(at / width) !== leftOut) totals[at % width] += sum;
    });
    const means = totals.map((total) => total / paths);
    const anchor = kappaAfter(problem.model, problem.horizon).mean;
    return combine(problem, ({ instrument }, at) => {
      const valueAt = instrument.expansion.fit(means.subarray(offsets[at], offsets[at + 1]));
      return problem.kappas.map((kappa) => valueAt(kappa - anchor));
    });
  }

  estimates(): { taylor: MethodValues } {
    return { taylor: { values: (leftOut) => this.values(leftOut), effectiveSampleSizes: null } };
  }
}
