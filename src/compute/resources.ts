import { availableParallelism } from "node:os";
import { withPinnedFiles } from "../io/pins.js";
import { JOB_SCRIPT, threadExecutor } from "./job.js";
import { parseRedisUrl } from "./queue/address.js";
import { QueueExecutor } from "./queue/executor.js";
import { ThreadPool } from "./thread-pool.js";
import type { Backend, Observer, Resources } from "./work.js";

export interface ResourceOptions {
  /** The workspace. By default, the current folder. */
  readonly out?: string;
  /** By default, every core. */
  readonly threads?: number;
  /** The URL of a Redis whose workers simulate, in place of this machine's threads. */
  readonly queue?: string;
  /** What runs the networks. By default, "wasm". */
  readonly backend?: Backend;
  /** Stops the work, which then rejects with the signal's reason. What is finished is kept for the next call. */
  readonly signal?: AbortSignal;
}

/** Lends `work` the threads and the queue, and closes them however it ends. */
export async function withResources<Result>(
  { out = ".", threads = availableParallelism(), queue: url, backend = "wasm", signal }: ResourceOptions,
  observer: Observer,
  work: (resources: Resources) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const pool = new ThreadPool(threads);
  const queue = url ? new QueueExecutor(parseRedisUrl(url), observer.note) : null;
  let closing: Promise<unknown> | undefined;
  const close = (): Promise<unknown> => (closing ??= Promise.all([pool.close(), queue?.close()]));
  // Closing fails the jobs under way. Work on this thread notices at its next report of progress.
  signal?.addEventListener("abort", close);
  const progress: Observer["progress"] = (share, detail) => {
    observer.progress(share, detail);
    signal?.throwIfAborted();
  };
  try {
    const executor = queue ?? threadExecutor(pool, JOB_SCRIPT);
    const result = await withPinnedFiles(() =>
      work({ root: out, pool, executor, backend, observer: { ...observer, progress } }),
    );
    signal?.throwIfAborted();
    return result;
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener("abort", close);
    await close();
  }
}
