// The executor and the worker in this process, on a real Redis, with jobs that the tests control.
import { once } from "node:events";
import { createServer } from "node:net";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { parseRedisUrl } from "../../../src/compute/queue/address.js";
import { QueueExecutor } from "../../../src/compute/queue/executor.js";
import { MOST_RETRIES, PREFIX, QUEUE_NAME } from "../../../src/compute/queue/protocol.js";
import { QueueWorker } from "../../../src/compute/queue/worker.js";
import { InputError } from "../../../src/input/error.js";
import runJob from "../../../src/jobs.js";
import { freePort, REDIS_SERVER, startRedis, until } from "../../support/redis.js";

const QUEUE = `${PREFIX}:${QUEUE_NAME}`;
const ECHO = { name: "test.echo" };

function openExecutor(context, url, note = () => {}, outageSeconds = undefined) {
  const executor = new QueueExecutor(parseRedisUrl(url), note, outageSeconds);
  context.onTestFinished(() => executor.close());
  return executor;
}

async function openWorker(context, url, run = async ({ input }) => input, threads = 1) {
  const worker = await QueueWorker.start({ address: parseRedisUrl(url), threads, run, note() {} });
  context.onTestFinished(() => worker.stop());
  return worker;
}

const failureOf = (executor, job = ECHO) => executor.run(job, 1).catch((error) => error);
const waitingTicket = (redis) => until(() => redis.client.lindex(`${QUEUE}:wait`, 0));

describe.skipIf(!REDIS_SERVER).concurrent("the queue", () => {
  test("leaves a job with its worker for longer than a lock or a lease lasts", async (context) => {
    const redis = await startRedis(context);
    let starts = 0;
    async function outlastLease({ input }) {
      starts++;
      const [inputs] = await redis.client.keys("*:inputs");
      await redis.client.set("clock", "", "PX", (await redis.client.pttl(inputs)) + 1000);
      await until(async () => !(await redis.client.exists("clock")));
      return input;
    }
    await openWorker(context, redis.url, outlastLease);
    expect(await openExecutor(context, redis.url).run(ECHO, 7)).toBe(7);
    expect(starts).toBe(1);
  });

  test("carries numbers bit for bit, and keeps nothing of a finished job", async (context) => {
    const redis = await startRedis(context);
    await openWorker(context, redis.url);
    const input = { losses: Float64Array.of(-0, 5e-324, Number.NaN), regimes: Uint8Array.of(0, 255), rate: -0 };
    expect(await openExecutor(context, redis.url).run(ECHO, input)).toEqual(input);
    await until(async () => (await redis.jobKeys()).length === 0);
  });

  test("does not connect for a job that comes after it was closed", async (context) => {
    const redis = await startRedis(context);
    await openWorker(context, redis.url);
    const executor = openExecutor(context, redis.url);
    await executor.close();
    await expect(executor.run(ECHO, 1)).rejects.toThrow(/the queue was closed/);
    expect(await redis.client.exists(`${PREFIX}:coordinators`)).toBe(0);
  });

  test("has slots that follow the workers' threads", async (context) => {
    const redis = await startRedis(context);
    const executor = openExecutor(context, redis.url);
    await openWorker(context, redis.url, undefined, 20);
    const leaving = await openWorker(context, redis.url, undefined, 30);
    await executor.run(ECHO, 1);
    await until(() => executor.slots === 150);
    await leaving.stop();
    await until(() => executor.slots === 60);
  });

  test("fails an unknown job or a bad input with the worker's reason, at the first try", async (context) => {
    const redis = await startRedis(context);
    const worker = await openWorker(context, redis.url, runJob);
    const executor = openExecutor(context, redis.url);
    expect((await failureOf(executor, { name: "../cli/main.js" })).message).toMatch(/failed on .* no job named/);
    expect((await failureOf(executor, { name: "hedging.exact" })).message).toMatch(/hedging.exact is not valid/);
    await until(() => worker.answered === 2);
  });

  test("gets a job back from a worker that stops, without its having stalled", async (context) => {
    const redis = await startRedis(context);
    let isHeld = false;
    const stopping = await openWorker(context, redis.url, () => {
      isHeld = true;
      return new Promise(() => {});
    });
    const output = openExecutor(context, redis.url).run(ECHO, 7);
    await until(() => isHeld);
    await stopping.stop();
    expect(await redis.client.hget(`${QUEUE}:${await waitingTicket(redis)}`, "stc")).toBeNull();
    await openWorker(context, redis.url);
    expect(await output).toBe(7);
  });

  test("gives up on a job that too many workers have died on", async (context) => {
    const redis = await startRedis(context);
    const failure = failureOf(openExecutor(context, redis.url));
    const id = await waitingTicket(redis);
    // A ticket that is held with no lock is what a dead worker leaves. BullMQ counts this death itself.
    await redis.client.hset(`${QUEUE}:${id}`, "stc", MOST_RETRIES);
    await redis.client.rpoplpush(`${QUEUE}:wait`, `${QUEUE}:active`);
    await openWorker(context, redis.url);
    expect((await failure).message).toMatch(/^6 workers died or stalled on the job test.echo/);
  });

  test("gives up on a job that Redis keeps losing", async (context) => {
    const redis = await startRedis(context);
    const failure = failureOf(openExecutor(context, redis.url));
    for (let loss = 0; loss <= MOST_RETRIES; loss++) {
      await waitingTicket(redis);
      await redis.client.flushall();
    }
    expect((await failure).message).toMatch(/lost the job test.echo 6 times/);
  });

  test("does a job again whose ticket expired while it waited", async (context) => {
    const redis = await startRedis(context);
    const output = openExecutor(context, redis.url).run(ECHO, 7);
    await redis.client.del(`${QUEUE}:${await waitingTicket(redis)}`);
    await openWorker(context, redis.url);
    expect(await output).toBe(7);
    await until(async () => (await redis.jobKeys()).length === 0);
  });

  test("takes back its waiting jobs when it closes", async (context) => {
    const redis = await startRedis(context);
    const executor = openExecutor(context, redis.url);
    const failure = failureOf(executor);
    await waitingTicket(redis);
    await executor.close();
    expect((await failure).message).toMatch(/closed/);
    expect(await redis.jobKeys()).toEqual([]);
  });

  test("gives up when Redis has been out of reach for as long as it may be", async (context) => {
    const redis = await startRedis(context);
    const notes = [];
    const failure = failureOf(openExecutor(context, redis.url, (text) => notes.push(text), 3));
    await waitingTicket(redis);
    await redis.kill();
    expect((await failure).message).toMatch(/has been out of reach for 3.0 s. Finished work is saved/);
    expect(notes).toContainEqual(expect.stringMatching(/is out of reach. Waiting/));
  });

  /** The URL for a user with the documented rights, less some. */
  async function userUrl({ client, port }, ...denied) {
    await client.acl("SETUSER", "narrow", "on", ">word", "~tailnest:*", "+@all", "-@dangerous", "+info", ...denied);
    return `redis://narrow:word@127.0.0.1:${port}`;
  }

  test("works with just the rights that its advice names", async (context) => {
    const url = await userUrl(await startRedis(context));
    const worker = await openWorker(context, url);
    expect(await Promise.race([openExecutor(context, url).run(ECHO, 7), worker.failed])).toBe(7);
  });

  test.for(["-bzpopmin", "-rpoplpush", "-eval", "-hget", "-rpush", "resetkeys"])(
    "stops a worker whose user has %s, with the reason",
    async (denied, context) => {
      const redis = await startRedis(context);
      const worker = await openWorker(context, await userUrl(redis, denied));
      failureOf(openExecutor(context, redis.url));
      const fault = await worker.failed;
      expect(fault).toBeInstanceOf(InputError);
      expect(fault.message).toMatch(/refused a command: .*\nIts user needs the rights/);
    },
  );

  test("stops a run whose own commands are refused", async (context) => {
    const url = await userUrl(await startRedis(context), "-zadd");
    expect((await failureOf(openExecutor(context, url))).message).toMatch(
      /refused a command: .*\nIts user needs the rights/,
    );
  });

  test("refuses a Sentinel", async (context) => {
    const { url } = await startRedis(context, { sentinel: true });
    await expect(openWorker(context, url)).rejects.toThrow(/is a Redis Sentinel/);
    expect((await failureOf(openExecutor(context, url))).message).toMatch(/is a Redis Sentinel/);
  });

  test("says that Redis is full, and warns of a policy that evicts", async (context) => {
    const redis = await startRedis(context, { maxmemory: 1, "maxmemory-policy": "allkeys-lru" });
    const notes = [];
    const error = await failureOf(openExecutor(context, redis.url, (text) => notes.push(text)));
    expect(error.message).toMatch(/refused a command: OOM/);
    expect(notes[0]).toMatch(/maxmemory-policy is allkeys-lru. Set it to noeviction/);
  });

  test.for([
    ["a wrong password", { requirepass: "other" }, ":hunter2@", "", /refused the user name or password/],
    ["a missing password", { requirepass: "hunter2" }, "", "", /needs a password/],
    ["a database that is not there", { databases: 1 }, "", "/5", /DB index is out of range/],
  ])("refuses %s as bad input, and keeps the password out of the error", async (row, context) => {
    const [, settings, credentials, database, message] = row;
    const { port } = await startRedis(context, settings);
    const error = await failureOf(openExecutor(context, `redis://${credentials}127.0.0.1:${port}${database}`));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(inspect(error, { depth: null })).not.toContain("hunter2");
  });
});

describe.concurrent("without a Redis", () => {
  test("a closed port is an error that names the address", async (context) => {
    const port = await freePort();
    const error = await failureOf(openExecutor(context, `redis://:hunter2@127.0.0.1:${port}`));
    expect(error.message).toContain(`cannot reach Redis at redis://127.0.0.1:${port}: connect ECONNREFUSED`);
  });

  test("a server that never answers is an error too", async (context) => {
    const server = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
    await once(server, "listening");
    context.onTestFinished(() => void server.close());
    const error = await failureOf(openExecutor(context, `redis://127.0.0.1:${server.address().port}`));
    expect(error.message).toMatch(/cannot reach Redis .* no answer/);
  });
});
