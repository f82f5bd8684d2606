// Standard and green nested simulation. Both take the same paths, and differ in the weights that they give them.
import { MixturePool } from "../math/mixture.js";
import type { MethodValues } from "./estimate.js";
import { JOB_PATHS, type PathBlock, type Plan, pathsOfGroup, pathsOfScenario, scenarioOf } from "./paths.js";
import { HELD, OWED, PARTS, type Problem, type Values } from "./problem.js";

/** Sums are kept by scenario, group and channel. The channels are Σ w × each part of the payoff, and then Σ w. */
const WEIGHT = PARTS;
const CHANNELS = PARTS + 1;
/** Binning then moves a value by about a ten-thousandth of itself or, once it is self-normalised, of its spread. */
const NODES_PER_SD = 32;

/** Each scenario's sums without one group, over `divisor` or else over the sum of the weights. */
function weightedValues(sums: Float64Array, groups: number, leftOut?: number, divisor?: number): Values {
  const net = new Float64Array(sums.length / (groups * CHANNELS));
  const unhedged = new Float64Array(net.length);
  for (let scenario = 0; scenario < net.length; scenario++) {
    let [owed, held, weight] = [0, 0, 0];
    for (let group = 0, at = scenario * groups * CHANNELS; group < groups; group++, at += CHANNELS) {
      if (group === leftOut) continue;
      owed += sums[at + OWED];
      held += sums[at + HELD];
      weight += sums[at + WEIGHT];
    }
    net[scenario] = (owed - held) / (divisor ?? weight);
    unhedged[scenario] = owed / (divisor ?? weight);
  }
  return { net, unhedged };
}

/** Values each scenario by its own paths alone. */
export class OwnPaths {
  private readonly sums: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
  ) {
    this.sums = new Float64Array(problem.scenarios * plan.groups * CHANNELS);
  }

  add(block: number, { nextKappas, payoffs }: PathBlock): void {
    const { sums, plan, problem } = this;
    for (let at = 0, path = block * JOB_PATHS; at < nextKappas.length; at++, path++) {
      const cell = (scenarioOf(path, problem.scenarios, plan.budget) * plan.groups + (path % plan.groups)) * CHANNELS;
      sums[cell + OWED] += payoffs[at * PARTS + OWED];
      sums[cell + HELD] += payoffs[at * PARTS + HELD];
      sums[cell + WEIGHT]++;
    }
  }

  estimates(): { standard: MethodValues } {
    const { sums, plan, problem } = this;
    const { groups } = plan;
    const counts = problem.kappas.map((_, at) => pathsOfScenario(at, problem.scenarios, plan.budget));
    const whole = weightedValues(sums, groups);
    // The jackknife multiplies squared moves by 1 − 1/groups. A scenario whose n paths fill only n groups needs 1 − 1/n.
    const rescaled = (others: Float64Array, all: Float64Array): Float64Array =>
      others.map((value, at) =>
        counts[at] < groups ? all[at] + (value - all[at]) * Math.sqrt((1 - 1 / counts[at]) / (1 - 1 / groups)) : value,
      );
    const values = (leftOut?: number): Values => {
      if (leftOut === undefined) return whole;
      const { net, unhedged } = weightedValues(sums, groups, leftOut);
      return { net: rescaled(net, whole.net), unhedged: rescaled(unhedged, whole.unhedged) };
    };
    return { standard: { values, effectiveSampleSizes: counts } };
  }
}

/** Values each scenario by the paths of all of them, weighted by the mixture likelihood ratio. */
export class PooledPaths {
  private readonly pool: MixturePool;

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
  ) {
    const { model, kappas } = problem;
    const step = { means: [model.drift], sds: [model.volatility], transition: [[1]] };
    this.pool = new MixturePool(step, kappas[0], kappas[kappas.length - 1], plan.groups * CHANNELS, NODES_PER_SD);
  }

  add(block: number, { nextKappas, payoffs }: PathBlock): void {
    const amounts = new Float64Array(CHANNELS).fill(1);
    for (let at = 0, path = block * JOB_PATHS; at < nextKappas.length; at++, path++) {
      amounts[OWED] = payoffs[at * PARTS + OWED];
      amounts[HELD] = payoffs[at * PARTS + HELD];
      this.pool.add(nextKappas[at], 0, (path % this.plan.groups) * CHANNELS, amounts);
    }
  }

  estimates(): { green: MethodValues; "self-normalized": MethodValues } {
    const { plan } = this;
    const { kappas, scenarios } = this.problem;
    const width = plan.groups * CHANNELS;
    const sources = Array.from(kappas, (position, at) => ({
      position,
      chance: 0,
      samples: pathsOfScenario(at, scenarios, plan.budget),
    }));
    const weightChannels = Array.from({ length: plan.groups }, (_, group) => group * CHANNELS + WEIGHT);
    const sums = new Float64Array(scenarios * width);
    const effectiveSampleSizes = new Float64Array(scenarios);
    this.pool.reweight(sources, weightChannels, (scenario, totals) => {
      for (let channel = 0; channel < width; channel++) sums[scenario * width + channel] = totals[channel];
      const weight = weightChannels.reduce((sum, channel) => sum + totals[channel], 0);
      effectiveSampleSizes[scenario] = weight ** 2 / totals[width];
    });
    const shareKept = (leftOut?: number): number =>
      leftOut === undefined ? 1 : 1 - pathsOfGroup(leftOut, plan) / plan.budget;
    return {
      green: {
        values: (leftOut) => weightedValues(sums, plan.groups, leftOut, shareKept(leftOut)),
        effectiveSampleSizes,
      },
      "self-normalized": { values: (leftOut) => weightedValues(sums, plan.groups, leftOut), effectiveSampleSizes },
    };
  }
}
