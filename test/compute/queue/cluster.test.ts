// Real coordinators, workers and Redis servers. The tests run side by side, as much of their time is waiting.
// None may block this thread for long, or another would miss its moment in mid-run.
import { execFile, spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { PREFIX, QUEUE_NAME } from "../../../src/compute/queue/protocol.js";
import { VERSION } from "../../../src/io/version.js";
import { filesUnder, ROOT, sets, tailnestJson, tempFolder } from "../../support/cli.js";
import { REDIS_SERVER, startRedis, startTailnest, until } from "../../support/redis.js";

const QUEUE = `${PREFIX}:${QUEUE_NAME}`;
const SETTINGS = sets({
  "contract.months": 48,
  "scenarios.count": 640,
  proxies: ["mlr"],
  stageTwo: { innerPaths: 200, margins: [0] },
  truth: { method: "none" },
});
/** Most tests need only the first stage, which starts sooner. */
const FIRST_STAGE = ["generate", "gmwb-fast", ...SETTINGS, "--threads", "1"];
const ALL_STAGES = ["run", "gmwb-fast", ...SETTINGS, "--threads", "1", "--seed", "2"];
const HAS_OPENSSL = spawnSync("openssl", ["version"]).status === 0;

function outcome(cwd, json) {
  return { json, dataset: readFileSync(join(cwd, json.files.dataset)).toString("base64") };
}

describe.skipIf(!REDIS_SERVER).concurrent("a run on a cluster", () => {
  const local = new Map();
  beforeAll(async () => {
    await Promise.all(
      [FIRST_STAGE, ALL_STAGES].map(async (args) => {
        const cwd = tempFolder();
        local.set(args, outcome(cwd, await tailnestJson(cwd, ...args)));
      }),
    );
    expect(local.get(FIRST_STAGE).dataset).not.toBe(local.get(ALL_STAGES).dataset);
  });

  const startRun = (context, url, { args = FIRST_STAGE, ...options } = {}) =>
    startTailnest(context, [...args, "--json", "--queue", url], options);
  const startWorker = (context, url, options) =>
    startTailnest(context, ["worker", "--queue", url, "--threads", "1"], options);

  async function expectLocalResults(run, args = FIRST_STAGE) {
    const { code, stdout, stderr } = await run.ended;
    expect(code, stderr).toBe(0);
    expect(outcome(run.cwd, JSON.parse(stdout))).toEqual(local.get(args));
  }

  const emptied = (redis) => until(async () => (await redis.jobKeys()).length === 0);

  /** Suspends the worker in a job that it has not answered, once the run has posted `count` jobs. */
  function suspendInMidJob(redis, worker, count = 0) {
    return until(async () => {
      if (Number(await redis.client.get(`${QUEUE}:id`)) < count) return false;
      worker.signal("SIGSTOP");
      const [id] = await redis.client.lrange(`${QUEUE}:active`, 0, 0);
      const [inputs] = await redis.client.keys("*:inputs");
      if (id && inputs && (await redis.client.hexists(inputs, id))) return true;
      worker.signal("SIGCONT");
    });
  }

  test("resumes after the coordinator is killed, whose jobs do not stay in Redis", async (context) => {
    const redis = await startRedis(context);
    const [killed, worker] = [startRun(context, redis.url), startWorker(context, redis.url)];
    await suspendInMidJob(redis, worker, 20);
    await killed.kill();
    worker.signal("SIGCONT");
    const resumed = startRun(context, redis.url, { cwd: killed.cwd });
    await expectLocalResults(resumed);
    expect(resumed.stderr).toMatch(/resuming from a checkpoint/);
    await emptied(redis);
  });

  test("gives the local results when a worker is killed in mid-job", async (context) => {
    const redis = await startRedis(context);
    const [run, doomed] = [startRun(context, redis.url), startWorker(context, redis.url)];
    await suspendInMidJob(redis, doomed);
    await doomed.kill();
    startWorker(context, redis.url);
    await expectLocalResults(run);
    await emptied(redis);
  });

  test("gives the local results when Redis restarts empty in mid-run", async (context) => {
    const redis = await startRedis(context);
    const [run, worker] = [startRun(context, redis.url), startWorker(context, redis.url)];
    await suspendInMidJob(redis, worker, 20);
    await redis.kill();
    worker.signal("SIGCONT");
    await Promise.all([run.says(/is out of reach/), worker.says(/is out of reach/)]);
    await redis.restart();
    await expectLocalResults(run);
    await worker.says(/is back/);
    await emptied(redis);
  });

  test("says that no worker listens, and leaves only keys that expire if it is then killed", async (context) => {
    const redis = await startRedis(context);
    const run = startRun(context, redis.url);
    await run.says(/no worker of tailnest \S+ is listening/);
    await run.kill();
    expect(await redis.client.llen(`${QUEUE}:wait`)).toBe(16);
    for (const key of await redis.jobKeys()) expect(await redis.client.pttl(key), key).not.toBe(-1);
  });

  test("does not mix with another run on the same Redis, and needs no Redis once up to date", async (context) => {
    const redis = await startRedis(context);
    const runs = [FIRST_STAGE, ALL_STAGES].map((args) => startRun(context, redis.url, { args }));
    await until(async () => (await redis.client.keys("*:inputs")).length === 2);
    const worker = startWorker(context, redis.url);
    await Promise.all([expectLocalResults(runs[0]), expectLocalResults(runs[1], ALL_STAGES)]);
    await emptied(redis);
    await redis.kill();
    await expectLocalResults(startRun(context, redis.url, { cwd: runs[0].cwd }));
    expect(await worker.kill("SIGINT")).toMatchObject({ code: 0, stdout: expect.stringMatching(/^stopped after \d+/) });
  });

  test("ends, as does its worker, when Redis refuses that worker's replies", async (context) => {
    const redis = await startRedis(context);
    await redis.client.acl("SETUSER", "narrow", "on", ">word", "~*", "+@all", "-rpush");
    const worker = startWorker(context, `redis://narrow:word@127.0.0.1:${redis.port}`);
    const run = startRun(context, redis.url);
    expect(await worker.ended).toMatchObject({ code: 2, stderr: expect.stringMatching(/error: .*NOPERM.*rpush/) });
    expect(await run.ended).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/error: no worker is left.*rpush/),
    });
  });

  test("is refused by a worker with other code under the same version, and done by one of its own build", async (context) => {
    const other = tempFolder();
    await cp(join(ROOT, "dist"), join(other, "dist"), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(other, "node_modules"), "junction");
    writeFileSync(join(other, "package.json"), JSON.stringify({ type: "module", version: VERSION }));
    const main = join(other, "dist", "cli", "main.js");
    const redis = await startRedis(context);
    const upgraded = startWorker(context, redis.url, { main });
    await upgraded.says(/is listening/);
    appendFileSync(join(other, "dist", "jobs.js"), "// another commit\n");
    const stale = startWorker(context, redis.url, { main });
    await stale.says(/is listening/);
    const run = startRun(context, redis.url);
    // It started with the same code, and so is offered a job, but would load the new code to do it.
    expect(await upgraded.ended).toMatchObject({ code: 1, stderr: expect.stringMatching(/has changed on disk/) });
    await run.says(/refuses these jobs: it has another build of tailnest/);
    await stale.says(/refusing the jobs of a run .* another build of tailnest/);
    startWorker(context, redis.url);
    await expectLocalResults(run);
    expect(await stale.kill("SIGTERM")).toMatchObject({ code: 0, stdout: "stopped after 0 jobs\n" });
    await emptied(redis);
  });

  test.skipIf(!HAS_OPENSSL)("works over TLS with a password, which is never printed or stored", async (context) => {
    const [key, certificate] = ["key.pem", "certificate.pem"].map((name) => join(tempFolder(), name));
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test";
    const files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate];
    await promisify(execFile)("openssl", [...request.split(" "), ...files]);
    const redis = await startRedis(context, {
      requirepass: "hunter2/@#",
      "tls-cert-file": certificate,
      "tls-key-file": key,
      "tls-auth-clients": "no",
    });
    const TAILNEST_QUEUE = `rediss://:hunter2%2F%40%23@127.0.0.1:${redis.port}/3`;
    const env = { TAILNEST_QUEUE, NODE_EXTRA_CA_CERTS: certificate };
    const run = startTailnest(context, [...FIRST_STAGE, "--json", "--verbose"], { env });
    const worker = startTailnest(context, ["worker", "--threads", "1", "--json"], { env });
    const wary = startTailnest(context, ["worker", "--verbose"], { env: { TAILNEST_QUEUE } });
    await expectLocalResults(run);
    expect(JSON.parse((await worker.kill("SIGINT")).stdout).jobs).toBeGreaterThanOrEqual(64);
    expect(await wary.ended).toMatchObject({ code: 2, stderr: expect.stringMatching(/certificate .* not trusted/) });
    for (const { stdout, stderr } of [run, worker, wary]) expect(stdout + stderr).not.toContain("hunter2");
    for (const file of filesUnder(run.cwd)) expect(readFileSync(join(run.cwd, file)).includes("hunter2")).toBe(false);
  });
});
