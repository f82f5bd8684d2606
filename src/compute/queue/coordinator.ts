// Sees a run's jobs through the queue. It keeps each input until its reply is in, so Redis may lose anything.
import type { Redis } from "ioredis";
import { unpack } from "../../io/packing.js";
import { formatDuration } from "../../text/format.js";
import type { RedisAddress } from "./address.js";
import { connect, connectChecked, lastingRefusal, type Note, parting, reasonOf } from "./connection.js";
import { Fleet } from "./fleet.js";
import { Heartbeat } from "./heartbeat.js";
import { Mailbox } from "./mailbox.js";
import { Presence } from "./presence.js";
import { BEAT_MS, MOST_RETRIES, type Reply, replySchema } from "./protocol.js";

const LONGEST_OUTAGE_SECONDS = 300;
const RESUME = "Finished work is saved: run the same command again to resume.";

export interface Outcome {
  readonly output: unknown;
  readonly replyBytes: number;
}

interface PendingJob {
  readonly name: string;
  readonly request: Buffer;
  readonly retries: number;
  resolve(outcome: Outcome): void;
  reject(error: Error): void;
}

export class Coordinator {
  readonly fleet: Fleet;
  private readonly mailbox: Mailbox;
  private readonly presence: Presence;
  private readonly heartbeat: Heartbeat;
  /** By ticket. `isPosted` once Redis has confirmed the ticket. */
  private readonly pending = new Map<string, PendingJob & { isPosted: boolean }>();
  private failure: Error | undefined;

  static async open(address: RedisAddress, note: Note, outageSeconds = LONGEST_OUTAGE_SECONDS): Promise<Coordinator> {
    const writer = await connectChecked(address, note);
    try {
      return new Coordinator(address, note, outageSeconds, writer, await connect(address));
    } catch (error) {
      writer.disconnect();
      throw error;
    }
  }

  private constructor(
    private readonly address: RedisAddress,
    note: Note,
    private readonly outageSeconds: number,
    private readonly writer: Redis,
    private readonly reader: Redis,
  ) {
    this.mailbox = new Mailbox(writer, reader);
    this.presence = new Presence(writer, "coordinator");
    this.fleet = new Fleet(this.presence.self, address.label, note);
    this.heartbeat = new Heartbeat(
      address,
      note,
      this.beat.bind(this),
      this.fail.bind(this),
      this.endureSilence.bind(this),
    );
    this.collectReplies().catch((error) => this.failByRedis(error));
  }

  /** `request` is a packed JobRequest. */
  submit(name: string, request: Buffer): Promise<Outcome> {
    return new Promise((resolve, reject) => this.post({ name, request, retries: 0, resolve, reject }));
  }

  async close(): Promise<void> {
    this.fail(new Error("the queue was closed"));
    this.heartbeat.stop();
    this.reader.disconnect();
    await parting(Promise.all([this.mailbox.clear([...this.pending.keys()]), this.presence.leave()]));
    this.writer.disconnect();
  }

  private post(job: PendingJob): void {
    if (this.failure) {
      job.reject(this.failure);
      return;
    }
    const id = this.mailbox.newId();
    const entry = { ...job, isPosted: false };
    this.pending.set(id, entry);
    this.mailbox.post(id, job.name, job.request).then(
      () => {
        entry.isPosted = true;
      },
      (error) => this.failByRedis(error),
    );
  }

  private async beat(): Promise<void> {
    const [workers] = await Promise.all([this.presence.announce(), this.mailbox.renewLease()]);
    const refusal = this.fleet.update(workers, this.pending.size > 0 && !this.failure);
    if (refusal) this.fail(refusal);
  }

  private endureSilence(beats: number): void {
    if (this.pending.size === 0 || beats * BEAT_MS < this.outageSeconds * 1000) return;
    const { label } = this.address;
    this.fail(
      new Error(`Redis at ${label} has been out of reach for ${formatDuration(this.outageSeconds)}. ${RESUME}`),
    );
  }

  private async collectReplies(): Promise<void> {
    while (!this.failure) {
      for (const end = performance.now() + BEAT_MS; performance.now() < end; ) {
        const reply = await this.mailbox.nextReply();
        if (reply) this.receive(reply);
      }
      await this.retryLostJobs();
    }
  }

  /** A worker replies before it gives up its ticket. So a job with no ticket, and then no reply either, is lost. */
  private async retryLostJobs(): Promise<void> {
    const posted = [...this.pending].filter(([, job]) => job.isPosted).map(([id]) => id);
    const missing = await this.mailbox.missing(posted);
    for await (const reply of this.mailbox.readyReplies()) this.receive(reply);
    for (const id of missing) {
      const job = this.pending.get(id);
      if (!job) continue;
      this.pending.delete(id);
      this.mailbox.withdraw(id).catch((error) => this.failByRedis(error));
      if (job.retries < MOST_RETRIES) this.post({ ...job, retries: job.retries + 1 });
      else
        job.reject(
          new Error(
            `Redis at ${this.address.label} lost the job ${job.name} ${job.retries + 1} times. ` +
              `Check that it has enough memory and is not restarting. ${RESUME}`,
          ),
        );
    }
  }

  private receive(packed: Buffer): void {
    const reply = readReply(packed);
    const job = reply && this.pending.get(reply.id);
    if (!job) return;
    this.pending.delete(reply.id);
    if ("failure" in reply) job.reject(new Error(reply.failure));
    else job.resolve({ output: reply.output, replyBytes: packed.length });
  }

  private failByRedis(error: unknown): void {
    this.fail(
      lastingRefusal(error, this.address) ??
        new Error(`Redis at ${this.address.label} refused a command: ${reasonOf(error)}. ${RESUME}`),
    );
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const job of this.pending.values()) job.reject(this.failure);
  }
}

/** A damaged reply counts as none, and its job is done again. */
function readReply(packed: Buffer): Reply | undefined {
  try {
    return replySchema.parse(unpack(packed));
  } catch {
    return undefined;
  }
}
