// --set key.path=value

import { InputError } from "../input/error.js";
import { twinOf } from "../input/yearly.js";
import { parseYaml, TEXT_KEYS } from "./yaml.js";

export type Document = Record<string, unknown>;

export interface Override {
  readonly path: readonly string[];
  readonly value: unknown;
  /** How an error names it. */
  readonly source: string;
}

/** Splits "key.path=text". A list's items are named as `proxies.0` or `proxies[0]`. */
export function splitAssignment(flag: string, assignment: string): { path: string[]; text: string } {
  const [, key = "", text = ""] = /^([^=]*)=(.*)$/s.exec(assignment) ?? [];
  const path = key
    .trim()
    .replaceAll(/\[(\d+)\]/g, ".$1")
    // A tenor such as 0.25 is one key.
    .split(/(?<!\b(?:yields|curve)\.\d+)\.|\.(?!\d)/);
  if (path.some((part) => part === "" || part in Object.prototype)) {
    throw new InputError(`${flag} ${assignment}: expected key.path=value, such as stageOne.innerPaths=10.`);
  }
  return { path, text };
}

/** An override from a program, whose value needs no parsing. */
export function overrideOf(key: string, value: unknown): Override {
  return { path: splitAssignment("set", `${key}=`).path, value, source: "options" };
}

export function parseOverride(assignment: string): Override {
  const { path, text } = splitAssignment("--set", assignment);
  const source = `--set ${assignment}`;
  // A name such as 2026 is still a name.
  const value = parseYaml(text, source);
  return { path, value: TEXT_KEYS.includes(path.at(-1)) && typeof value === "number" ? text.trim() : value, source };
}

/** What an override needs to know of a kind of spec. */
export interface KeyRules {
  /** By a section's path, the keys of which it takes one. Setting one on the command line displaces the others. */
  readonly alternatives: Readonly<Record<string, readonly (string | RegExp)[]>>;
  /** By a section's key, the key within it that a bare word stands for, where that is not `type`. */
  readonly bareWords?: Readonly<Record<string, string>>;
}

/** Which of the alternatives a key belongs to. A pattern stands for all the keys that it fits. */
export function rivalOf(rivals: readonly (string | RegExp)[], key: string): string | RegExp | undefined {
  return rivals.find((rival) => (typeof rival === "string" ? rival === key : rival.test(key)));
}

/** Replaces the value at the override's path, and displaces its yearly or monthly twin. */
export function applyOverride(
  document: Document,
  { path, value, source }: Override,
  { alternatives, bareWords }: KeyRules,
): void {
  let parent = document;
  path.forEach((key, depth) => {
    if (Array.isArray(parent) && !(/^\d+$/.test(key) && Number(key) < parent.length)) {
      const list = path.slice(0, depth).join(".");
      throw new InputError(`${source}: ${list} is a list, whose items are ${list}.0 to ${list}.${parent.length - 1}.`);
    }
    if (depth === path.length - 1) {
      const rivals = alternatives[path.slice(0, -1).join(".")] ?? [];
      const own = rivalOf(rivals, key);
      for (const other of own ? Object.keys(parent) : [])
        if ((rivalOf(rivals, other) ?? own) !== own) delete parent[other];
      delete parent[twinOf(key)];
      parent[key] = structuredClone(value);
      return;
    }
    const child = parent[key];
    if (typeof child === "string") parent[key] = { [bareWords?.[key] ?? "type"]: child };
    // A copy keeps the change from reaching other places that a YAML alias shares the section with.
    else parent[key] = typeof child === "object" && child !== null ? structuredClone(child) : {};
    parent = parent[key] as Document;
  });
}
