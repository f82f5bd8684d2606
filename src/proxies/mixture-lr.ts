import type { ModelSettings } from "../hedging/model.js";
import { simulatePooled } from "../hedging/simulation.js";
import { makeMarket } from "../markets/kinds.js";
import { range } from "../math/moments.js";
import type { RankerKind } from "./proxy.js";

export function mixtureObstacle(model: ModelSettings | null): string | null {
  if (!model) return "it reweights tailnest's own inner paths, and a loss file has none";
  if (makeMarket(model.market).lognormal) return null;
  return `under ${model.market.type}, one scenario's next state is impossible for any other, so no path can be reused`;
}

/** Stage one's own inner paths, pooled over all scenarios by the mixture likelihood ratio. */
export const mixtureLr: RankerKind = {
  usesStageOne: true,
  obstacle: mixtureObstacle,
  async rank({ scenarios, stageOne }, context) {
    if (!stageOne?.simulation) throw new Error("mixture-lr needs stage one's simulation");
    const { model, plan } = stageOne.simulation;
    // The dataset keeps only each date's mean, so the paths are drawn again from the same streams.
    return simulatePooled(context, { model, scenarios, rows: range(0, scenarios.count), plan });
  },
};
