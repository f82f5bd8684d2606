// Where the floor binds in nearly every scenario, a CTE rests on the few above it, and their noise does not average out.
// Stage two therefore simulates those few again, and any that may belong with them, on many more policies.

import { LAST_PARTS } from "../hedging/reserve-parts.js";
import { mean, range } from "../math/moments.js";
import { selectRows } from "../math/rows.js";
import { rankDescending } from "../risk/tail.js";
import type { LossSample } from "./sample.js";

export interface FloorPlan {
  /** In each scenario of the first round, and at the most in the second. */
  readonly policies: number;
  readonly mostPolicies: number;
}

/** The scenarios that were simulated again, and the policies in each. */
export interface NearFloor {
  readonly scenarios: number;
  readonly policies: number;
}

/** A scenario within so many of its standard errors below the floor may truly lie above it. */
const REACH = 3;
/** Four groups tell a scenario's noise only roughly, so it counts as at least that of so many of the worst scenarios. */
const POOLED = 20;
/** How many times as many policies it may take. Powers of two let the levels share their simulations. */
const FACTORS = [64, 32, 16, 8, 4];

/** The second round costs no more than so many scenarios of the first, out of `total`. */
export function floorAllowance(total: number): number {
  return Math.min(256, Math.floor(total / 4));
}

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

/** The sample after the second round. There is none where too many are near the floor, as their noise then averages out. */
export async function resampleNearFloor(
  first: LossSample,
  { policies, mostPolicies }: FloorPlan,
  total: number,
  simulateAgain: (places: Int32Array, policies: number) => Promise<LossSample>,
): Promise<{ sample: LossSample; nearFloor?: NearFloor }> {
  const places = placesNearFloor(first);
  const factor = FACTORS.find((own) => own * places.length <= floorAllowance(total) && own * policies <= mostPolicies);
  if (!factor || places.length === 0 || 2 * places.length > first.losses.length) return { sample: first };
  const nearFloor = { scenarios: places.length, policies: factor * policies };
  return { sample: replaced(first, places, await simulateAgain(places, nearFloor.policies)), nearFloor };
}
