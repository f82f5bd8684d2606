// The simulation that each stage does from scratch, known before any of it runs.
import { availableParallelism } from "node:os";
import { pathsIn } from "../../hedging/model.js";
import type { InnerPlan } from "../../hedging/plan.js";
import { defaultAuditSize } from "../../procedures/audit.js";
import { largestAutoCount } from "../../procedures/auto-margin.js";
import { mostRefined } from "../../procedures/cross-fit.js";
import { floorAllowance } from "../../procedures/near-floor.js";
import { pilotOf } from "../../proxies/kinds.js";
import { chosenCount } from "../../risk/tail.js";
import { formatCount } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import type { Run } from "../run.js";
import { levelsOf } from "../spec/pipeline.js";
import { floorPlan, UNHEDGED_STEP, unhedgedEffort } from "./estimate.js";
import { generateStep, stageOnePlan } from "./generate.js";

export const STAGES = ["generate", "train", "estimate", "evaluate"] as const;

export type Stage = "run" | (typeof STAGES)[number];

export interface Simulation {
  readonly step: string;
  readonly scenarios: number;
  /** Null where the scenarios are only projected. */
  readonly plan: InnerPlan | null;
  readonly pathSteps: number;
}

type PlanSize = Pick<InnerPlan, "policies" | "innerPaths" | "isUnhedged">;

/** What the rounds near the VaR and near the floor may add at the most, in scenarios of the first round. */
function secondRounds({ pipeline }: Run, count: number): number {
  if (floorPlan(pipeline)) return floorAllowance(count);
  const { estimator, budget } = pipeline.stageTwo;
  if (estimator !== "cross-fit" || budget !== undefined) return 0;
  return levelsOf(pipeline).reduce((sum, level) => sum + mostRefined(level, count), 0);
}

/** Scenarios × inner paths in stage two's first round. Each further proxy is taken to add half as many scenarios as the first. */
function stageTwoPaths({ pipeline, model }: Run, count: number): [scenarios: number, innerPaths: number][] {
  const { margins, auto, innerPaths, budget, audit = defaultAuditSize(count), estimator, policies } = pipeline.stageTwo;
  const sizes = levelsOf(pipeline).flatMap((level) =>
    margins === "auto"
      ? largestAutoCount(level, auto, count)
      : margins.map((margin) => chosenCount(level, margin, count)),
  );
  const spread = (size: number): number =>
    Math.min(count, Math.round(((size + audit) * (1 + pipeline.proxies.length)) / 2));
  if (budget !== undefined)
    return sizes.map((size) => [spread(size), Math.floor(budget / size / pathsIn(model, { policies, innerPaths: 1 }))]);
  if (innerPaths === undefined) return [];
  return (estimator === "mixture-lr" ? sizes : [Math.max(...sizes)]).map((size) => [spread(size), innerPaths]);
}

function* sizesOf(
  run: Run,
  stage: Stage,
  count: number,
): Generator<[step: string, scenarios: number, size: PlanSize | null]> {
  const { pipeline } = run;
  const { book, proxies, stageTwo, standard, truth } = pipeline;
  if (stage === "generate") {
    const plan = stageOnePlan(pipeline);
    if (book && plan) yield [generateStep(pipeline), count, null];
    yield [generateStep(pipeline), count, plan];
  }
  for (const proxy of stage === "train" ? proxies : []) {
    const pilot = pilotOf(proxy, count);
    if (pilot) yield [`pilot of ${proxy.name}`, pilot.scenarios, { innerPaths: pilot.innerPaths }];
  }
  if (stage === "estimate") {
    const sizes = stageTwoPaths(run, count);
    for (const [scenarios, innerPaths] of sizes)
      yield ["stage two", scenarios + secondRounds(run, count), { policies: stageTwo.policies, innerPaths }];
    const isAlike = stageTwo.estimator !== "mixture-lr" && stageTwo.policies === standard?.policies;
    const [shared = 0] = (isAlike && sizes.find(([, paths]) => paths === standard?.innerPaths)) || [];
    if (standard) yield ["standard procedure", count - shared, standard];
    const unhedged = unhedgedEffort(run);
    if (unhedged) yield [UNHEDGED_STEP, count, unhedged];
  }
  if (stage === "evaluate" && truth.method === "simulation")
    yield ["true losses", count, { ...(book && { policies: "all" }), innerPaths: truth.innerPaths }];
}

export function simulationsOf(run: Run, stage: Stage, count: number): Simulation[] {
  const { model, pipeline } = run;
  return [...sizesOf(run, stage, count)].flatMap(([step, scenarios, size]) => {
    if (!model || scenarios === 0) return [];
    const plan = size && { ...size, sampling: pipeline.sampling, stream: ["forecast"] };
    return { step, scenarios, plan, pathSteps: plan ? scenarios * model.pathSteps(plan) : 0 };
  });
}

/** On one core, from a short trial. */
export async function secondsOf({ model }: Run, { scenarios, plan }: Simulation): Promise<number> {
  return scenarios * ((await model?.secondsPerScenario(plan)) ?? 0);
}

/** Fewer steps than this take hours at the most, and are not worth a trial. */
const MANY_STEPS = 5e11;
const DAY = 86_400;

/** Tells the user at once of a run that would take a day or more. It is no error, as a cluster may be at hand. */
export async function warnIfLong(run: Run, stage: Stage, count: number): Promise<void> {
  const { pool, observer } = run.resources;
  const simulations = STAGES.flatMap((made) =>
    stage === "run" || stage === made ? simulationsOf(run, made, count) : [],
  );
  if (simulations.reduce((sum, { pathSteps }) => sum + pathSteps, 0) < MANY_STEPS) return;
  const cores = Math.min(pool.threads, availableParallelism());
  const days: number[] = [];
  for (const simulation of simulations) days.push((await secondsOf(run, simulation)) / cores / DAY);
  const total = days.reduce((sum, own) => sum + own);
  if (total < 1) return;
  const { step, scenarios, plan } = simulations[days.indexOf(Math.max(...days))];
  const policies =
    plan?.policies === undefined ? "" : `${plan.policies === "all" ? "all" : formatCount(plan.policies)} policies × `;
  observer.note(
    `warning: from scratch, this run takes about ${counted(Math.round(total), "day")} on ${counted(cores, "core")}. The longest step is ${step}: ` +
      `${formatCount(scenarios)} scenarios × ${policies}${counted(plan?.innerPaths ?? 0, "inner path")}. Lower those, or use --queue. --dry-run gives each step's time.`,
  );
}
