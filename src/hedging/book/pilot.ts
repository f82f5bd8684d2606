// Each policy's centre, and its chance of being drawn: from its value today, and a pilot of a few policies' losses.

import { inBatches, type Workers } from "../../compute/batches.js";
import { FIGURE } from "../../contracts/book/value-job.js";
import { valueToday } from "../../contracts/book/value-today.js";
import { BLOCK_PATHS } from "../../kernels/inner.js";
import { type Scenarios, selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import { RandomStream } from "../../math/random.js";
import { FEW_POLICIES } from "../plan.js";
import { ledgersJob } from "./jobs.js";
import { FLOWS, ledgerLayout } from "./ledger.js";
import { HORIZON_BLOCKS, type Ledgers } from "./nested.js";
import { type Design, designOf, type Roll, sampleRows, sizeOf } from "./sampling.js";
import type { Setup } from "./setup.js";

/** The pilot draws so many policies in each of the first scenarios. */
export const PILOT_POLICIES = 16;
const JOB_SCENARIOS = 8;

/** About 128 draws for each product. */
export function pilotScenarios({ products }: Setup): number {
  return JOB_SCENARIOS * Math.min(products, 16);
}

/** Even on the fewer paths, a centre's error is small beside the noise of a draw. */
export function valuePaths({ policies }: Roll): number {
  return policies.length > 10_000 ? 256 : 1024;
}

/** A policy's scale is the standard deviation of its risk-neutral cash flows, and this share of its size. */
const LEAST_RISK = 0.02;
/** A product's figures lean towards the whole book's, as if by so many draws. */
const PRIOR_DRAWS = 20;

/** Each row's value today, and its scale. A reserve counts the whole of `fee`, so its values do too. */
async function valuesOf(workers: Workers, setup: Setup, roll: Roll): Promise<[Float64Array, Float64Array]> {
  const { byRow } = await valueToday(workers, {
    market: setup.market,
    basis: setup.basis,
    rows: roll.policies.map((policy, row) => ({
      product: roll.productNames[roll.products[row]],
      policy: setup.reserve ? { ...policy, riderFee: policy.fee } : policy,
    })),
    ...{ stream: ["centres"], paths: valuePaths(roll), greeks: false, isRough: true },
  });
  const [values, scales] = [new Float64Array(roll.policies.length), new Float64Array(roll.policies.length)];
  roll.policies.forEach((policy, row) => {
    const { value, standardError } = byRow(row)(FIGURE.net);
    values[row] = value;
    scales[row] = standardError * Math.sqrt(valuePaths(roll)) + LEAST_RISK * sizeOf(policy);
  });
  return [values, scales];
}

/** Calls `hear` with a row, and its loss less its centre, for each of the pilot's draws. */
function runPilot(
  workers: Workers,
  wanted: Setup,
  design: Design,
  sample: Scenarios,
  hear: (row: number, surplus: number) => void,
): Promise<void> {
  // Each draw goes as a product of its own, which keeps its loss apart.
  const setup = { ...wanted, products: PILOT_POLICIES };
  const { width, positionsAt } = ledgerLayout(setup);
  const method = {
    innerPaths: BLOCK_PATHS,
    sampling: "shared",
    stream: ["pilot"],
    horizonBlocks: HORIZON_BLOCKS,
    isRough: true,
    keepsExamples: false,
  } as const;
  async function start(first: number, end: number): Promise<[Int32Array, Ledgers[]]> {
    const numbers = range(first, end);
    const lots = new RandomStream(["pilot", first]);
    const rows = Int32Array.from(
      [...numbers].flatMap(() => [...sampleRows(design, PILOT_POLICIES, lots.uniform()).rows]),
    );
    const found = await workers.executor.run(ledgersJob, {
      ...{ setup, method, numbers },
      scenarios: selectScenarios(
        sample,
        numbers.map((number) => number % sample.count),
      ),
      members: {
        policies: Array.from(rows, (row) => design.policies[row]),
        products: rows.map((_, at) => at % PILOT_POLICIES),
        centres: Float64Array.from(rows, (row) => design.centres[row]),
      },
      draws: Array.from(numbers, (_, at) => ({
        members: range(at * PILOT_POLICIES, (at + 1) * PILOT_POLICIES),
        ...{ weights: new Float64Array(PILOT_POLICIES).fill(1), groups: new Uint8Array(PILOT_POLICIES) },
        ...{ first: 0, count: PILOT_POLICIES },
      })),
    });
    return [rows, found];
  }
  return inBatches(
    workers,
    pilotScenarios(wanted),
    { most: JOB_SCENARIOS, fewestBatches: 1 },
    start,
    ([rows, found]) => {
      rows.forEach((row, draw) => {
        const { ledgers } = found[Math.floor(draw / PILOT_POLICIES)];
        let surplus = 0;
        for (let at = FLOWS + (draw % PILOT_POLICIES); at < positionsAt; at += width) surplus += ledgers[at];
        hear(row, surplus);
      });
    },
  );
}

/** What a pilot finds of each row. */
export interface Pilot {
  readonly centres: Float64Array;
  readonly spreads: Float64Array;
}

/** It depends on the book and the scenarios alone, and not on the seed. */
export async function pilotBook(workers: Workers, setup: Setup, roll: Roll, sample: Scenarios): Promise<Pilot> {
  const quiet = { executor: workers.executor, onProgress: () => {} };
  const [values, scales] = await valuesOf(workers, setup, roll);
  // By product, and last for the book: the draws, and the sums of their scaled surpluses and of the squares.
  const sums = Array.from({ length: setup.products + 1 }, () => ({ count: 0, sum: 0, squares: 0 }));
  const whole = sums[setup.products];
  await runPilot(quiet, setup, designOf(setup, roll, values, scales), sample, (row, surplus) => {
    const scaled = scales[row] > 0 ? surplus / scales[row] : 0;
    for (const tally of [sums[roll.products[row]], whole]) {
      tally.count++;
      tally.sum += scaled;
      tally.squares += scaled ** 2;
    }
  });
  const fits = sums.map(({ count, sum, squares }) => {
    const lean = PRIOR_DRAWS / whole.count;
    const mean = (sum + lean * whole.sum) / (count + PRIOR_DRAWS);
    return { mean, sd: Math.sqrt(Math.max(0, (squares + lean * whole.squares) / (count + PRIOR_DRAWS) - mean ** 2)) };
  });
  const centres = values.map((value, row) => value + fits[roll.products[row]].mean * scales[row]);
  // A policy's time grows as the square of its term. Drawing long ones a little less often saves more time than it adds noise.
  const thrift = (row: number): number =>
    roll.policies.length > FEW_POLICIES ? Math.sqrt(roll.policies[row].end + 12) : 1;
  return { centres, spreads: scales.map((scale, row) => (scale * fits[roll.products[row]].sd) / thrift(row)) };
}
