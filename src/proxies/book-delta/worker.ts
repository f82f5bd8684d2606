// The model points' losses in a batch of scenarios, under the network's hedge. It runs on the threads.
import { lossesOfPoints, type ModelPoints, RULE_ROWS } from "../../hedging/book/model-points.js";
import type { DenseStack } from "../../kernels/dense.js";
import type { Scenarios } from "../../markets/scenarios.js";
import { stackOf } from "./saved.js";

export interface PointsTask {
  readonly points: ModelPoints;
  readonly scenarios: Scenarios;
  readonly units: readonly number[];
  readonly weights: Float32Array;
}

let held: { readonly key: string; readonly stack: DenseStack } | undefined;

export default function runPointsTask({ points, scenarios, units, weights }: PointsTask): Float64Array {
  if (held?.key !== String(units)) held = { key: String(units), stack: stackOf(units, RULE_ROWS) };
  const { stack } = held;
  stack.setWeights(weights);
  return lossesOfPoints(points, scenarios, (features) => stack.forward(features));
}
