import type { ThreadPool } from "../../compute/thread-pool.js";
import { type Architecture, featureCount, type NetworkType, parameterCount } from "./architecture.js";
import type { Engine } from "./engine.js";
import type { ShardTask } from "./worker.js";

/**
 * Scenarios in a shard: enough to outweigh the fixed cost of a pass through tfjs. Shards do not depend on the number
 * of threads, and their gradients are added in a fixed order, so neither does the result.
 */
const SHARD_ROWS: Readonly<Record<NetworkType, number>> = { fnn: 64, rnn: 32, lstm: 16 };
/** A network that sums its months learns best from small batches, which should still keep threads busy. */
const SUM_SHARD_ROWS = 16;

/** Shards in one call. It bounds the memory for their gradients, and how long progress goes unreported. */
const SHARDS = 16;

function sharedWords(length: number): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * length);
}

/** Runs the fused network on the pool's threads. */
export function threadedEngine(architecture: Architecture, pool: ThreadPool): Engine {
  const shardRows = architecture.head ? SUM_SHARD_ROWS : SHARD_ROWS[architecture.type];
  const width = featureCount(architecture);
  const capacity = SHARDS * shardRows;
  const parameters = parameterCount(architecture);
  const shared = {
    counters: new Int32Array(sharedWords(SHARDS)),
    weights: new Float32Array(sharedWords(parameters)),
    features: new Float32Array(sharedWords(capacity * width)),
    results: new Float32Array(sharedWords(capacity)),
  };
  const labels = new Float32Array(sharedWords(capacity));
  const keys = new Int32Array(sharedWords(capacity));
  const gradients = new Float32Array(sharedWords(SHARDS * parameters));

  const run = async (
    weights: Float32Array,
    features: Float32Array,
    training?: ShardTask["training"],
  ): Promise<void> => {
    shared.weights.set(weights);
    shared.features.set(features);
    shared.counters.fill(0);
    const rows = features.length / width;
    const task: ShardTask = { architecture, rows, shardRows, ...shared, training };
    const threads = Math.min(pool.threads, Math.ceil(rows / shardRows));
    await Promise.all(Array.from({ length: threads }, () => pool.run("proxies/network/worker.js", task)));
  };

  return {
    capacity,
    async outputs(weights, features) {
      await run(weights, features);
      return shared.results.slice(0, features.length / width);
    },
    async addGradient(weights, batch, gradient) {
      labels.set(batch.labels);
      keys.set(batch.dropout.keys);
      await run(weights, batch.features, { labels, keys, rate: batch.dropout.rate, gradients });
      for (let index = 0; index < parameters; index++) gradient[index] += gradients[index];
      const shards = Math.ceil(batch.labels.length / shardRows);
      return shared.results.subarray(0, shards).reduce((sum, squaredError) => sum + squaredError);
    },
    dispose() {},
  };
}
