import { type ModelOutline, offered } from "../hedging/model.js";
import { range } from "../math/moments.js";
import type { RankerKind } from "./proxy.js";

export function mixtureObstacle(model: ModelOutline | null): string | null {
  return model ? model.pooled.obstacle : "it reweights tailnest's own inner paths, and a loss file has none";
}

/** Stage one's own inner paths, pooled over all scenarios by the mixture likelihood ratio. */
export const mixtureLr: RankerKind = {
  usesStageOne: true,
  obstacle: mixtureObstacle,
  async rank({ scenarios, stageOne }, context) {
    if (!stageOne?.simulation) throw new Error("mixture-lr needs stage one's simulation");
    const { model, plan } = stageOne.simulation;
    // The dataset keeps only each date's mean, so the paths are drawn again from the same streams.
    return offered(model.pooled).simulate(context, { scenarios, rows: range(0, scenarios.count), plan });
  },
};
