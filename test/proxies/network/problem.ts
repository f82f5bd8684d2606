// A small learning problem, and networks set up for it.
import { z } from "zod";
import type { ThreadPool } from "../../../src/compute/thread-pool.js";
import { RandomStream } from "../../../src/math/random.js";
import { fnn } from "../../../src/proxies/fnn.js";
import { lstm } from "../../../src/proxies/lstm.js";
import type { NetworkType } from "../../../src/proxies/network/architecture.js";
import type { NetworkSettings } from "../../../src/proxies/network/schema.js";
import runShards, { type ShardTask } from "../../../src/proxies/network/worker.js";
import type { ProxyContext, TrainingData } from "../../../src/proxies/proxy.js";
import { rnn } from "../../../src/proxies/rnn.js";
import { splitRows } from "../../../src/proxies/split.js";

export const kinds = { fnn, rnn, lstm };
export const types: NetworkType[] = ["fnn", "rnn", "lstm"];

export function settingsOf(type: NetworkType, given: Partial<NetworkSettings> = {}): NetworkSettings {
  return z.object(kinds[type].keys).parse(given) as unknown as NetworkSettings;
}

/** Labels are the payoff of a put on the index, plus noise with the given standard deviation. */
export function putProblem(count: number, months: number, { noise = 0, strike = 1000, seed = 1 } = {}): TrainingData {
  const stream = new RandomStream([seed, "put"]);
  const returns = Float32Array.from({ length: count * months }, () => 0.04 * stream.normal());
  const labels = Float64Array.from({ length: count }, (_, row) => {
    const growth = returns.subarray(row * months, (row + 1) * months).reduce((sum, value) => sum + value, 0);
    return Math.max(strike - 1000 * Math.exp(growth), 0) + noise * stream.normal();
  });
  return { scenarios: { count, months, returns, regimes: null }, labels, split: splitRows(count, seed) };
}

/** Runs the workers' code on this thread, where its tensors can be counted. */
const thisThread = { threads: 1, run: (_: string, task: ShardTask) => runShards(task) } as unknown as ThreadPool;

export function contextOf(given: Partial<ProxyContext> = {}): ProxyContext {
  return { seed: 1, backend: "wasm", pool: thisThread, onProgress: () => {}, ...given };
}

export function meanSquaredError(losses: Float64Array, labels: Float64Array, rows: Int32Array): number {
  return Array.from(rows).reduce((sum, row) => sum + (losses[row] - labels[row]) ** 2, 0) / rows.length;
}

export function trainingVariance({ labels, split }: TrainingData): number {
  const mean = Array.from(split.train).reduce((sum, row) => sum + labels[row], 0) / split.train.length;
  return meanSquaredError(
    labels.map(() => mean),
    labels,
    split.train,
  );
}
