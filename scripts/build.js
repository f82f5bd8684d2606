// Compiles the TypeScript source and the WebAssembly kernels into dist/, and bundles some packages.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const STAMP = join("dist", ".built");
/** Each file directly in this folder is one module. Its subfolders hold the parts that modules import. */
const KERNELS = "src/kernels/assembly";

/** Node takes longer to find these packages' hundreds of files than a small run takes, and does so on every thread. */
const MANY_FILED = ["zod", "yaml", "apache-arrow", "@observablehq/plot"];
/** Every run loads these CommonJS packages. Before an import, Node would scan each for its exports. */
const REQUIRED = ["seedrandom", "saxes", "commander", "cli-progress", "fastest-levenshtein", "piscina"];

function isStale() {
  if (!existsSync(STAMP)) return true;
  const built = statSync(STAMP).mtimeMs;
  const sources = readdirSync("src", { recursive: true }).map((name) => join("src", name));
  return ["src", ...sources].some((path) => statSync(path).mtimeMs > built);
}

async function compileKernel(file) {
  const { main } = await import("assemblyscript/asc");
  const { error, stderr } = await main([
    `${KERNELS}/${file}`,
    ...["--outFile", `dist/kernels/${basename(file, ".ts")}.wasm`],
    ...["--enable", "simd", "--runtime", "stub", "--use", "abort=", "-O3", "--noAssert"],
  ]);
  if (error) throw new Error(stderr.toString());
}

if (!process.argv.includes("--if-stale") || isStale()) {
  rmSync("dist", { recursive: true, force: true });
  execFileSync(process.execPath, [join("node_modules", "typescript", "bin", "tsc")], { stdio: "inherit" });
  const { bundle, vendor } = await import("./bundle.js");
  await bundle("dist/math/special.js");
  await vendor("dist", MANY_FILED, REQUIRED);
  for (const file of readdirSync(KERNELS)) if (file.endsWith(".ts")) await compileKernel(file);
  if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);
  writeFileSync(STAMP, "");
}
