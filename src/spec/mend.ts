// YAML decides by its spelling whether a value is text or a number, and people do not. Where the schema wants the other
// one, or a word in another case, and there is no doubt of what was meant, the value is put right.
import type { z } from "zod";
import { isPlainNumber } from "../io/table/numbers.js";
import type { Document } from "./overrides.js";

/** Enough for sections within sections, each of which shows its faults only once its own type is known. */
const PASSES = 4;
const TRUTHS: Readonly<Record<string, boolean>> = { true: true, yes: true, false: false, no: false };

function meant(issue: z.core.$ZodIssue, value: unknown): unknown {
  if (issue.code === "invalid_type" && issue.expected === "string" && typeof value === "number") return String(value);
  if (typeof value !== "string") return undefined;
  const text = value.trim().toLowerCase();
  if (issue.code === "invalid_value") return issue.values.find((word) => String(word).toLowerCase() === text);
  if (issue.code !== "invalid_type") return undefined;
  if (issue.expected === "boolean") return Object.hasOwn(TRUTHS, text) ? TRUTHS[text] : undefined;
  return ["number", "int"].includes(issue.expected) && isPlainNumber(text) ? Number(text) : undefined;
}

function mend(document: Document, issue: z.core.$ZodIssue): boolean {
  const { path } = issue;
  if (issue.code === "invalid_union") {
    const mendForm = (issues: readonly z.core.$ZodIssue[]): boolean =>
      issues.filter((inner) => mend(document, { ...inner, path: [...path, ...inner.path] })).length > 0;
    return issue.errors.some(mendForm);
  }
  const parent = path.slice(0, -1).reduce((node: unknown, key) => Reflect.get(Object(node), key), document);
  if (path.length === 0 || typeof parent !== "object" || parent === null) return false;
  const value = meant(issue, Reflect.get(parent, path[path.length - 1]));
  return value !== undefined && Reflect.set(parent, path[path.length - 1], value);
}

/** Puts right, in place, such values as `seed: "3"`, `name: 2026` and `lapse: Dynamic`. */
export function mendSpellings(schema: z.ZodType, document: Document): void {
  for (let pass = 0; pass < PASSES; pass++) {
    const issues = schema.safeParse(document).error?.issues ?? [];
    if (issues.filter((issue) => mend(document, issue)).length === 0) return;
  }
}
