// The passes of the delta proxy over a batch of scenarios, which run on the threads.
import { type Model, type ModelSettings, makeModel } from "../hedging/contract/model.js";
import { ScenarioPath } from "../hedging/contract/path.js";
import { fittedHedgeLosses } from "../kernels/fitted-hedge.js";
import { type Scenarios, scenarioAt } from "../markets/scenarios.js";
import { BilinearSeries, DesignRow, emptySums, type Spline } from "../math/spline.js";

export interface DeltaTask {
  readonly model: ModelSettings;
  readonly scenarios: Scenarios;
  /** ∂V/∂F at each date, over stretched moneyness and the market's state. */
  readonly surfaces: readonly Spline[];
  /** With these, the task gives each date's least-squares sums. Without, it gives the scenarios' losses. */
  readonly deltas?: Float32Array;
  /** Whether single precision is enough for the losses. */
  readonly mayRound?: boolean;
}

/** The paper's own case has a kernel, which is several times faster. Null for any other, or where single precision overflows. */
function roundedLosses(
  { contract, market, hedge, discounts }: Model,
  scenarios: Scenarios,
  surfaces: readonly Spline[],
): Float64Array | null {
  const isPlain = contract.kernel.walk === "WITHDRAWAL" && contract.lapse === "none" && market.lognormal !== null;
  if (!isPlain || hedge.everyMonths > 1 || hedge.cost > 0 || hedge.isIdle) return null;
  const states = new Float64Array(scenarios.months);
  const floor = Math.exp(contract.stretch(0, 0));
  const losses = fittedHedgeLosses({ ...contract, discounts, surfaces, floor }, scenarios.returns, (row) => {
    market.readStates(scenarioAt(scenarios, row), states);
    return states;
  });
  return losses?.every(Number.isFinite) ? losses : null;
}

function predictLosses(model: Model, scenarios: Scenarios, surfaces: readonly Spline[]): Float64Array {
  const { stretch, months } = model.contract;
  const series = new BilinearSeries(surfaces);
  const path = new ScenarioPath(model);
  const { exposure, moneyness, marketStates } = path;
  const losses = new Float64Array(scenarios.count);
  // Each date's stretched moneyness, then its slope, and then its delta.
  const values = new Float64Array(months);
  for (let row = 0; row < losses.length; row++) {
    path.project(scenarioAt(scenarios, row));
    for (let month = 0; month < months; month++)
      values[month] = exposure[month] > 0 ? stretch(month, moneyness[month]) : 0;
    series.evaluate(values, marketStates);
    for (let month = 0; month < months; month++) values[month] *= exposure[month];
    losses[row] = path.lossHolding(values);
  }
  return losses;
}

export default function runDeltaTask({
  model: settings,
  scenarios,
  surfaces,
  deltas,
  mayRound,
}: DeltaTask): Float64Array[] {
  const model = makeModel(settings);
  if (!deltas)
    return [(mayRound && roundedLosses(model, scenarios, surfaces)) || predictLosses(model, scenarios, surfaces)];
  const { stretch } = model.contract;
  const point = new DesignRow();
  const path = new ScenarioPath(model);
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
