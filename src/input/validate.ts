import type { z } from "zod";
import { quoted } from "../text/wording.js";
import { InputError } from "./error.js";

function keyPath(path: readonly PropertyKey[]): string {
  return path.map((key, at) => (typeof key === "number" ? `[${key}]` : `${at > 0 ? "." : ""}${String(key)}`)).join("");
}

function valueAt(document: unknown, path: readonly PropertyKey[]): unknown {
  // A bare name stands for a whole section, so a path may go deeper than what was typed.
  return path.reduce(
    (value, key) => (typeof value === "object" && value !== null ? Reflect.get(value, key) : value),
    document,
  );
}

/** Where a value may take several forms, the fault in the form that it came closest to. */
function deepest(issue: z.core.$ZodIssue): z.core.$ZodIssue {
  if (issue.code !== "invalid_union") return issue;
  const fitting = issue.errors.find(
    ([first]) => first.path.length > 0 || !["invalid_type", "invalid_value"].includes(first.code),
  );
  return fitting ? deepest({ ...fitting[0], path: [...issue.path, ...fitting[0].path] }) : issue;
}

/** Checks a document, and words its first fault. `sourceOf` names the file or flag that a key came from. */
export function validate<Output>(
  schema: z.ZodType<Output>,
  document: unknown,
  sourceOf: (key: string) => string,
): Output {
  const parsed = schema.safeParse(document, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  // A misspelt key explains other faults, such as a default that then clashes.
  const issue = deepest(issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0]);
  if (issue.code === "unrecognized_keys") {
    const key = keyPath([...issue.path, issue.keys[0]]);
    throw new InputError(`${sourceOf(key)}: unknown key ${key}. ${issue.message}`);
  }
  const key = keyPath(issue.path);
  const typed = valueAt(document, issue.path);
  const value = typed === undefined && typeof issue.input !== "object" ? issue.input : typed;
  const link = issue.message.startsWith("is ") ? "which" : "but";
  throw new InputError(`${sourceOf(key)}: ${key || "the document"} is ${quoted(value)}, ${link} ${issue.message}`);
}
