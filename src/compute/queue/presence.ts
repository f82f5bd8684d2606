// Who is using a Redis, of whatever version. Every version must be able to read these entries, so only add to them.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import type { Redis } from "ioredis";
import { z } from "zod";
import { buildId, VERSION } from "../../io/version.js";
import { BEAT_MS, PREFIX } from "./protocol.js";

const printable = z.string().regex(/^[^\p{C}]{0,255}$/u);
const memberSchema = z.object({
  id: z.string(),
  host: printable,
  version: printable,
  /** The hash of its code. Releases before 0.2.0 give none. */
  build: printable.optional(),
  /** Node's major version. */
  node: z.int(),
  threads: z.int().min(0),
  /** Why a worker has stopped, in its last entry. */
  fault: printable.optional(),
});
export type Member = z.infer<typeof memberSchema>;

type Code = Pick<Member, "version" | "build">;

/** How the other's code differs from this process's, or null if they may share jobs. */
export function codeDifference(other: Code, self: Code): string | null {
  if (other.version !== self.version) return `it has tailnest ${other.version}, and this is ${self.version}`;
  if (other.build === self.build) return null;
  return `it has another build of tailnest ${self.version} (${other.build ?? "with no hash"} there, and ${self.build} here)`;
}

const KEYS = { worker: `${PREFIX}:workers`, coordinator: `${PREFIX}:coordinators` };
const ABSENT_AFTER_MS = 5 * BEAT_MS;

/** Entries are scored by when they lapse, on Redis's clock, so the machines' clocks need not agree. */
const ANNOUNCE = `
  local own, others, member, life = KEYS[1], KEYS[2], ARGV[1], ARGV[2]
  local time = redis.call("TIME")
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  redis.call("ZREMRANGEBYSCORE", own, "-inf", now)
  redis.call("ZADD", own, now + life, member)
  redis.call("PEXPIRE", own, life)
  return redis.call("ZRANGEBYSCORE", others, now, "+inf")`;

export class Presence {
  readonly self: Member;

  constructor(
    private readonly redis: Redis,
    private readonly role: keyof typeof KEYS,
    threads = 0,
  ) {
    const node = Number.parseInt(process.versions.node, 10);
    this.self = { id: randomUUID(), host: hostname(), version: VERSION, build: buildId(), node, threads };
  }

  /** Renews this process's entry, and gives the live members in the other role. */
  async announce(entry: Member = this.self): Promise<Member[]> {
    const keys = [KEYS[this.role], KEYS[this.role === "worker" ? "coordinator" : "worker"]];
    const entries = await this.redis.eval(ANNOUNCE, 2, ...keys, JSON.stringify(entry), ABSENT_AFTER_MS);
    return (entries as string[]).flatMap(readMember);
  }

  async leave(): Promise<void> {
    await this.redis.zrem(KEYS[this.role], JSON.stringify(this.self));
  }
}

function readMember(entry: string): Member[] {
  try {
    return [memberSchema.parse(JSON.parse(entry))];
  } catch {
    return [];
  }
}
