import { availableParallelism } from "node:os";
import { JOB_SCRIPT } from "../../compute/job.js";
import { parseRedisUrl } from "../../compute/queue/address.js";
import { QueueWorker } from "../../compute/queue/worker.js";
import { ThreadPool } from "../../compute/thread-pool.js";
import { InputError } from "../../input/error.js";
import { SCHEMA_VERSION } from "../../io/stamp.js";
import { buildId, VERSION } from "../../io/version.js";
import { counted } from "../../text/wording.js";
import { print } from "../context.js";
import type { WorkFlags } from "../flags.js";

export async function workerAction(flags: Omit<WorkFlags, "out">): Promise<void> {
  if (!flags.queue) throw new InputError("a worker needs --queue or TAILNEST_QUEUE, such as redis://localhost:6379.");
  const address = parseRedisUrl(flags.queue);
  const threads = flags.threads ?? availableParallelism();
  const pool = new ThreadPool(threads);
  const note = (text: string): void => void process.stderr.write(`${text}\n`);
  const signalled = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));

  const starting = QueueWorker.start({ address, threads, note, run: (request) => pool.run(JOB_SCRIPT, request) });
  const worker = await Promise.race([starting, signalled.then(() => null)]);
  if (worker) {
    const size = counted(threads, "thread");
    note(`tailnest ${VERSION} (build ${buildId()}) is listening to ${address.label} with ${size}. Ctrl-C stops it.`);
    const fault = await Promise.race([signalled.then(() => null), worker.failed]);
    await worker.stop();
    if (fault) {
      // The error is printed, and the exit code set, before this runs.
      setImmediate(() => process.stderr.write("", () => process.exit()));
      throw fault;
    }
  }
  const result = { schemaVersion: SCHEMA_VERSION, files: {}, warnings: [], jobs: worker?.answered ?? 0 };
  print(flags, result, ({ jobs }) => `stopped after ${counted(jobs, "job")}`);
  // Threads may be deep in a job, and BullMQ keeps reconnecting to a Redis that is down.
  process.stdout.write("", () => process.exit());
}
