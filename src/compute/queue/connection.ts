// Connections to Redis: quick to fail at first, and patient once they have worked.
import { isIP } from "node:net";
import { Redis, type RedisOptions } from "ioredis";
import { InputError } from "../../input/error.js";
import type { RedisAddress } from "./address.js";

/** Tells the user something that is not an error. */
export type Note = (text: string) => void;

const CONNECT_MS = 5000;
const RECONNECT_MS = 500;
/** A connection that owes an answer for this long is taken for broken, and made again. */
const SILENCE_MS = 20_000;
/** How long a process that is ending waits for Redis. What it fails to remove expires. */
const PARTING_MS = 1500;

export function connectionOptions({ host, port, database, isEncrypted, username, password }: RedisAddress) {
  return {
    host,
    port,
    db: database,
    username,
    password,
    tls: isEncrypted ? { servername: isIP(host) ? undefined : host } : undefined,
    protocol: 2,
    connectTimeout: CONNECT_MS,
    socketTimeout: SILENCE_MS,
    disconnectTimeout: 100,
    retryStrategy: () => RECONNECT_MS,
    // Commands wait out an outage, and are sent again after it.
    maxRetriesPerRequest: null,
  } satisfies RedisOptions;
}

/** Never pass on the client's own errors: they carry their command's arguments, which for AUTH are the password. */
export function reasonOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  const [reason] = (message || code || "no reason given").trim().split("\n");
  // Redis quotes the arguments of a command that it does not know.
  return reason.replace(/, with args beginning with.*|\.$/, "");
}

/** Whether this is Redis's own answer, and not a failure to reach it. */
export function isReply(error: unknown): boolean {
  return (error as Error | undefined)?.name === "ReplyError";
}

/** The error to stop with, if Redis has refused a command in a way that waiting will not mend. */
export function lastingRefusal(error: unknown, { label }: RedisAddress): InputError | null {
  const reason = reasonOf(error).replace(/ script: \w+, on @.*/, "");
  if (!/^(NOPERM|NOAUTH|WRONGPASS)|unknown (Redis )?command|user executing the script|ACL failure/i.test(reason))
    return null;
  // `hideCredentials` would take an @ on the URL's line for the end of a password.
  return new InputError(
    `Redis at ${label} refused a command: ${reason.replaceAll("@", "")}.\nIts user needs the rights ~tailnest:* +@all -@dangerous +info.`,
  );
}

function explain(error: unknown, address: RedisAddress): Error {
  const reason = reasonOf(error);
  const redis = `Redis at ${address.label}`;
  if (/^(NOAUTH|WRONGPASS)/.test(reason))
    return new InputError(
      address.password
        ? `${redis} refused the user name or password.`
        : `${redis} needs a password.\nPut :password@ before the host in the queue's URL.`,
    );
  if (/^(ERR|NOPERM|DENIED)/.test(reason)) return new InputError(`${redis} refused the connection: ${reason}.`);
  if (/certificate/i.test(reason))
    return new InputError(
      `the certificate of ${redis} is not trusted: ${reason}. ` +
        "It must name that host, and NODE_EXTRA_CA_CERTS must name the file of a private authority.",
    );
  const scheme = address.isEncrypted ? "serves TLS on that port" : "does not need rediss://";
  return new Error(`cannot reach ${redis}: ${reason}. Check that it is running, and that it ${scheme}.`);
}

/** Throws within seconds unless Redis answers. From then on, the client reconnects for as long as it takes. */
export async function connect(address: RedisAddress): Promise<Redis> {
  const redis = new Redis(connectionOptions(address));
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${CONNECT_MS / 1000} s`)), CONNECT_MS);
      // The listener for errors stays, or the client would print each failed attempt to reconnect.
      redis.once("ready", resolve).on("error", reject);
      redis.once("close", () => reject(new Error("the connection was closed")));
    });
    return redis;
  } catch (error) {
    redis.disconnect();
    throw explain(error, address);
  } finally {
    clearTimeout(timer);
  }
}

/** Connects, and makes sure that the server can hold a queue. */
export async function connectChecked(address: RedisAddress, note: Note): Promise<Redis> {
  const redis = await connect(address);
  const info = await redis.info().catch(() => "");
  const field = (name: string): string | undefined => info.match(new RegExp(`^${name}:(\\S+)`, "m"))?.[1];
  const isOld = /^([0-5]\.|6\.[01]\.)/.test(field("redis_version") ?? "");
  if (field("redis_mode") === "sentinel" || field("server_mode") === "sentinel") {
    redis.disconnect();
    throw new InputError(
      `${address.label} is a Redis Sentinel, which holds no data. Give the address of the master that it watches.`,
    );
  }
  if (isOld || field("cluster_enabled") === "1" || field("role") === "slave") {
    redis.disconnect();
    throw new InputError(`Redis at ${address.label} must be version 6.2 or later, not a replica nor in cluster mode.`);
  }
  const policy = field("maxmemory_policy") ?? "noeviction";
  if (policy !== "noeviction")
    note(`warning: Redis at ${address.label} may drop jobs: its maxmemory-policy is ${policy}. Set it to noeviction.`);
  return redis;
}

/** Gives the last commands of a process a moment to get through, whether or not they succeed. */
export async function parting(commands: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => {
    timer = setTimeout(resolve, PARTING_MS);
  });
  await Promise.race([commands.catch(() => {}), late]);
  clearTimeout(timer);
}
