// Where the floor binds in nearly every scenario, a CTE rests on the few above it, and their noise does not average out.
// Stage two therefore simulates those few again, and any that may belong with them, on many more policies.

import { GROUPS } from "../../hedging/plan.js";
import { LAST_PARTS } from "../../hedging/reserve-parts.js";
import { mean, range } from "../../math/moments.js";
import { selectRows } from "../../math/rows.js";
import type { LossSample, Simulator } from "../../procedures/sample.js";
import { type Ranked, runStageTwo, type StageTwoOutcome, type StageTwoPlan } from "../../procedures/stage-two.js";
import { rankDescending } from "../../risk/tail.js";
import type { Run } from "../run.js";
import { MOST_SAMPLED } from "../spec/schema.js";
import type { StageTwoStore } from "../store/stage-two.js";

/** A scenario within so many of its standard errors below the floor may truly lie above it. */
const REACH = 3;
/** Four groups tell a scenario's noise only roughly, so it counts as at least that of so many of the worst scenarios. */
const POOLED = 20;
/** The second round costs no more than so many scenarios of the first, nor than this share of all scenarios. */
const ALLOWANCE = { scenarios: 256, share: 0.25 };
/** How many times as many policies it may take. Powers of two let the levels share their simulations. */
const FACTORS = [64, 32, 16, 8, 4];

/** The places of the reserves that are above the floor, or within reach of it. */
export function placesNearFloor({ losses, parts }: LossSample): Int32Array {
  const width = (parts?.length ?? 0) / losses.length;
  const [noises, depths] = [LAST_PARTS.noise, LAST_PARTS.floor].map((part) =>
    losses.map((_, at) => parts?.[(at + 1) * width + part] ?? 0),
  );
  const worst = rankDescending(losses.map((loss, at) => loss - depths[at])).subarray(0, POOLED);
  const pooled = Math.sqrt(mean(selectRows(noises, 1, worst).map((noise) => noise ** 2)));
  return range(0, losses.length).filter((at) => depths[at] <= REACH * Math.max(noises[at], pooled));
}

/** The first round chose these places by its noise, so the second round's figures replace its own, and are not mixed with them. */
function replaced(first: LossSample, places: Int32Array, second: LossSample): LossSample {
  const patched = (table: Float64Array, patch: Float64Array = table): Float64Array => {
    const [copy, width] = [table.slice(), table.length / first.losses.length];
    for (const [at, place] of places.entries()) copy.set(patch.subarray(at * width, (at + 1) * width), place * width);
    return copy;
  };
  const { losses, parts, jackknife } = first;
  return {
    losses: patched(losses, second.losses),
    parts: parts && patched(parts, second.parts),
    jackknife: jackknife && {
      ...jackknife,
      leftOutLosses: patched(jackknife.leftOutLosses, second.jackknife?.leftOutLosses),
    },
  };
}

/**
 * `runStageTwo`, with that second round where the task is a reserve's, on a sample of policies and with no budget.
 * Cross-fitting has a second round of its own, which takes all scenarios to have had equal samples.
 */
export async function runWithFloor(
  { pipeline }: Run,
  store: StageTwoStore,
  task: Ranked & { readonly margin: number | "auto"; readonly plan: StageTwoPlan },
  simulate: Simulator,
): Promise<StageTwoOutcome> {
  const { margin, plan, ranking } = task;
  const { policies } = pipeline.stageTwo;
  if (
    !pipeline.reserve ||
    typeof policies !== "number" ||
    policies < GROUPS ||
    margin === "auto" ||
    plan.crossFits ||
    "budget" in plan.effort
  )
    return runStageTwo(task, margin, plan, simulate);
  const allowance = Math.min(ALLOWANCE.scenarios, ALLOWANCE.share * ranking.length);
  let nearFloor: StageTwoOutcome["estimate"]["nearFloor"];
  const outcome = await runStageTwo(task, margin, plan, async (rows, innerPaths, round) => {
    const first = await simulate(rows, innerPaths, round);
    const places = round ? new Int32Array() : placesNearFloor(first);
    const factor = FACTORS.find((own) => own * places.length <= allowance && own * policies <= MOST_SAMPLED);
    if (!factor || places.length === 0 || 2 * places.length > rows.length) return first;
    nearFloor = { scenarios: places.length, policies: factor * policies };
    const again = store.simulator("nested", "stage two", { policies: nearFloor.policies });
    return replaced(first, places, await again(selectRows(rows, 1, places), innerPaths, "near-floor"));
  });
  return { ...outcome, estimate: { ...outcome.estimate, nearFloor } };
}
