import { parse } from "yaml";
import { InputError } from "../input/error.js";

/** Stops a small file from unfolding into a huge document. */
const MAX_ALIASES = 100;

/** YAML, of which JSON is a part. `source` names the file or flag in an error. */
export function parseYaml(text: string, source: string): unknown {
  try {
    const document = parse(text, { maxAliasCount: MAX_ALIASES, logLevel: "error" });
    // This throws on an alias that holds itself.
    JSON.stringify(document);
    return document;
  } catch (error) {
    const [cause] = (error as Error).message.split("\n");
    throw new InputError(`${source} is not valid YAML: ${cause.replace(/:$/, "")}.`);
  }
}
