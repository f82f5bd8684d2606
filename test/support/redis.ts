// A Redis server of the test's own, on a free loopback port, and processes to use it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { Redis } from "ioredis";
import { vi } from "vitest";
import { MAIN, tempFolder } from "./cli.js";
import { findTool } from "./tools.js";

export const REDIS_SERVER = findTool("redis-server");

/** Waits until `condition` gives something truthy, and returns it. */
export function until(condition) {
  return vi.waitUntil(condition, { timeout: 100_000, interval: 10 });
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A process that is killed when the test of `context` ends. */
function start({ onTestFinished }, program, args, options) {
  const child = spawn(program, args, options);
  const running = {
    stdout: "",
    stderr: "",
    hasEnded: false,
    ended: once(child, "close").then(([code]) => Object.assign(running, { code, hasEnded: true })),
    signal: (name) => child.kill(name),
    kill(name = "SIGKILL") {
      child.kill(name);
      return running.ended;
    },
    async says(pattern) {
      await until(() => running.hasEnded || pattern.test(running.stderr));
      if (!pattern.test(running.stderr)) throw new Error(`it ended without saying ${pattern}:\n${running.stderr}`);
    },
  };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (text) => {
      running[stream] += text;
    });
  }
  onTestFinished(() => running.kill());
  return running;
}

export function startTailnest(context, args, { cwd = tempFolder(), env = {}, main = MAIN } = {}) {
  return Object.assign(start(context, process.execPath, [main, ...args], { cwd, env: { ...process.env, ...env } }), {
    cwd,
  });
}

/** `settings` are those of redis.conf. With a `tls-cert-file`, the port serves TLS alone. `sentinel` is a mode. */
export async function startRedis(context, { sentinel = false, ...settings } = {}) {
  const dir = tempFolder();
  let server: ReturnType<typeof start>;
  async function launch(port) {
    const ports = settings["tls-cert-file"] ? { port: 0, "tls-port": port } : { port };
    const all = Object.entries({ bind: "127.0.0.1", dir, ...(!sentinel && { save: "" }), ...ports, ...settings });
    const file = join(dir, "redis.conf");
    writeFileSync(file, "");
    const flags = all.flatMap(([name, value]) => [`--${name}`, String(value)]);
    server = start(context, REDIS_SERVER, [file, ...flags, ...(sentinel ? ["--sentinel"] : [])]);
    await until(() => server.hasEnded || /Ready to accept connections|Sentinel ID is/i.test(server.stdout));
    if (server.hasEnded && !/already in use/.test(server.stdout)) throw new Error(server.stdout + server.stderr);
    return !server.hasEnded;
  }
  let port: number;
  // Another process may take a port between its being found free and its use.
  do port = await freePort();
  while (!(await launch(port)));

  const client = new Redis({ host: "127.0.0.1", port, password: settings.requirepass, lazyConnect: true });
  client.on("error", () => {});
  context.onTestFinished(() => client.disconnect());
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    client,
    kill: () => server.kill(),
    restart: () => until(() => launch(port)),
    /** The keys of tickets, inputs and replies: all but the lists of who is present and BullMQ's own bookkeeping. */
    async jobKeys() {
      const bookkeeping = /:(workers|coordinators|meta|id|events|marker|stalled|stalled-check)$/;
      return (await client.keys("*")).filter((key) => !bookkeeping.test(key));
    },
  };
}
