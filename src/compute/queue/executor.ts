import { pack } from "../../io/packing.js";
import type { Executor, Job } from "../job.js";
import type { RedisAddress } from "./address.js";
import type { Note } from "./connection.js";
import type { Coordinator } from "./coordinator.js";

/** One job that runs, and two that cover the trip through Redis and the wait for batches to finish in order. */
const SLOTS_PER_THREAD = 3;
/** Enough to start on before the workers are known. */
const FEWEST_SLOTS = 16;
const MOST_SLOTS = 4096;
/** Bounds what a run holds in Redis, and in its own memory. */
const MOST_BYTES_IN_FLIGHT = 512e6;
/** Until a job of the kind has come back. */
const ASSUMED_JOB_BYTES = 4e6;

/** How many jobs to keep under way. `jobBytes` counts the input and the output of one. */
export function slotsFor(threads: number, jobBytes: number): number {
  const wanted = Math.max(FEWEST_SLOTS, SLOTS_PER_THREAD * threads);
  return Math.max(1, Math.min(wanted, MOST_SLOTS, Math.floor(MOST_BYTES_IN_FLIGHT / jobBytes)));
}

/** Runs jobs on the workers that listen to a Redis. BullMQ is loaded, and Redis is needed, only from the first job. */
export class QueueExecutor implements Executor {
  private opening: Promise<Coordinator> | undefined;
  private coordinator: Coordinator | undefined;
  private isClosed = false;
  private latest = { name: "", bytes: ASSUMED_JOB_BYTES };

  constructor(
    private readonly address: RedisAddress,
    private readonly note: Note,
    /** How long to wait for a Redis that has gone away. */
    private readonly outageSeconds?: number,
  ) {}

  get slots(): number {
    return slotsFor(this.coordinator?.fleet.threads ?? 0, this.latest.bytes);
  }

  async run<Input, Output>({ name }: Job<Input, Output>, input: Input): Promise<Output> {
    // Nothing would close a connection that was made now.
    if (this.isClosed) throw new Error("the queue was closed");
    if (name !== this.latest.name) this.latest = { name, bytes: ASSUMED_JOB_BYTES };
    const request = pack({ name, input });
    this.opening ??= import("./coordinator.js").then(({ Coordinator }) =>
      Coordinator.open(this.address, this.note, this.outageSeconds),
    );
    this.coordinator = await this.opening;
    const { output, replyBytes } = await this.coordinator.submit(name, request);
    this.latest = { name, bytes: request.length + replyBytes };
    return output as Output;
  }

  /** Takes back the jobs that are still under way. */
  async close(): Promise<void> {
    this.isClosed = true;
    const coordinator = await this.opening?.catch(() => undefined);
    await coordinator?.close();
  }
}
