// The work in one scenario of a book, and a short trial of it on this thread.

import { bestSeconds } from "../../compute/trial.js";
import { valueJob } from "../../contracts/book/value-job.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { makeBookMarket } from "../../markets/book-market.js";
import { mean } from "../../math/moments.js";
import type { InnerPlan } from "../plan.js";
import { ledgersJob } from "./jobs.js";
import { PILOT_POLICIES, pilotScenarios, valuePaths } from "./pilot.js";
import { type Design, drawPolicies, gatherMembers, groupingOf, sampleRows } from "./sampling.js";
import { outlasts, type Setup } from "./setup.js";
import { type Route, routeOf, unhedgedRoute } from "./simulation.js";

const TRIAL_POLICIES = 64;

/** The months that a plan's inner paths would step through, from every hedge date and from the horizon. */
export function pathSteps(hedged: Setup, design: Design, plan: InnerPlan): number {
  const { setup, grouping, method } = routeOf(hedged, design, plan);
  const { months, hedge } = setup;
  const steps = Array.from(sampleRows(design, 1000, 0.5).rows, (row) => {
    const { end } = design.policies[row];
    const dates = hedge.instruments.length > 0 ? Math.ceil(Math.min(end, months) / hedge.everyMonths) : 0;
    const fromDates = dates * (end - ((dates - 1) * hedge.everyMonths) / 2);
    return plan.innerPaths * fromDates + BLOCK_PATHS * method.horizonBlocks * Math.max(0, end - months);
  });
  return Math.round(grouping.count * mean(steps));
}

function trialSeconds({ setup, design, method, grouping }: Route, rows: number): number {
  // Only the time matters, so a market with no means will do.
  const scenarios = makeBookMarket(setup.market).draw({ months: setup.months, seed: 0, first: 0, count: rows });
  const blocks = Math.ceil(method.innerPaths / BLOCK_PATHS);
  const count = Math.min(grouping.count, method.sampling === "shared" ? TRIAL_POLICIES : 4);
  const tried = Math.min(blocks, Math.floor(TRIAL_POLICIES / count), method.sampling === "shared" ? 8 : 1);
  const small = groupingOf(design.policies.length, count, tried * BLOCK_PATHS);
  const drawn = Array.from({ length: rows }, () => drawPolicies(design, small, () => 0.5));
  const input = {
    ...{ setup, scenarios, numbers: new Int32Array(rows), ...gatherMembers(design, drawn) },
    method: { ...method, innerPaths: tried * BLOCK_PATHS, horizonBlocks: (method.horizonBlocks * tried) / blocks },
  };
  const best = bestSeconds(() => ledgersJob.run(input)) / rows;
  const hasPaths = setup.hedge.instruments.length > 0 || design.policies.some((policy) => outlasts(policy, setup));
  return (best * grouping.count * (hasPaths ? blocks / tried : 1)) / count;
}

/** With no plan, it is the time of the dataset's unhedged loss. */
export function secondsPerScenario(setup: Setup, design: Design, plan: InnerPlan | null): number {
  return plan ? trialSeconds(routeOf(setup, design, plan), 1) : trialSeconds(unhedgedRoute(setup, design), 8);
}

/** The time of the policies' values today, and of the pilot. */
export function pilotSeconds(setup: Setup, design: Design): number {
  const policies = Array.from(sampleRows(design, TRIAL_POLICIES, 0.5).rows, (row) => design.policies[row]);
  const { market, basis } = setup;
  const trial = { market, basis, policies, groups: policies.map(() => 0), batchSize: TRIAL_POLICIES, stream: [] };
  const valuing = bestSeconds(() =>
    valueJob.run({ ...trial, paths: valuePaths(design), greeks: false, isRough: true }),
  );
  const plan = { policies: PILOT_POLICIES, innerPaths: BLOCK_PATHS, sampling: "shared", stream: [] } as const;
  return (
    (valuing * design.policies.length) / TRIAL_POLICIES +
    pilotScenarios(setup) * secondsPerScenario(setup, design, plan)
  );
}
