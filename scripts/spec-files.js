// The files that are made from the specs' schemas: a JSON Schema for each kind, and the library's types of them all.
import { jsonSchemas } from "../dist/library/json-schemas.js";

const HEADING = `// Written by \`npm run schema\`. To change a key, change its zod schema.
import type { OwnProxy } from "./own-proxy.js";
`;
const SCALARS = { string: "string", number: "number", integer: "number", boolean: "boolean", null: "null" };
/** These proxies have one base type, for all their keys but the next few. */
const NETWORKS = ["fnn", "rnn", "lstm"];
const OWN_TO_A_NETWORK = ["type", "units", "dropout", "recurrentDecay"];

const capitalised = (word) => word[0].toUpperCase() + word.slice(1);
const union = (types) => [...new Set(types)].join(" | ");

/** Writes types, and gives each distinct group of keys one name. */
class Declarations {
  names = new Map();

  /** `path` is the keys that lead to it, after the kind of spec. */
  typeOf(schema, path) {
    const options = schema.anyOf ?? schema.oneOf;
    if (options) return union(options.map((option) => this.typeOf(option, path)));
    if ("const" in schema) return JSON.stringify(schema.const);
    if (schema.enum) return union(schema.enum.map((word) => JSON.stringify(word)));
    if (Array.isArray(schema.type)) return union(schema.type.map((type) => this.typeOf({ ...schema, type }, path)));
    if (schema.type === "array") return this.listOf(schema, path);
    if (schema.properties) return this.groupOf(schema, path);
    if (schema.type === "object") return `Readonly<Record<string, ${this.typeOf(schema.additionalProperties, path)}>>`;
    return SCALARS[schema.type] ?? "unknown";
  }

  /** A pair is a list too, as TypeScript takes `[0.1, 0.2]` in a variable for one. */
  listOf({ items = {} }, path) {
    const types = [items].flat().map((item) => this.typeOf(item, path));
    return `ReadonlyArray<${union(path.at(-1) === "proxies" ? [...types, "OwnProxy"] : types)}>`;
  }

  groupOf({ properties, required = [], additionalProperties }, path) {
    const word = (properties.type ?? properties.method)?.const;
    const own = [...path, ...(word ? word.split("-") : [])];
    const membersOf = (keys) =>
      keys.flatMap((key) => [
        ...(properties[key].description ? [`/** ${properties[key].description} */`] : []),
        `readonly ${key}${required.includes(key) ? "" : "?"}: ${this.typeOf(properties[key], [...own, key])};`,
      ]);
    const keys = Object.keys(properties);
    const shared = NETWORKS.includes(word) ? keys.filter((key) => !OWN_TO_A_NETWORK.includes(key)) : [];
    const base = shared.length > 0 ? this.declare([...path, "network"], membersOf(shared)) : null;
    const lines = membersOf(keys.filter((key) => !shared.includes(key)));
    if (additionalProperties !== false) lines.push("readonly [key: string]: unknown;");
    return this.declare(own, lines, base);
  }

  declare(path, lines, base) {
    const body = `${base ? `extends ${base} ` : ""}{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
    if (!this.names.has(body)) this.names.set(body, this.freeName(path));
    return this.names.get(body);
  }

  freeName(path) {
    const name = path.length === 1 ? `${capitalised(path[0])}Spec` : path.map(capitalised).join("");
    const taken = [...this.names.values()].filter((other) => other.replace(/\d+$/, "") === name).length;
    return taken === 0 ? name : `${name}${taken + 1}`;
  }

  toString() {
    return Array.from(this.names, ([body, name]) => `\nexport interface ${name} ${body}\n`).join("");
  }
}

/** Each file's text, by its path in the repository. */
export function specFiles() {
  const declarations = new Declarations();
  const files = {};
  for (const [kind, schema] of Object.entries(jsonSchemas())) {
    files[`${kind}.schema.json`] = `${JSON.stringify(schema, null, 2)}\n`;
    declarations.typeOf(schema, [kind]);
  }
  return { ...files, "src/library/spec-types.ts": HEADING + declarations };
}
