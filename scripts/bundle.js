// Bundles other packages into the build, so that users need not install them, or so that they load sooner.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { rolldown } from "rolldown";

const PACKAGE_FOLDER = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** Each distinct licence and notice in the packages' folders, under the names of the packages that carry it. */
function licences(folders) {
  const carriers = new Map();
  for (const folder of folders) {
    const read = (file) => readFileSync(join(folder, file), "utf8").trim();
    const { name, version } = JSON.parse(read("package.json"));
    const text = readdirSync(folder)
      .filter((file) => /^(notice|licen[cs]e)/i.test(file))
      .sort()
      .reverse()
      .map(read)
      .join("\n\n");
    if (text === "") throw new Error(`${name} has no licence file to ship with its code`);
    carriers.set(text, [...(carriers.get(text) ?? []), `${name} ${version}`]);
  }
  return Array.from(carriers, ([text, names]) => `${names.join("\n")}\n\n${text}\n`).join(`\n${"=".repeat(80)}\n\n`);
}

/** The options that keep the sources' copyright comments, and point to their licences. */
function outputOptions(licenceFile) {
  const banner = `// Holds bundled code of other packages. Their licences are in ${basename(licenceFile)}.`;
  return { format: "esm", banner, comments: { legal: true, jsdoc: false } };
}

function writeLicences(licenceFile, chunks) {
  const folders = new Set(
    chunks.flatMap(({ moduleIds }) => moduleIds.flatMap((id) => id.match(PACKAGE_FOLDER)?.[0] ?? [])),
  );
  writeFileSync(licenceFile, licences([...folders].sort()));
}

/** Rewrites `file` in place with all that it imports, and puts their licences beside it. */
export async function bundle(file) {
  const licenceFile = `${file}.LICENSE.txt`;
  const build = await rolldown({ input: file, platform: "node" });
  const { output } = await build.generate(outputOptions(licenceFile));
  await build.close();
  writeFileSync(file, output[0].code);
  writeLicences(licenceFile, output);
}

const ENTRY = "\0entry:";

/** A module that gives a CommonJS package's exports through require. */
function requiring(specifier, names) {
  return `import { createRequire } from "node:module";
const loaded = createRequire(import.meta.url)("${specifier}");
export const { ${names} } = loaded;
export default loaded;`;
}

/** Bundles `packages` into `folder`/vendor, and points the imports of `folder`'s modules there. The `required` ones get a stand-in. */
export async function vendor(folder, packages, required) {
  const pattern = new RegExp(`(?<=from |import\\()"((?:${[...packages, ...required].join("|")})(?:/[\\w/-]+)?)"`, "g");
  const input = {};
  for (const name of readdirSync(folder, { recursive: true }).filter((own) => own.endsWith(".js"))) {
    const file = join(folder, name);
    const code = readFileSync(file, "utf8");
    const rewritten = code.replaceAll(pattern, (_, specifier) => {
      const entry = specifier.replace("@", "").replaceAll("/", "-");
      input[entry] = ENTRY + specifier;
      return `"./${relative(dirname(file), join(folder, "vendor", `${entry}.js`)).replaceAll("\\", "/")}"`;
    });
    if (rewritten !== code) writeFileSync(file, rewritten);
  }
  const entries = {
    name: "entries",
    resolveId: (id) => (id.startsWith(ENTRY) ? id : null),
    // The names are listed, as a CommonJS package has none that a bundler can see.
    async load(id) {
      if (!id.startsWith(ENTRY)) return null;
      const specifier = id.slice(ENTRY.length);
      const names = Object.keys(await import(specifier)).filter((name) => /^(?!default$)\w+$/.test(name));
      return required.includes(specifier) ? requiring(specifier, names) : `export { ${names} } from "${specifier}";`;
    },
  };
  const licenceFile = join(folder, "vendor", "LICENSE.txt");
  const build = await rolldown({ input, platform: "node", plugins: [entries] });
  const { output } = await build.write({ ...outputOptions(licenceFile), dir: join(folder, "vendor") });
  await build.close();
  writeLicences(licenceFile, output);
}
