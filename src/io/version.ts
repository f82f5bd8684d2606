import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checksum } from "./checksum.js";

export const VERSION: string = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;

/** A hash of the version, and of the scripts and kernels of the build as they lie on the disk now. */
export function hashBuild(): string {
  // Going through the package's root finds the build from both src/ and dist/.
  const root = fileURLToPath(new URL("../../dist", import.meta.url));
  const parts = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(js|wasm)$/.test(name))
    .map((name) => name.replaceAll("\\", "/"))
    .sort()
    .flatMap((name) => [name, readFileSync(join(root, name))]);
  return checksum([VERSION, ...parts]).toString("hex", 0, 6);
}

let build: string | undefined;

/** Tells this code from other code of the same version, such as another commit's. */
export function buildId(): string {
  build ??= hashBuild();
  return build;
}
