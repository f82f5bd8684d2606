// Installs the package outside the checkout, from npm pack and from a git URL, and uses it in an empty folder.
// Fails if the install is heavier than the limits.
import { execFileSync } from "node:child_process";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const LIMITS = { megabytes: 170, packages: 150 };

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "tailnest essayé "));
const node = (cwd, ...args) =>
  execFileSync(process.execPath, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const npm = (cwd, ...args) => node(cwd, process.env.npm_execpath, ...args);

function fingerprint(folder) {
  return readdirSync(folder, { recursive: true })
    .map((file) => `${file} ${statSync(join(folder, file)).mtimeMs}`)
    .join();
}

/** Megabytes of 2²⁰ bytes on disk, as `du -sm` counts them, and packages with tailnest itself, as npm counts them. */
function weigh(modules) {
  let bytes = 0;
  for (const file of readdirSync(modules, { recursive: true })) {
    const { size, blocks } = lstatSync(join(modules, file));
    // A file system that compresses, or reports no blocks, must not flatter the install.
    bytes += Math.max(size, 512 * (blocks || 0));
  }
  const { packages } = JSON.parse(readFileSync(join(modules, ".package-lock.json"), "utf8"));
  return { megabytes: Math.ceil(bytes / 2 ** 20), packages: Object.keys(packages).length };
}

function tryInstall(label, source) {
  const project = join(scratch, label);
  const empty = join(project, "empty földer");
  mkdirSync(empty, { recursive: true });
  writeFileSync(join(project, "package.json"), "{}");
  npm(project, "install", source);
  const { megabytes, packages } = weigh(join(project, "node_modules"));
  console.log(`installed from ${label}: ${megabytes} MB in ${packages} packages`);
  if (megabytes > LIMITS.megabytes || packages > LIMITS.packages)
    throw new Error(`${label}: an install may be at most ${LIMITS.megabytes} MB and ${LIMITS.packages} packages`);
  const installed = join(project, "node_modules", "tailnest");
  const before = fingerprint(installed);
  const tailnest = (...args) => JSON.parse(npm(empty, "exec", "--no", "--", "tailnest", ...args, "--json"));
  const { files } = tailnest("run", "gmwb-quick", "--set", "scenarios.count=200");
  const { tail } = tailnest("predict", "gmwb-lstm", files.dataset);
  node(empty, "--input-type=module", "--eval", 'import { run } from "tailnest";');
  if (!existsSync(join(empty, files.report)) || tail.length !== 20)
    throw new Error(`${label}: the run's output is missing`);
  if (fingerprint(installed) !== before) throw new Error(`${label}: the run wrote into the package's folder`);
  console.log("ran gmwb-quick and the shipped model");
}

try {
  npm(root, "pack", "--pack-destination", scratch, "--silent");
  tryInstall("a tarball", join(scratch, readdirSync(scratch)[0]));
  tryInstall("a git URL", `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
