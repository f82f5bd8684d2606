import { type Document, isScalar, parseDocument, type Scalar, visit, type YAMLSeq } from "yaml";
import { InputError } from "../input/error.js";
import { doubt, remarks } from "../input/remarks.js";

/** Stops a small file from unfolding into a huge document. */
const MAX_ALIASES = 100;
/** Keys whose values are text even where they look like numbers, so that 2026.10 and 007 keep their zeros. */
export const TEXT_KEYS: readonly unknown[] = ["name", "column", "sheet", "id"];
/** In a list such as 10,100 the second number is seldom this many times the first, and in 1,500 it mostly is. */
const SUSPECT_RATIO = 20;

/** In a list, the comma in 1,024 or 0,05 parts two numbers. */
function checkCommas({ items }: YAMLSeq, source: string): void {
  const numbers = items.filter((item): item is Scalar<number> => isScalar(item) && typeof item.value === "number");
  for (const [at, second] of numbers.slice(1).entries()) {
    const first = numbers[at];
    const isJoined = first.range?.[1] === (second.range?.[0] ?? 0) - 1;
    const text = `${first.source},${second.source}`;
    if (!isJoined || !/^-?\d+,\d+(\.\d*)?$/.test(text)) continue;
    const advice = `Write a number with no comma, and put a space after a comma that parts two.`;
    if (/,0\d/.test(text))
      throw new InputError(`${source}: ${text} would be the two values ${first.value} and ${second.value}. ${advice}`);
    const isClimbing =
      numbers.length > 2 && numbers.every(({ value }, place) => place === 0 || value > numbers[place - 1].value);
    const isThousands = /^-?[1-9]\d{0,2},\d{3}(\.\d*)?$/.test(text) && !isClimbing;
    if (isThousands && second.value > SUSPECT_RATIO * first.value)
      remarks.publish(
        doubt(`${source}: ${text} was read as the two values ${first.value} and ${second.value}. ${advice}`),
      );
  }
}

function reviewNumbers(document: Document, source: string): void {
  visit(document, {
    Seq: (_, list) => checkCommas(list, source),
    Pair(_, { key, value }) {
      if (isScalar(key) && TEXT_KEYS.includes(key.value) && isScalar(value) && typeof value.value === "number")
        value.value = value.source;
    },
  });
}

/** YAML, of which JSON is a part. `source` names the file or flag in an error. */
export function parseYaml(text: string, source: string): unknown {
  try {
    const document = parseDocument(text, { logLevel: "error" });
    if (document.errors.length > 0) throw document.errors[0];
    reviewNumbers(document, source);
    const parsed: unknown = document.toJS({ maxAliasCount: MAX_ALIASES });
    // This throws on an alias that holds itself.
    JSON.stringify(parsed);
    return parsed;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const [cause] = (error as Error).message.split("\n");
    throw new InputError(`${source} is not valid YAML: ${cause.replace(/:$/, "")}.`);
  }
}
