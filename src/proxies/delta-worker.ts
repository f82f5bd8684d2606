// The passes of the delta proxy over a batch of scenarios, which run on the threads.
import { type Model, type ModelSettings, makeModel } from "../hedging/contract/model.js";
import { lossesUnderRule, ScenarioPath } from "../hedging/contract/path.js";
import { type Scenarios, scenarioAt } from "../markets/scenarios.js";
import { bilinearAt, DesignRow, emptySums, type Spline } from "../math/spline.js";

export interface DeltaTask {
  readonly model: ModelSettings;
  readonly scenarios: Scenarios;
  /** ∂V/∂F at each date, over stretched moneyness and the market's state. */
  readonly surfaces: readonly Spline[];
  /** With these, the task gives each date's least-squares sums. Without, it gives the scenarios' losses. */
  readonly deltas?: Float32Array;
}

/** Where trades are free, this is `lossesUnderRule` without its calls for every month, which cost more than the spline does. */
function predictLosses(model: Model, scenarios: Scenarios, surfaces: readonly Spline[]): Float64Array {
  const { stretch } = model.contract;
  const point = new DesignRow();
  if (model.hedge.cost > 0) {
    return lossesUnderRule(model, scenarios, (month, moneyness, state) =>
      point.locate(surfaces[month], stretch(month, moneyness), state).valueOn(surfaces[month]),
    );
  }
  const path = new ScenarioPath(model);
  const pieces = surfaces[0].coefficients.length / surfaces[0].yKnots.length - 1;
  return new Float64Array(scenarios.count).map((_, row) => {
    const { exposure, moneyness, marketStates, holdingCost, unhedgedLoss } = path.project(scenarioAt(scenarios, row));
    let loss = unhedgedLoss;
    for (let month = 0; month < exposure.length; month++) {
      if (!(exposure[month] > 0)) continue;
      const slope = bilinearAt(surfaces[month], pieces, stretch(month, moneyness[month]), marketStates[month]);
      loss += exposure[month] * slope * holdingCost[month];
    }
    return loss;
  });
}

export default function runDeltaTask({ model: settings, scenarios, surfaces, deltas }: DeltaTask): Float64Array[] {
  const model = makeModel(settings);
  const { stretch } = model.contract;
  const point = new DesignRow();
  const path = new ScenarioPath(model);
  if (!deltas) return [predictLosses(model, scenarios, surfaces)];
  const sums = surfaces.map(emptySums);
  for (let row = 0; row < scenarios.count; row++) {
    const { exposure, moneyness, marketStates } = path.project(scenarioAt(scenarios, row));
    for (let month = 0; month < scenarios.months; month++) {
      if (exposure[month] === 0) continue;
      const slope = deltas[row * scenarios.months + month] / exposure[month];
      point
        .locate(surfaces[month], stretch(month, moneyness[month]), marketStates[month])
        .addTo(surfaces[month], sums[month], slope);
    }
  }
  return sums;
}
