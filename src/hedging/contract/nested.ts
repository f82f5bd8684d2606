import { holdsLapsesFixed } from "../../contracts/contract.js";
import { baseLapseRate, staticInForce } from "../../contracts/lapse.js";
import { BLOCK_PATHS, InnerKernel, LANES } from "../../kernels/inner.js";
import { type Scenarios, scenarioAt } from "../../markets/scenarios.js";
import { jackknifeBias } from "../../risk/jackknife.js";
import { GROUPS, groupSizes, type InnerPlan, type SimulatedLosses } from "../plan.js";
import type { Model } from "./model.js";
import { ScenarioPath } from "./path.js";

/** Where trades cost: the unhedged loss, the hedge's loss, its costs, and their bias. */
export const PARTS = 4;

let threadKernel: InnerKernel | undefined;

/** This thread's kernel, set to `model`, and what turns its weighted sums at each date into amounts of that date. */
export function prepareKernel({ contract, market, discounts, drift }: Model): {
  kernel: InnerKernel;
  scales: Float64Array;
} {
  const { months, lapse } = contract;
  const inForce = staticInForce(lapse === "static" ? "static" : "none", months);
  threadKernel ??= new InnerKernel();
  threadKernel.setModel({
    market: market.kernel,
    contract: contract.kernel,
    months,
    drift,
    netFee: contract.netFee,
    lapse,
    holdsLapsesFixed: holdsLapsesFixed(contract),
    weights: discounts.map((discount, month) => discount * inForce[month]),
    baseLapse: discounts.map((_, month) => baseLapseRate(lapse, month)),
  });
  const scales = new Float64Array(months).map((_, month) => 1 / (discounts[month] * inForce[month + 1]));
  return { kernel: threadKernel, scales };
}

function sumExcept(sums: Float64Array, month: number, leftOut: number): number {
  let sum = 0;
  for (let lane = 0; lane < LANES; lane++) if (lane !== leftOut) sum += sums[month * LANES + lane];
  return sum;
}

/** Fills `deltas` from the kernel's sums over `paths` paths, which are all but those of the lane `leftOut`. */
function estimateDeltas(
  { kernel: { valueSums, slopeSums }, scales }: ReturnType<typeof prepareKernel>,
  path: ScenarioPath,
  paths: number,
  leftOut: number,
  deltas: Float64Array,
): Float64Array {
  for (let month = 0; month < deltas.length; month++) {
    const scale = scales[month] / paths;
    const slope = scale * sumExcept(slopeSums, month, leftOut);
    const value = path.needsValues ? scale * sumExcept(valueSums, month, leftOut) : 0;
    deltas[month] = path.exposure[month] > 0 ? path.delta(month, value, slope) : 0;
  }
  return deltas;
}

/**
 * Nested simulation of each scenario's loss. `numbers` are the scenarios' places in the whole set. Of the deltas and
 * the left-out losses, only the one that `detail` names is given, and the other is empty.
 */
export function simulateLosses(
  model: Model,
  scenarios: Scenarios,
  numbers: Int32Array,
  { innerPaths, sampling, stream }: InnerPlan,
  detail: "deltas" | "leftOutLosses",
): SimulatedLosses & { readonly deltas: Float32Array; readonly unhedgedLosses: Float64Array } {
  const { count, months } = scenarios;
  const prepared = prepareKernel(model);
  const { kernel } = prepared;
  const path = new ScenarioPath(model);
  const sizes = groupSizes(innerPaths);
  const losses = new Float64Array(count);
  const unhedgedLosses = new Float64Array(count);
  const leftOutLosses = new Float64Array(detail === "leftOutLosses" ? count * GROUPS : 0);
  const parts = detail === "leftOutLosses" && model.hedge.cost > 0 ? new Float64Array(count * PARTS) : undefined;
  const deltas = new Float32Array(detail === "deltas" ? count * months : 0);
  const estimates = new Float64Array(months);
  const rounded = new Float32Array(months);

  for (let row = 0; row < count; row++) {
    path.project(scenarioAt(scenarios, row));
    kernel.start([...stream, numbers[row]], path.moneyness, path.marketStates);
    for (let left = innerPaths; left > 0; left -= BLOCK_PATHS) kernel.runBlock(Math.min(left, BLOCK_PATHS), sampling);
    // The loss takes the rounded delta, so that it follows exactly from a dataset's columns.
    rounded.set(estimateDeltas(prepared, path, innerPaths, -1, estimates));
    estimates.set(rounded);
    if (detail === "deltas") deltas.set(rounded, row * months);
    losses[row] = path.lossHolding(estimates);
    unhedgedLosses[row] = path.unhedgedLoss;
    if (detail === "deltas") continue;
    const { costs, unhedgedLoss } = path;
    const leftOutCosts = sizes.map((size, group) => {
      const paths = innerPaths - size;
      leftOutLosses[row * GROUPS + group] =
        paths === 0 ? losses[row] : path.lossHolding(estimateDeltas(prepared, path, paths, group, estimates));
      return path.costs;
    });
    parts?.set(
      [
        unhedgedLoss,
        losses[row] - unhedgedLoss - costs,
        costs,
        jackknifeBias(costs, leftOutCosts, sizes) ?? Number.NaN,
      ],
      row * PARTS,
    );
  }
  return { losses, unhedgedLosses, leftOutLosses, deltas, parts };
}
