// Runs the built command line in a folder of its own, and measures it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

const PRINT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error("usage",JSON.stringify(process.resourceUsage())))';

export async function inTempFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), "tailnest-bench-"));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Gives the command's JSON, its seconds by the clock and on processors, and its peak memory in MB. Each of `settings` becomes a --set. */
export function tailnest(args, settings = {}, main = MAIN) {
  const sets = Object.entries(settings).flatMap(([key, value]) => ["--set", `${key}=${JSON.stringify(value)}`]);
  return inTempFolder((cwd) => {
    const start = performance.now();
    const command = ["--import", PRINT_USAGE, main, ...args, ...sets, "--json"];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, {
      cwd,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    if (status !== 0) throw new Error(stderr);
    const usages = Array.from(stderr.matchAll(/usage (\{.*?\})/g), ([, usage]) => JSON.parse(usage));
    const most = (measure) => Math.max(...usages.map(measure));
    return {
      ...JSON.parse(stdout),
      wallSeconds: (performance.now() - start) / 1000,
      processorSeconds: most(({ userCPUTime, systemCPUTime }) => userCPUTime + systemCPUTime) / 1e6,
      megabytes: (most(({ maxRSS }) => maxRSS) * 1024) / 1e6,
    };
  });
}
