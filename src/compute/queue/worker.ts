// Takes tickets from the queue and has their jobs done. protocol.ts has the layout.
import { type Job as QueuedJob, WaitingError, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { pack, unpack } from "../../io/packing.js";
import { buildId, hashBuild } from "../../io/version.js";
import type { JobRequest } from "../job.js";
import type { RedisAddress } from "./address.js";
import {
  connectChecked,
  connectionOptions,
  isReply,
  lastingRefusal,
  type Note,
  parting,
  reasonOf,
} from "./connection.js";
import { Heartbeat } from "./heartbeat.js";
import { codeDifference, Presence } from "./presence.js";
import {
  keysOf,
  LEASE_MS,
  MOST_RETRIES,
  PREFIX,
  QUEUE_NAME,
  type Reply,
  requestSchema,
  ticketSchema,
} from "./protocol.js";

/** A dead worker's job goes back in the queue when its lock has lapsed, at the next check. */
const LOCK_MS = 5000;
const STALLED_CHECK_MS = 1000;

export interface WorkerSettings {
  readonly address: RedisAddress;
  readonly threads: number;
  /** Must leave this thread free, which renews the locks. */
  run(request: JobRequest): Promise<unknown>;
  readonly note: Note;
}

export class QueueWorker {
  /** Jobs that this worker has answered. */
  answered = 0;
  /** Settles with the reason, if this worker cannot go on. It must then be stopped. */
  readonly failed: Promise<Error>;
  private settleFailed: (fault: Error) => void = () => {};
  private fault: Error | undefined;
  private readonly complaints = new Set<string>();
  /** The runs whose first job found the code on disk unchanged. */
  private readonly checkedRuns = new Set<string>();
  private readonly presence: Presence;
  private readonly heartbeat: Heartbeat;
  private readonly worker: Worker;
  /** For each job in hand, what ends the wait for it. */
  private readonly interrupts = new Set<() => void>();
  private isStopping = false;
  private refusedRuns = new Set<string>();

  static async start(settings: WorkerSettings): Promise<QueueWorker> {
    return new QueueWorker(settings, await connectChecked(settings.address, settings.note));
  }

  private constructor(
    private readonly settings: WorkerSettings,
    private readonly redis: Redis,
  ) {
    const { address, threads, note } = settings;
    this.failed = new Promise((resolve) => {
      this.settleFailed = resolve;
    });
    this.presence = new Presence(redis, "worker", threads);
    this.heartbeat = new Heartbeat(
      address,
      note,
      () => this.beat(),
      (error) => this.fail(error),
    );
    this.worker = new Worker(QUEUE_NAME, (ticket, token) => this.hold(ticket, token), {
      // Connections of its own, so that a lock's renewal never waits behind a large reply.
      connection: connectionOptions(address),
      prefix: PREFIX,
      skipVersionCheck: true,
      // A few jobs in reserve keep the threads busy while replies and inputs travel.
      concurrency: threads + Math.ceil(threads / 4),
      lockDuration: LOCK_MS,
      stalledInterval: STALLED_CHECK_MS,
      // BullMQ would fail the job without a word to its run, so `answer` applies the limit.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    });
    this.worker.on("error", (error) => this.hear(error));
    this.worker.on("failed", (_, error) => this.hear(error));
  }

  private fail(fault: Error): void {
    this.fault ??= fault;
    this.isStopping = true;
    this.settleFailed(this.fault);
  }

  /** Outages are for the heartbeat to report, and lost tickets for their coordinator to replace. */
  private hear(error: Error): void {
    const { address, note } = this.settings;
    const refusal = lastingRefusal(error, address);
    if (refusal) this.fail(refusal);
    else if (isReply(error) && !this.complaints.has(reasonOf(error))) {
      this.complaints.add(reasonOf(error));
      note(`warning: Redis at ${address.label} refused a command: ${reasonOf(error)}.`);
    }
  }

  /** Code is loaded when a job first needs it, so an upgrade under a live worker would run under the old hash. */
  private checkCode(run: string): void {
    if (this.checkedRuns.has(run)) return;
    this.checkedRuns.add(run);
    let isSame = false;
    try {
      isSame = hashBuild() === buildId();
    } catch {
      // The build is being replaced just now.
    }
    if (!isSame)
      this.fail(new Error("tailnest has changed on disk since this worker started. Start the worker again."));
  }

  /** Hands back the jobs in hand, so that other workers take them at once. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.heartbeat.stop();
    const closed = this.worker.close();
    for (const interrupt of this.interrupts) interrupt();
    const { presence, fault } = this;
    const lastWord =
      fault && presence.announce({ ...presence.self, fault: fault.message.split("\n")[0].slice(0, 255) });
    await parting(Promise.allSettled([closed, presence.leave(), lastWord]));
    this.redis.disconnect();
  }

  private async beat(): Promise<void> {
    const { self } = this.presence;
    const refused = (await this.presence.announce()).filter((run) => codeDifference(run, self));
    for (const run of refused.filter(({ id }) => !this.refusedRuns.has(id)))
      this.settings.note(`refusing the jobs of a run on ${run.host}: ${codeDifference(run, self)}.`);
    this.refusedRuns = new Set(refused.map(({ id }) => id));
  }

  private async hold(ticket: QueuedJob, token: string | undefined): Promise<void> {
    const isAnswered = await new Promise<boolean>((resolve, reject) => {
      if (this.isStopping) return resolve(false);
      const interrupt = (): void => resolve(false);
      this.interrupts.add(interrupt);
      this.answer(ticket)
        .then(() => resolve(!this.fault), reject)
        .finally(() => this.interrupts.delete(interrupt));
    });
    if (isAnswered) return;
    await ticket.moveToWait(token);
    throw new WaitingError();
  }

  /** Does nothing for a ticket whose run has ended or has let its lease lapse. */
  private async answer({ id, data, name, stalledCounter }: QueuedJob): Promise<void> {
    const ticket = ticketSchema.safeParse(data);
    if (!ticket.success || id === undefined) return;
    this.checkCode(ticket.data.run);
    if (this.isStopping) return;
    const { inputs, replies } = keysOf(ticket.data.run);
    const request = await this.redis.hgetBuffer(inputs, id);
    if (!request) return;
    const reply =
      stalledCounter > MOST_RETRIES
        ? pack({ id, failure: `${stalledCounter} workers died or stalled on the job ${name}. Check their memory.` })
        : await this.compute(id, request);
    // A job that was done twice, or whose run has ended, leaves no reply behind.
    if (this.isStopping || !(await this.redis.hdel(inputs, id))) return;
    this.answered++;
    await Promise.all([this.redis.rpush(replies, reply), this.redis.pexpire(replies, LEASE_MS)]);
  }

  /** A job that throws would throw again, so its run is told instead. */
  private async compute(id: string, packed: Buffer): Promise<Buffer> {
    try {
      const { name, input } = requestSchema.parse(unpack(packed));
      return pack({ id, output: await this.settings.run({ name, input }) } satisfies Reply);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      if (!this.isStopping) this.settings.note(`a job failed: ${reason}`);
      return pack({ id, failure: `a job failed on ${this.presence.self.host}: ${reason}` } satisfies Reply);
    }
  }
}
