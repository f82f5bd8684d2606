import { BLOCK_PATHS, placeInRow } from "../../kernels/inner.js";
import { type Scenarios, scenarioAt } from "../../markets/scenarios.js";
import type { InnerPlan } from "../plan.js";
import type { Model } from "./model.js";
import { prepareKernel } from "./nested.js";
import { ScenarioPath } from "./path.js";

/** Single inner paths, by scenario, then hedge date, then path. The entries of a spent fund are 0. */
export interface InnerSamples {
  /** ln(Fₜ₊₁ / Gₜ), which with the regime settles all that follows. */
  readonly positions: Float32Array;
  /** ρₜ₊₁ */
  readonly regimes: Uint8Array;
  /** Discounted cash flows per unit of guarantee. Filled only where lapses are dynamic. */
  readonly values: Float32Array;
  /** Their derivative by the position. */
  readonly slopes: Float32Array;
}

/** The same inner paths as `simulateLosses` runs under this plan, kept one by one. */
export function sampleInnerPaths(
  model: Model,
  scenarios: Scenarios,
  numbers: Int32Array,
  plan: InnerPlan,
): InnerSamples {
  const { market, contract, drift } = model;
  const { count, months } = scenarios;
  const { innerPaths, sampling, stream } = plan;
  const { kernel, scales } = prepareKernel(model);
  const { firstShocks } = kernel;
  const path = new ScenarioPath(model);
  const [positions, values, slopes] = [0, 1, 2].map(() => new Float32Array(count * months * innerPaths));
  const regimes = new Uint8Array(positions.length);

  function keep(row: number, month: number, firstPath: number, paths: number): void {
    const moneyness = path.moneyness[month];
    const centre = Math.log(moneyness) + drift;
    for (let inBlock = 0; inBlock < paths; inBlock++) {
      const place = placeInRow(inBlock);
      // Four rows: step 0's normals and uniforms, then step 1's.
      const shocks = 4 * month * BLOCK_PATHS + place;
      const regime = market.startState(path.marketStates[month], firstShocks[shocks + BLOCK_PATHS]);
      const normal = firstShocks[shocks + 2 * BLOCK_PATHS];
      const volatility = market.volatility(regime);
      const at = (row * months + month) * innerPaths + firstPath + inBlock;
      positions[at] = centre + volatility * (normal - volatility / 2);
      regimes[at] = market.nextState(regime, normal, firstShocks[shocks + 3 * BLOCK_PATHS]);
      if (contract.lapse === "dynamic") values[at] = scales[month] * kernel.values[month * BLOCK_PATHS + place];
      slopes[at] = scales[month] * moneyness * kernel.slopes[month * BLOCK_PATHS + place];
    }
  }

  for (let row = 0; row < count; row++) {
    path.project(scenarioAt(scenarios, row));
    kernel.start([...stream, numbers[row]], path.moneyness, path.marketStates);
    for (let firstPath = 0; firstPath < innerPaths; firstPath += BLOCK_PATHS) {
      const paths = Math.min(innerPaths - firstPath, BLOCK_PATHS);
      kernel.runBlock(paths, sampling, true);
      for (let month = 0; month < months; month++) if (path.exposure[month] > 0) keep(row, month, firstPath, paths);
    }
  }
  return { positions, regimes, values, slopes };
}
