// Installs the package outside the checkout, from npm pack and from a git URL, and uses it in an empty folder.
// Fails if the install is heavier than the limits. The git URL gives what is committed.
// `npm run try-install -- 20 24` does so on those releases of Node, which it takes from npm, in place of this one.
import { execFileSync } from "node:child_process";
import {
  cpSync,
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
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const LIMITS = { megabytes: 170, packages: 150 };

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "tailnest essayé "));
const SMALL_BOOK = [
  "book.synthetic=12",
  "horizonMonths=12",
  "hedge.everyMonths=6",
  "scenarios.count=40",
  "proxies.0.steps=50",
  "stageTwo.policies=4",
].flatMap((assignment) => ["--set", assignment]);

/** Runs Node and npm. The scripts that npm starts get the same Node. A failure shows what was said. */
function toolsOf(executable) {
  const env = { ...process.env, PATH: dirname(executable) + delimiter + process.env.PATH };
  const node = (cwd, ...args) =>
    execFileSync(executable, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  return { node, npm: (cwd, ...args) => node(cwd, process.env.npm_execpath, ...args) };
}

function makeProject(name, manifest = {}) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), JSON.stringify(manifest));
  return project;
}

function fetchNode(major) {
  // The package's own script fetches the binary for this machine, from npm too.
  const project = makeProject(`node ${major}`, { allowScripts: { node: true } });
  toolsOf(process.execPath).npm(project, "install", `node@${major}`);
  return join(project, "node_modules", "node", "bin", process.platform === "win32" ? "node.exe" : "node");
}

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

function tryInstall(origin, source, { node, npm }) {
  const version = node(scratch, "--version").trim();
  const label = `${origin} on Node ${version}`;
  const check = (holds, fault) => {
    if (!holds) throw new Error(`${label}: ${fault}`);
  };
  const project = makeProject(label);
  const empty = join(project, "empty földer");
  mkdirSync(empty);
  npm(project, "install", source);
  const { megabytes, packages } = weigh(join(project, "node_modules"));
  console.log(`installed from ${label}: ${megabytes} MB in ${packages} packages`);
  check(
    megabytes <= LIMITS.megabytes && packages <= LIMITS.packages,
    `an install may be at most ${LIMITS.megabytes} MB and ${LIMITS.packages} packages`,
  );
  const installed = join(project, "node_modules", "tailnest");
  const before = fingerprint(installed);
  const tailnest = (...args) => JSON.parse(npm(empty, "exec", "--no", "--", "tailnest", ...args, "--json"));
  check(npm(empty, "exec", "--call", "node --version").trim() === version, "npm runs another Node");

  const quick = tailnest("run", "gmwb-quick", "--set", "scenarios.count=200");
  const book = tailnest("run", "book-quick", ...SMALL_BOOK);
  const glwb = tailnest("value", "glwb", "--set", "paths=800");
  for (const { name, files, answer, netValue } of [quick, book, glwb])
    check(
      Number.isFinite(answer?.cvar ?? netValue) && existsSync(join(empty, files.report)),
      `${name} has no figure or no report`,
    );
  check(tailnest("predict", "gmwb-lstm", quick.files.dataset).tail.length === 20, "the shipped model chose no tail");
  const script =
    'import { value } from "tailnest"; console.log(JSON.stringify(await value("glwb", { set: { paths: 800 } })));';
  const { netValue } = JSON.parse(node(empty, "--input-type=module", "--eval", script));
  check(netValue === glwb.netValue, "the library and the command disagree");
  cpSync(join(root, "test", "library", "consumer"), empty, { recursive: true });
  writeFileSync(join(empty, "package.json"), '{ "type": "module" }');
  node(empty, join(root, "node_modules", "typescript", "bin", "tsc"));
  check(fingerprint(installed) === before, "a run wrote into the package's folder");
  console.log(
    `ran gmwb-quick (CVaR ${quick.answer.cvar}), book-quick (${book.answer.cvar}) and value glwb (${netValue})`,
  );
  rmSync(project, { recursive: true });
}

try {
  if (!process.env.npm_execpath) throw new Error("start this with: npm run try-install");
  toolsOf(process.execPath).npm(root, "pack", "--pack-destination", scratch, "--silent");
  const tarball = join(scratch, readdirSync(scratch)[0]);
  const majors = process.argv.slice(2);
  for (const executable of majors.length > 0 ? majors.map(fetchNode) : [process.execPath]) {
    tryInstall("a tarball", tarball, toolsOf(executable));
    tryInstall("a git URL", `git+${pathToFileURL(root)}`, toolsOf(executable));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
