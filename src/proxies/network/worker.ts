// What each thread does with a batch: it takes shards until none is left.
import { type Architecture, featureCount } from "./architecture.js";
import { type FusedNetwork, fusedNetwork } from "./fused.js";
import { selectWasm } from "./tfjs.js";

/** Every array lies in shared memory. */
export interface ShardTask {
  readonly architecture: Architecture;
  readonly rows: number;
  readonly shardRows: number;
  /** Zeros at first. Place 0 counts the shards taken, and place n the finished halves of the sum that joins at shard n. */
  readonly counters: Int32Array;
  readonly weights: Float32Array;
  readonly features: Float32Array;
  /** Receives each scenario's output or, in training, each shard's sum of squared errors. */
  readonly results: Float32Array;
  readonly training?: {
    readonly labels: Float32Array;
    readonly keys: Int32Array;
    readonly rate: number;
    /** Room for each shard's gradient, one after another. Their sum ends up first. */
    readonly gradients: Float32Array;
  };
}

let held: { readonly key: string; readonly network: FusedNetwork } | undefined;

/**
 * Adds a finished shard's gradient up a fixed binary tree, for as long as the other half of each sum is there. Which
 * thread does an addition varies from run to run, but its terms do not.
 */
function sumUpTree({ rows, shardRows, counters, weights }: ShardTask, gradients: Float32Array, shard: number): void {
  const shards = Math.ceil(rows / shardRows);
  for (let half = 1; half < shards; half *= 2) {
    const left = shard - (shard % (2 * half));
    const right = left + half;
    if (right >= shards) continue;
    if (Atomics.add(counters, right, 1) === 0) return;
    const sums = gradients.subarray(left * weights.length);
    const terms = gradients.subarray(right * weights.length, (right + 1) * weights.length);
    for (let index = 0; index < terms.length; index++) sums[index] += terms[index];
  }
}

export default async function runShards(task: ShardTask): Promise<void> {
  const { architecture, rows, shardRows, counters, weights, results, training } = task;
  await selectWasm();
  const key = JSON.stringify([architecture, shardRows]);
  if (held?.key !== key) held = { key, network: fusedNetwork(architecture, shardRows) };

  const width = featureCount(architecture);
  for (let shard = Atomics.add(counters, 0, 1); shard * shardRows < rows; shard = Atomics.add(counters, 0, 1)) {
    const [start, end] = [shard * shardRows, Math.min(rows, (shard + 1) * shardRows)];
    const features = task.features.subarray(start * width, end * width);
    if (training) {
      const dropout = { rate: training.rate, keys: training.keys.subarray(start, end) };
      const batch = { features, labels: training.labels.subarray(start, end), dropout };
      results[shard] = held.network.writeGradient(weights, batch, training.gradients.subarray(shard * weights.length));
      sumUpTree(task, training.gradients, shard);
    } else {
      results.set(held.network.outputs(weights, features), start);
    }
  }
}
