// Folds the packages that a compiled module imports into that module, so that users need not install them.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { rolldown } from "rolldown";

const PACKAGE_FOLDER = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** Each distinct licence and notice in the packages' folders, under the names of the packages that carry it. */
function licences(folders) {
  const carriers = new Map();
  for (const folder of folders) {
    const read = (file) => readFileSync(join(folder, file), "utf8").trim();
    const { name, version } = JSON.parse(read("package.json"));
    const text = existsSync(join(folder, "NOTICE")) ? `${read("NOTICE")}\n\n${read("LICENSE")}` : read("LICENSE");
    carriers.set(text, [...(carriers.get(text) ?? []), `${name} ${version}`]);
  }
  return Array.from(carriers, ([text, names]) => `${names.join("\n")}\n\n${text}\n`).join(`\n${"=".repeat(80)}\n\n`);
}

/** Rewrites `file` in place, keeping the sources' copyright comments, and puts their licences beside it. */
export async function bundle(file) {
  const licenceFile = `${file}.LICENSE.txt`;
  const build = await rolldown({ input: file, platform: "node" });
  const banner = `// Holds bundled code of other packages. Their licences are in ${basename(licenceFile)}.`;
  const { output } = await build.generate({ format: "esm", banner, comments: { legal: true, jsdoc: false } });
  await build.close();
  const [{ code, moduleIds }] = output;
  const folders = new Set(moduleIds.flatMap((id) => id.match(PACKAGE_FOLDER)?.[0] ?? []));
  writeFileSync(file, code);
  writeFileSync(licenceFile, licences([...folders].sort()));
}
