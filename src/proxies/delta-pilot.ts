// The delta proxy with no stage one. A scenario gives it a label at every date, so a few of them are enough.
import type { z } from "zod";
import { MAX_INNER_PATHS } from "../hedging/plan.js";
import { whole } from "../input/fields.js";
import { selectScenarios } from "../markets/scenarios.js";
import { range } from "../math/moments.js";
import { thinned } from "../math/rows.js";
import { contractDelta, fitDeltas, predictByDeltas } from "./contract-delta.js";
import { type ProxyContext, partOf, type RankerKind } from "./proxy.js";

const keys = {
  ...contractDelta.keys,
  scenarios: whole(10, 100_000).default(6000).describe("How many of the scenarios it simulates, to learn from."),
  innerPaths: whole(1, MAX_INNER_PATHS).default(16).describe("For each of those, at each date."),
};

type Settings = z.output<z.ZodObject<typeof keys>> & Parameters<typeof fitDeltas>[0];

function pilotOf(settings: unknown, total: number): { scenarios: number; innerPaths: number } {
  const { scenarios, innerPaths } = settings as Settings;
  return { scenarios: Math.min(scenarios, total), innerPaths };
}

export const deltaPilot: RankerKind = {
  keys,
  usesStageOne: false,
  pilotOf,
  obstacle: (model) =>
    model && "contract" in model.settings ? null : "it simulates the deltas of one contract. Try the proxy delta",

  async rank({ scenarios, model, settings }, context) {
    if (!model) throw new Error("delta-pilot needs a contract");
    const { scenarios: count, innerPaths } = pilotOf(settings, scenarios.count);
    const pilot = selectScenarios(scenarios, thinned(range(0, scenarios.count), count));
    const part = (third: number): ProxyContext => partOf(context, third / 3, (third + 1) / 3);
    const deltas = new Float32Array(count * scenarios.months);
    const plan = { innerPaths, sampling: "shared" as const, stream: [context.seed, "pilot"] };
    await model.generate(part(0), pilot, plan, (batch, first) =>
      deltas.set(batch.deltas ?? [], first * scenarios.months),
    );
    const fitted = await fitDeltas(
      settings as Settings,
      { model, scenarios: pilot, deltas, rows: range(0, count) },
      part(1),
    );
    return { losses: await predictByDeltas(fitted, scenarios, part(2), { mayRound: true }) };
  },
};
