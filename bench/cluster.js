// Two one-thread workers through Redis beside two local threads, and what a job costs the coordinator and Redis.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { JOB_SCRIPT, threadExecutor } from "../dist/compute/job.js";
import { parseRedisUrl } from "../dist/compute/queue/address.js";
import { connect } from "../dist/compute/queue/connection.js";
import { QueueExecutor } from "../dist/compute/queue/executor.js";
import { ThreadPool } from "../dist/compute/thread-pool.js";
import { Run } from "../dist/pipeline/run.js";
import { loadPipeline } from "../dist/pipeline/spec/load.js";
import { runStage } from "../dist/pipeline/stages/stages.js";
import { parseOverride } from "../dist/spec/overrides.js";
import { MAIN } from "./command.js";
import { show } from "./measure.js";

const REDIS_SERVER = process.env.TAILNEST_REDIS_SERVER ?? "redis-server";
const ROUNDS = 2;
const GIGABIT_BYTES = 125e6;

/** A larger run of these has larger batches, on which a job's fixed cost weighs less. */
const PAPER = ["scenarios.count=23000", "proxies=[mlr]", "stageTwo.margins=[0.05]", "standard=null"];
const WORKLOADS = [
  { label: "stage one, 8 paths", name: "gmwb-fast", set: ["scenarios.count=65536"], after: [], stage: "generate" },
  { label: "stage one, 100 paths", name: "gmwb-paper", set: PAPER, after: [], stage: "generate" },
  { label: "stage two, 1,000 paths", name: "gmwb-paper", set: PAPER, after: ["generate", "train"], stage: "estimate" },
];

/** Resolves once the process has printed `readiness`. */
function start(children, program, args, readiness) {
  const child = spawn(program, args);
  children.push(child);
  return new Promise((resolve, reject) => {
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        printed += text;
        if (printed.includes(readiness)) resolve();
      });
    }
    child.on("close", () => reject(new Error(printed)));
  });
}

async function startCluster(children, folder) {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  await start(
    children,
    REDIS_SERVER,
    ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", folder],
    "Ready to",
  );
  const url = `redis://127.0.0.1:${port}`;
  const worker = [MAIN, "worker", "--queue", url, "--threads", "1"];
  await Promise.all([1, 2].map(() => start(children, process.execPath, worker, "is listening")));
  return parseRedisUrl(url);
}

/** Running totals of time, this process's CPU, Redis's CPU, and the bytes into and out of Redis. */
async function readMeters(redis) {
  const info = await redis.info();
  const field = (name) => Number(info.match(new RegExp(`^${name}:(\\S+)`, "m"))[1]);
  const { user, system } = process.cpuUsage();
  return {
    seconds: performance.now() / 1000,
    cpu: (user + system) / 1e6,
    redisCpu: field("used_cpu_user") + field("used_cpu_sys"),
    bytes: field("total_net_input_bytes") + field("total_net_output_bytes"),
  };
}

/** Runs a stage as the command does, with its checkpoints and files. */
async function perform({ name, set }, stage, resources) {
  const observer = { start() {}, progress() {}, end() {}, note() {} };
  const pipeline = await loadPipeline(name, set.map(parseOverride));
  await runStage(await Run.open(pipeline, { ...resources, backend: "wasm", observer }), stage);
}

/** The meters for each job of the workload's stage, in a copy of the workspace `prepared`, and the first such job. */
async function measure(workload, executor, { pool, redis, prepared }) {
  const root = `${prepared}-copy`;
  cpSync(prepared, root, { recursive: true });
  let jobs = 0;
  let sample;
  const counting = {
    get slots() {
      return executor.slots;
    },
    run(job, input) {
      jobs++;
      sample ??= { job, input };
      return executor.run(job, input);
    },
  };
  const before = await readMeters(redis);
  await perform(workload, workload.stage, { root, pool, executor: counting });
  const after = await readMeters(redis);
  rmSync(root, { recursive: true });
  const perJob = Object.keys(before).map((meter) => [meter, (after[meter] - before[meter]) / jobs]);
  return { ...Object.fromEntries(perJob), sample };
}

/** The job's own seconds of CPU. Sampling changes these, and nothing of what the job costs to send and to store. */
function workSeconds({ job, input }, sampling) {
  const times = [];
  // A short job is repeated until its kernel has been optimised.
  while (times.length < 2 || times.reduce((sum, time) => sum + time) < 1) {
    const before = process.cpuUsage();
    job.run({ ...input, plan: { ...input.plan, sampling } });
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1e6);
  }
  return Math.min(...times);
}

function report(label, local, cluster) {
  const best = (rounds, meter) => Math.min(...rounds.map((round) => round[meter]));
  // Every input and reply enters Redis once and leaves it once.
  const bytes = best(cluster, "bytes") / 2;
  const speed = (100 * best(local, "seconds")) / best(cluster, "seconds");
  show(`${label}: two workers against two threads`, speed, "%", { atLeast: 90 });
  show("  a job's input and reply", bytes / 1000, "kB");
  show("  the coordinator's time for it", 1000 * best(cluster, "cpu"), "ms of CPU");
  show("  Redis's time for it", 1000 * best(cluster, "redisCpu"), "ms of CPU");
  for (const sampling of ["shared", "independent"]) {
    const work = workSeconds(local[0].sample, sampling);
    show(`  its own time, with ${sampling} sampling`, 1000 * work, "ms of CPU");
    show("    one coordinator feeds", Math.floor(work / best(cluster, "cpu")), "cores");
    show("    one Redis feeds", Math.floor(work / best(cluster, "redisCpu")), "cores");
    show("    a link of 1 Gbit/s feeds", Math.floor((work * GIGABIT_BYTES) / bytes), "cores");
  }
}

export default async function () {
  if (spawnSync(REDIS_SERVER, ["--version"]).status !== 0) return console.log("skipped the cluster: no redis-server");
  const folder = mkdtempSync(join(tmpdir(), "tailnest-bench-"));
  const pool = new ThreadPool(2);
  const threads = threadExecutor(pool, JOB_SCRIPT);
  const children = [];
  let redis;
  let queue;
  try {
    const address = await startCluster(children, folder);
    redis = await connect(address);
    queue = new QueueExecutor(address, () => {});
    for (const workload of WORKLOADS) {
      const prepared = mkdtempSync(join(folder, "workspace-"));
      for (const stage of workload.after) await perform(workload, stage, { root: prepared, pool, executor: threads });
      const [local, cluster] = [[], []];
      // They take turns, so a slow spell hits them alike. The best round leaves out the threads' start.
      for (let round = 0; round < ROUNDS; round++) {
        local.push(await measure(workload, threads, { pool, redis, prepared }));
        cluster.push(await measure(workload, queue, { pool, redis, prepared }));
      }
      report(workload.label, local, cluster);
    }
  } finally {
    await Promise.all([pool.close(), queue?.close()]);
    redis?.disconnect();
    for (const child of children) child.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  }
}
