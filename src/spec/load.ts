// Reads any YAML or JSON file of settings: a pipeline, or another command's spec.

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { z } from "zod";
import { InputError } from "../input/error.js";
import { suggest } from "../input/fields.js";
import { validate } from "../input/validate.js";
import { readTextFile } from "../io/text-file.js";
import { completeRates, includeMarket, isGroup, keepOnlyRates, MARKET_FILE } from "./market-file.js";
import { mendSpellings } from "./mend.js";
import { applyOverride, type Document, type KeyRules, type Override, rivalOf } from "./overrides.js";
import { parseYaml } from "./yaml.js";

/** A kind of settings file. Its schema has a `name`, which by default is the file's own. */
export interface SpecKind<Spec> extends KeyRules {
  /** What messages call it, such as "pipeline". */
  readonly noun: string;
  /** Where its built-in files lie, within pipelines/. */
  readonly folder: string;
  readonly schema: z.ZodType<Spec>;
  /** The keys, at any depth, whose values are paths, or groups of paths by name. */
  readonly pathKeys: readonly string[];
  /** Names that such a key may give in place of a path, for things that ship with tailnest. */
  shippedNames?(): readonly string[];
  /** Moves keys that may stand in two places to their usual one, in place, before any override. */
  gatherKeys?(document: Document, source: string): void;
}

type AnyKind = SpecKind<unknown>;

const BUILT_IN = fileURLToPath(new URL("../../pipelines", import.meta.url));

/** Every built-in file, pipelines first. Its summary is the comment on its first line. */
export function builtInSpecs(): { folder: string; name: string; summary: string }[] {
  const files = readdirSync(BUILT_IN, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".yaml"));
  const specs = files.sort().map((file) => ({
    folder: dirname(file),
    name: basename(file, ".yaml"),
    summary: /^#\s*(.*)/.exec(readFileSync(join(BUILT_IN, file), "utf8"))?.[1] ?? "",
  }));
  return specs.sort((a, b) => a.folder.localeCompare(b.folder, "en"));
}

function locate(kind: AnyKind, source: string): string {
  if (existsSync(source) && !statSync(source).isDirectory()) return source;
  const names = builtInSpecs().flatMap(({ folder, name }) => (folder === kind.folder ? name : []));
  if (names.includes(source)) return join(BUILT_IN, kind.folder, `${source}.yaml`);
  if (/[/\\.]/.test(source))
    throw new InputError(`the ${kind.noun} file ${source} ${existsSync(source) ? "is a folder" : "does not exist"}.`);
  throw new InputError(`${source} is neither a file nor a built-in ${kind.noun}. ${suggest(source, names)}`);
}

/** An absolute path stays so, and a path in a file that was named by one does not climb out of the current folder. */
function rebased(path: string, folder: string): string {
  const whole = resolve(folder, path);
  const near = relative(".", whole) || ".";
  return isAbsolute(path) || (isAbsolute(folder) && near.split(sep)[0] === "..") ? whole : near;
}

/** Rewrites the paths in a file, which start from its folder, so that they open from the current one. */
function rebasePaths(node: unknown, folder: string, kind: AnyKind, holdsPaths = false): unknown {
  if (Array.isArray(node)) return node.map((item) => rebasePaths(item, folder, kind));
  if (typeof node !== "object" || node === null) return node;
  const entries = Object.entries(node).map(([key, value]) => {
    const isPathKey =
      kind.pathKeys.includes(key) || (key === "market" && typeof value === "string" && MARKET_FILE.test(value));
    const isText = (isPathKey || holdsPaths) && typeof value === "string" && value !== "";
    const isPath = isText && (existsSync(resolve(folder, value)) || !kind.shippedNames?.().includes(value));
    return [key, isPath ? rebased(value, folder) : rebasePaths(value, folder, kind, isPathKey)];
  });
  return Object.fromEntries(entries);
}

/** Applies the overrides to a document, and checks it. `source` names the document in errors. */
export async function checkSpec<Spec>(
  kind: SpecKind<Spec>,
  document: Document,
  source: string,
  overrides: readonly Override[],
): Promise<Spec> {
  const read = async (path: string): Promise<unknown> =>
    rebasePaths(parseYaml(await readTextFile(path), path), dirname(path), kind);
  kind.gatherKeys?.(document, source);
  let marketFile = await includeMarket(document, read);
  for (const override of overrides) {
    if (override.path.join(".") === "market.file") keepOnlyRates(document);
    applyOverride(document, override, kind);
    marketFile = (await includeMarket(document, read)) ?? (String(override.path) === "market" ? undefined : marketFile);
  }
  if (marketFile !== undefined) completeRates(document, marketFile);
  mendSpellings(kind.schema, document);
  const spec = validate(kind.schema, document, (key) => {
    const dotted = `${key.replaceAll(/\[(\d+)\]/g, ".$1")}.`;
    return (
      overrides.findLast((override) => dotted.startsWith(`${override.path.join(".")}.`))?.source ??
      (marketFile !== undefined && dotted.startsWith("market.") ? `${source} with ${marketFile}` : source)
    );
  });
  for (const [path, keys] of Object.entries(kind.alternatives)) {
    const group = path.split(".").reduce((node, key) => (key ? (node?.[key] as Document) : node), document);
    const present = Object.keys(group ?? {}).filter((key) => group[key] !== undefined);
    const given = keys
      .flatMap((rival) => present.find((key) => rivalOf([rival], key)) ?? [])
      .map((key) => (path ? `${path}.${key}` : key));
    if (given.length > 1)
      throw new InputError(`${source}: ${given[0]} and ${given[1]} are alternatives. Keep one of them.`);
  }
  return spec;
}

/** A file's path, a built-in file's name, or the keys themselves, whose paths start from the current folder. */
export type SpecSource = string | Readonly<Document>;

/** How an error names a source. */
export function sourceName(kind: Pick<AnyKind, "noun">, source: SpecSource): string {
  return typeof source === "string" ? source : `the ${kind.noun}`;
}

/** Reads and checks a spec. Keys that are given are left as they were. */
export async function loadSpec<Spec>(
  kind: SpecKind<Spec>,
  source: SpecSource,
  overrides: readonly Override[] = [],
): Promise<Spec> {
  if (typeof source !== "string") return checkSpec(kind, structuredClone(source), sourceName(kind, source), overrides);
  const path = locate(kind, source);
  const parsed = parseYaml(await readTextFile(path), source);
  if (!isGroup(parsed)) {
    throw new InputError(`${source} holds no ${kind.noun}. It needs lines of keys and values, such as "seed: 1".`);
  }
  const document = {
    name: basename(path, extname(path)),
    ...(rebasePaths(parsed, dirname(path), kind) as Document),
  };
  return checkSpec(kind, document, source, overrides);
}
