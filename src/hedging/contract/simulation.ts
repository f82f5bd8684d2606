// Simulation over many scenarios, spread across the workers.

import { inBatches, type Workers } from "../../compute/batches.js";
import { HopelessError } from "../../input/error.js";
import { type ScenarioSource, type Scenarios, selectScenarios } from "../../markets/scenarios.js";
import { range } from "../../math/moments.js";
import { formatCount } from "../../text/format.js";
import type { DatasetBatch, InnerRequest, ScenarioOrigin } from "../model.js";
import { GROUPS, type InnerPlan, type PooledLosses, type SimulatedLosses } from "../plan.js";
import { HIGHEST_MONEYNESS } from "./grid-axis.js";
import { BATCH_ROWS, exactJob, generateJob, projectJob, sampleJob, simulateJob } from "./jobs.js";
import { type ModelSettings, makeModel, pathSteps } from "./model.js";
import { PARTS } from "./nested.js";
import { LossPool } from "./pooled-losses.js";

/** Keeps a batch between a third of a second and a few. Fresh draws and GARCH cost several times as much a step. */
const BATCH_PATH_STEPS = { banked: 3e9, other: 5e8 };
const BATCH_SAMPLES = 1e6;

function batchRows(model: ModelSettings, plan: InnerPlan | null): number {
  const isBanked = plan?.sampling === "shared" && makeModel(model).market.lognormal !== null;
  const steps = BATCH_PATH_STEPS[isBanked ? "banked" : "other"];
  return Math.min(BATCH_ROWS, steps / pathSteps(model.contract.months, plan?.innerPaths ?? 0));
}

function requireFinite(losses: Float64Array): void {
  if (losses.every(Number.isFinite)) return;
  throw new HopelessError(
    "the index grows or falls beyond the range of the arithmetic in some scenario. " +
      "Check that the market's rates, means and volatilities are per month, and are fractions.",
  );
}

/** Hands `take` the dataset batch by batch, in order. The scenarios are given, or drawn from a seed. */
export function generateBatches(
  workers: Workers,
  model: ModelSettings,
  source: ScenarioOrigin,
  plan: InnerPlan | null,
  take: (batch: DatasetBatch, first: number) => void,
): Promise<void> {
  async function start(first: number, end: number): Promise<DatasetBatch> {
    const own =
      "seed" in source ? { seed: source.seed, count: end - first } : selectScenarios(source, range(first, end));
    const { drawn, ...batch } = await workers.executor.run(plan ? generateJob : projectJob, {
      model,
      first,
      source: own,
      plan,
    });
    requireFinite(batch.losses ?? batch.unhedgedLosses);
    return { ...batch, scenarios: drawn ?? (own as Scenarios) };
  }
  return inBatches(workers, source.count, { most: batchRows(model, plan) }, start, take);
}

type ContractRequest = InnerRequest & { readonly model: ModelSettings };

function innerBatch(
  { model, scenarios, rows, plan }: ContractRequest,
  first: number,
  end: number,
): Parameters<typeof simulateJob.run>[0] {
  const numbers = rows.slice(first, end);
  return { model, plan, numbers, scenarios: selectScenarios(scenarios, numbers) };
}

/** Nested simulation of the requested rows, in their order. */
export async function simulateRows(workers: Workers, request: ContractRequest): Promise<SimulatedLosses> {
  const count = request.rows.length;
  const losses = new Float64Array(count);
  const leftOutLosses = new Float64Array(count * GROUPS);
  const parts = makeModel(request.model).hedge.cost > 0 ? new Float64Array(count * PARTS) : undefined;
  await inBatches(
    workers,
    count,
    { most: batchRows(request.model, request.plan) },
    (first, end) => workers.executor.run(simulateJob, innerBatch(request, first, end)),
    (batch, first) => {
      requireFinite(batch.losses);
      losses.set(batch.losses, first);
      leftOutLosses.set(batch.leftOutLosses, first * GROUPS);
      parts?.set(batch.parts ?? [], first * PARTS);
    },
  );
  return { losses, leftOutLosses, parts };
}

/** The requested rows' losses when they pool their inner paths by the mixture likelihood ratio. */
export async function simulatePooled(workers: Workers, request: ContractRequest): Promise<PooledLosses> {
  const { model, scenarios, rows, plan } = request;
  const pool = new LossPool(makeModel(model), scenarios, rows, plan.innerPaths);
  await inBatches(
    workers,
    rows.length,
    { most: Math.min(batchRows(model, plan), BATCH_SAMPLES / (plan.innerPaths * scenarios.months)) },
    (first, end) => workers.executor.run(sampleJob, innerBatch(request, first, end)),
    (samples, first) => pool.add(first, samples),
  );
  const pooled = await pool.losses();
  requireFinite(pooled.losses);
  return pooled;
}

/** Each scenario's loss under the grid's exact hedge. */
export async function exactLosses(
  workers: Workers,
  model: ModelSettings,
  scenarios: ScenarioSource,
): Promise<Float64Array> {
  const losses = new Float64Array(scenarios.count);
  await inBatches(
    workers,
    scenarios.count,
    { most: BATCH_ROWS },
    (first, end) => workers.executor.run(exactJob, { model, scenarios: selectScenarios(scenarios, range(first, end)) }),
    (batch, first) => {
      const beyond = batch.findIndex(Number.isNaN);
      if (beyond >= 0)
        throw new HopelessError(
          `the grid's range is too small for true losses: in scenario ${first + beyond}, the fund passes ${formatCount(HIGHEST_MONEYNESS)} times the guarantee. ` +
            "Check that the market's volatility is per month, or set truth.method to none.",
        );
      losses.set(batch, first);
    },
  );
  requireFinite(losses);
  return losses;
}
