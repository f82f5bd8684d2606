// What every benchmark shares: timing, peers in other languages, and the table of results.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const wallClock = () => performance.now() / 1000;

/** The seconds that this process has had on a processor. For work on one thread, other programs hardly disturb it. */
export function processorClock() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs jobs with no threads. */
export const onThisThread = { executor: { slots: 1, run: async (job, input) => job.run(input) }, onProgress() {} };

/** Seconds that `work` takes, at its best over `repeats` runs: on a shared machine, noise only ever adds time. */
export async function bestSeconds(work, repeats = 3, clock = wallClock) {
  let best = Number.POSITIVE_INFINITY;
  for (let repeat = 0; repeat < repeats; repeat++) {
    const start = clock();
    await work();
    best = Math.min(best, clock() - start);
  }
  return best;
}

/** The JSON that a peer prints, or null, with a line that says so, where it cannot run. */
export function runPeer(name, command, args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8" });
  if (status === 0) return JSON.parse(stdout);
  console.log(`skipped ${name}: ${error?.message ?? stderr.trim().split("\n").at(-1)}`);
  return null;
}

export function peerPath(file) {
  return fileURLToPath(new URL(`peers/${file}`, import.meta.url));
}

/** Runs a script in peers/ under the system's Python, or the one that TAILNEST_PYTHON names. */
export function runPythonPeer(name, script, args = []) {
  return runPeer(name, process.env.TAILNEST_PYTHON ?? "/usr/bin/python3", [
    "-B",
    peerPath(script),
    ...args.map(String),
  ]);
}

/** Prints one figure. `target` is { atLeast } or { atMost }. A figure that needs a missing peer is NaN. */
export function show(label, value, unit = "", target = undefined) {
  const figure = Number.isFinite(value) ? value.toLocaleString("en-US", { maximumSignificantDigits: 4 }) : "skipped";
  let verdict = "";
  if (target && Number.isFinite(value)) {
    const met = value >= (target.atLeast ?? -Infinity) && value <= (target.atMost ?? Infinity);
    const bounds = [target.atLeast && `at least ${target.atLeast}`, target.atMost && `at most ${target.atMost}`];
    verdict = `  (target ${bounds.filter(Boolean).join(", ")}: ${met ? "met" : "MISSED"})`;
  }
  console.log(`  ${label.padEnd(64)} ${figure.padStart(10)} ${unit}${verdict}`);
}
