import { setImmediate } from "node:timers/promises";
import { offered } from "../hedging/model.js";
import { selectScenarios } from "../markets/scenarios.js";
import { range } from "../math/moments.js";
import { chunksOf } from "../math/rows.js";
import type { RankerKind } from "./proxy.js";

/** IANS: the loss if the hedge followed Black-Scholes deltas. It needs no inner simulation. */
export const blackScholes: RankerKind = {
  usesStageOne: false,
  obstacle: (model) => (model ? model.formula.obstacle : "it needs a contract and a market"),
  async rank({ scenarios, model }, { onProgress }) {
    const formula = offered(model?.formula);
    const losses = new Float64Array(scenarios.count);
    for (const [rows, first] of chunksOf(range(0, scenarios.count))) {
      losses.set(await formula.losses(selectScenarios(scenarios, rows)), first);
      onProgress((first + rows.length) / scenarios.count);
      await setImmediate();
    }
    return { losses };
  },
};
