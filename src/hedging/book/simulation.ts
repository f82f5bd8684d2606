// A book's simulation over many scenarios, spread across the workers.
import { inBatches, type Workers } from "../../compute/batches.js";
import { HopelessError } from "../../input/error.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { makeBookMarket } from "../../markets/book-market.js";
import { type Scenarios, selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import { RandomStream } from "../../math/random.js";
import type { DatasetBatch, InnerRequest, ScenarioOrigin } from "../model.js";
import { FEW_POLICIES, GROUPS, type InnerPlan, type SimulatedLosses } from "../plan.js";
import { EXAMPLE_WIDTH, EXAMPLES } from "./examples.js";
import { BATCH_ROWS, drawJob, ledgersJob, lossesJob } from "./jobs.js";
import { ledgerLayout } from "./ledger.js";
import { HORIZON_BLOCKS, type Ledgers, type Method } from "./nested.js";
import { Outer } from "./outer.js";
import { type Design, drawPolicies, type Grouping, gatherMembers, groupingOf, sliceDraws } from "./sampling.js";
import { emptyOutcomes, type Outcomes, partCount, settleGroups } from "./settle.js";
import { type Draws, MOST_MEMBERS, outlasts, type Setup, withoutHedge } from "./setup.js";

/** The sample behind the unhedged losses of a larger book than FEW_POLICIES. */
const UNHEDGED_POLICIES = 64;
/** With no hedge, the loss is so spread out that a horizon needs few paths: so many blocks for all the policies. */
const UNHEDGED_BLOCKS = 64;
/** Up to so many rows, inner paths that the groups share take every month's deaths and fees. */
const EXACT_POLICIES = 20;
/** Blocks of paths of hedged policies in a job, which keep it to about a second. */
const JOB_BLOCKS = 2048;
/** Each job has its policies to send and compile, so small runs are cut less finely than a contract's. */
const FEWEST_BATCHES = 16;
/** Beside such a block, what a projection costs, a block at a horizon, and one on fresh draws at every date. */
const COSTS = { projection: 1 / 32, horizon: 1 / 8, independent: 32 };

/** A plan, as the jobs carry it out. */
export interface Route {
  readonly setup: Setup;
  readonly design: Design;
  readonly grouping: Grouping;
  readonly method: Method;
  /** The most draws in a job. */
  readonly capacity: number;
}

export function routeOf(hedged: Setup, design: Design, plan: InnerPlan, keepsExamples = false): Route {
  const { innerPaths, sampling, stream, policies = "all", isUnhedged } = plan;
  const setup = isUnhedged ? withoutHedge(hedged) : hedged;
  const grouping = groupingOf(design.policies.length, policies, innerPaths);
  const blocks = Math.ceil(innerPaths / BLOCK_PATHS);
  const horizonBlocks = blocks * (isUnhedged ? UNHEDGED_BLOCKS / grouping.count : HORIZON_BLOCKS);
  const hasHorizon = design.policies.some((policy) => outlasts(policy, setup));
  const hedging = setup.hedge.instruments.length > 0 ? blocks * (sampling === "shared" ? 1 : COSTS.independent) : 0;
  const cost = COSTS.projection + hedging + (hasHorizon ? horizonBlocks * COSTS.horizon : 0);
  // A block's paths share their months, so groups that split the paths would not show that noise. A small book can do without it.
  const isRough = grouping.draws !== null || design.policies.length > EXACT_POLICIES;
  const capacity = Math.max(1, Math.floor(JOB_BLOCKS / cost));
  return {
    setup,
    design,
    grouping,
    capacity,
    method: { innerPaths, sampling, stream, horizonBlocks, isRough, keepsExamples },
  };
}

/** The dataset's unhedged loss. */
export function unhedgedRoute(setup: Setup, design: Design, seed: string | number = 0): Route {
  const policies = design.policies.length <= FEW_POLICIES ? "all" : UNHEDGED_POLICIES;
  const plan = {
    policies,
    innerPaths: BLOCK_PATHS,
    sampling: "shared",
    stream: [seed, "projection"],
    isUnhedged: true,
  } as const;
  // A batch's size is stage one's, so a job must take whatever that is.
  return { ...routeOf(setup, design, plan), capacity: Number.POSITIVE_INFINITY };
}

function drawsFor({ design, grouping, method }: Route, number: number): Draws {
  const stream = new RandomStream([...method.stream, number, "policies"]);
  return drawPolicies(design, grouping, () => stream.uniform());
}

/** How many scenarios one job takes. */
function mostRows({ capacity, grouping: { count }, design }: Route): number {
  const byMembers = Math.max(count, design.policies.length) <= MOST_MEMBERS ? BATCH_ROWS : MOST_MEMBERS / count;
  return Math.max(1, Math.floor(Math.min(BATCH_ROWS, byMembers, capacity / count)));
}

/** One scenario's ledgers, from as many jobs as its draws need. */
async function ledgersInParts(
  { executor }: Workers,
  route: Route,
  scenarios: Scenarios,
  number: number,
  all: Draws,
): Promise<Ledgers> {
  const { setup, design, method } = route;
  const sums = {
    ledgers: new Float64Array(GROUPS * ledgerLayout(setup).size),
    examples: new Float32Array(method.keepsExamples ? EXAMPLES * EXAMPLE_WIDTH : 0),
  };
  await inBatches(
    { executor: { slots: 2 }, onProgress: () => {} },
    all.count,
    { most: Math.min(route.capacity, MOST_MEMBERS), fewestBatches: 1 },
    (first, end) => {
      const part = gatherMembers(design, [sliceDraws(all, first, end)]);
      return executor.run(ledgersJob, { setup, scenarios, numbers: Int32Array.of(number), method, ...part });
    },
    ([part]) => {
      for (const table of ["ledgers", "examples"] as const)
        for (let at = 0; at < sums[table].length; at++) sums[table][at] += part[table][at];
    },
  );
  return sums;
}

type Batch = Outcomes & { readonly examples: Float32Array };

/** A scenario whose draws do not fit in one job comes alone. */
async function runBatch(
  workers: Workers,
  route: Route,
  scenarios: Scenarios,
  numbers: Int32Array,
  drawn: Draws[],
): Promise<Batch> {
  const { setup, design, grouping, method, capacity } = route;
  const shared = { centres: design.centreFlows, sizes: [...grouping.sizes] };
  let batch: Batch;
  if (grouping.count <= Math.min(capacity, MOST_MEMBERS)) {
    batch = await workers.executor.run(lossesJob, {
      setup,
      scenarios,
      numbers,
      method,
      ...shared,
      ...gatherMembers(design, drawn),
    });
  } else {
    const { ledgers, examples } = await ledgersInParts(workers, route, scenarios, numbers[0], drawn[0]);
    batch = { ...emptyOutcomes(setup, 1), examples };
    settleGroups(
      new Outer(setup, makeBookMarket(setup.market), scenarios),
      ledgers,
      shared.centres,
      shared.sizes,
      batch,
      0,
      method.keepsExamples,
    );
  }
  if (batch.losses.every(Number.isFinite)) return batch;
  throw new HopelessError(
    "an account grows beyond the range of the arithmetic in some scenario. Check that the market's rates, means and volatilities are fractions, in their keys' units.",
  );
}

/** Nested simulation of the requested rows, in their order. */
export async function simulateRows(
  workers: Workers,
  route: Route,
  { scenarios, rows }: InnerRequest,
): Promise<SimulatedLosses> {
  const outcomes = emptyOutcomes(route.setup, rows.length);
  await inBatches(
    workers,
    rows.length,
    { most: mostRows(route), fewestBatches: FEWEST_BATCHES },
    (first, end) => {
      const numbers = rows.slice(first, end);
      const drawn = Array.from(numbers, (number) => drawsFor(route, number));
      return runBatch(workers, route, selectScenarios(scenarios, numbers), numbers, drawn);
    },
    (batch, first) => {
      outcomes.losses.set(batch.losses, first);
      outcomes.unhedgedLosses.set(batch.unhedgedLosses, first);
      outcomes.leftOutLosses.set(batch.leftOutLosses, first * GROUPS);
      outcomes.parts.set(batch.parts, first * partCount(route.setup));
    },
  );
  return outcomes;
}

/** Hands `take` the dataset batch by batch, in order. It runs stage one if it has a route for that. */
export function generateBatches(
  workers: Workers,
  origin: ScenarioOrigin,
  bare: Route,
  stageOne: Route | null,
  take: (batch: DatasetBatch, first: number) => void,
): Promise<void> {
  const { market, months } = bare.setup;
  async function start(first: number, end: number): Promise<DatasetBatch> {
    const numbers = range(first, end);
    const scenarios =
      "seed" in origin
        ? await workers.executor.run(drawJob, { market, months, seed: origin.seed, first, count: end - first })
        : selectScenarios(origin, numbers);
    // A batch shares the sample of its unhedged losses, whose schedules cost as much as their projection.
    const sample = new Array<Draws>(end - first).fill(drawsFor(bare, first));
    const [unhedged, labels] = await Promise.all([
      runBatch(workers, bare, scenarios, numbers, sample),
      stageOne &&
        runBatch(
          workers,
          stageOne,
          scenarios,
          numbers,
          Array.from(numbers, (number) => drawsFor(stageOne, number)),
        ),
    ]);
    return {
      scenarios,
      unhedgedLosses: unhedged.losses,
      losses: labels?.losses ?? null,
      deltas: labels?.examples ?? null,
    };
  }
  return inBatches(
    workers,
    origin.count,
    { most: stageOne ? mostRows(stageOne) : BATCH_ROWS, fewestBatches: FEWEST_BATCHES },
    start,
    take,
  );
}

/** What the hedge holds at each of its dates in one scenario, by instrument. */
export async function positionsIn(
  workers: Workers,
  route: Route,
  scenario: Scenarios,
  number: number,
): Promise<Float64Array[]> {
  const { ledgers } = await ledgersInParts(workers, route, scenario, number, drawsFor(route, number));
  const { size, positionsAt, dates, instruments } = ledgerLayout(route.setup);
  const { sizes } = route.grouping;
  const whole = sizes.reduce((sum, own) => sum + own);
  return route.setup.hedge.instruments.map((_, at) =>
    new Float64Array(dates).map((_, date) =>
      sizes.reduce(
        (sum, own, group) => sum + (own / whole) * ledgers[group * size + positionsAt + date * instruments + at],
        0,
      ),
    ),
  );
}
