// Programs that some tests need and npm does not install.
import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";

const TOOLS = {
  chromium: { setting: "TAILNEST_CHROMIUM", names: ["chromium", "chromium-browser", "google-chrome"] },
  "redis-server": { setting: "TAILNEST_REDIS_SERVER", names: ["redis-server"] },
  "python3 with scikit-learn": {
    setting: "TAILNEST_PYTHON",
    names: ["python3", "python"],
    probe: ["-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec('sklearn'))"],
  },
} as const;

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * The tool's full path, from its own environment variable or else from PATH. Where there is none it gives null, for
 * `describe.skipIf`, and says so. It throws instead under TAILNEST_REQUIRE_TOOLS=1, or if the variable is wrong.
 */
export function findTool(tool: keyof typeof TOOLS, env: NodeJS.ProcessEnv = process.env): string | null {
  const { setting, names, probe }: { setting: string; names: readonly string[]; probe?: readonly string[] } =
    TOOLS[tool];
  const given = env[setting];
  if (given) {
    if (!isProgram(given)) throw new Error(`${setting} is "${given}", which is not a program.`);
    return resolve(given);
  }
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  const found = names
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .find((path) => isProgram(path) && (!probe || spawnSync(path, probe).status === 0));
  if (found) return found;
  const missing = `${tool} is not on PATH, and ${setting} is not set`;
  if (env.TAILNEST_REQUIRE_TOOLS === "1") throw new Error(`${missing}, but TAILNEST_REQUIRE_TOOLS=1 requires it.`);
  process.stderr.write(`Skipping the tests that need it: ${missing}.\n`);
  return null;
}
