// Building blocks of settings schemas. Each message completes the sentence "<key> is <value>, but …".

import { closest, distance } from "fastest-levenshtein";
import { z } from "zod";
import { formatCount, significant } from "../text/format.js";
import { isYearly, twinOf } from "./yearly.js";

/** "Did you mean …?" when a known word is close to `word`, and the list of known words otherwise. */
export function suggest(word: string, known: readonly string[]): string {
  const lower = known.map((name) => name.toLowerCase());
  const typed = word.toLowerCase();
  const nearest = closest(typed, lower);
  const isClose = distance(typed, nearest) <= Math.max(2, nearest.length / 3);
  const index = isClose ? lower.indexOf(nearest) : lower.findIndex((name) => typed.length > 2 && name.includes(typed));
  return index >= 0 ? `Did you mean ${known[index]}?` : `Choose from ${known.join(", ")}.`;
}

/** A monthly key's value that is too large, but below this, is taken for a year's fraction, and not for a percentage. */
const SHARE_BELOW = 0.25;

interface RangeOptions {
  readonly openLow?: boolean;
  readonly openHigh?: boolean;
  /** For a monthly key: the advice for a percentage, or a fraction that is too large, given the share that was meant. */
  readonly hint?: (share: number) => string;
}

/** A number from `low` to `high`. One that looks like a percentage gets a hint. */
export function between(low: number, high: number, { openLow, openHigh, hint }: RangeOptions = {}): z.ZodNumber {
  const range =
    Boolean(openLow) === Boolean(openHigh)
      ? `between ${low} and ${high}`
      : `${openLow ? "above" : "at least"} ${low} and ${openHigh ? "below" : "at most"} ${high}`;
  const error = ({ input }: { input?: unknown }): string => {
    const isLarge = typeof input === "number" && input > Math.min(1, high);
    const isPercent = typeof input === "string" ? /^[\d.]+\s*%$/.test(input) : isLarge;
    const share =
      hint && isLarge && input < SHARE_BELOW ? input : significant(Number.parseFloat(String(input)) / 100, 12);
    const fits = hint ? share < 1 : high <= 1 && share < high;
    const advice = isPercent && fits ? ` ${hint?.(share) ?? `Did you mean ${share}?`}` : "";
    return `must be ${typeof input === "number" ? "" : "a number "}${range}.${advice}`;
  };
  const number = z.number({ error });
  const bounded = openLow ? number.gt(low, { error }) : number.gte(low, { error });
  return openHigh ? bounded.lt(high, { error }) : bounded.lte(high, { error });
}

/** A whole number from `low` to `high`. */
export function whole(low: number, high: number): z.ZodNumber {
  const error = `must be a whole number from ${formatCount(low)} to ${formatCount(high)}.`;
  return z.number({ error }).int({ error }).gte(low, { error }).lte(high, { error });
}

/** One of a few words. */
export function word<const Words extends readonly [string, ...string[]]>(
  words: Words,
): z.ZodEnum<{ [Word in Words[number]]: Word }> {
  return z.enum(words, { error: ({ input }) => `is not known. ${suggest(String(input), words)}` });
}

/** A name that is safe as one folder's name. */
export function folderName(): z.ZodString {
  const error = "must be one plain folder name: up to 100 characters, with no slash and no dot at the start.";
  return z.string({ error }).regex(/^(?![. ])[^/\\\p{Cc}]{1,100}$/u, { error });
}

/** The path of a file or folder. */
export function filePath(): z.ZodString {
  return z.string({ error: "must be a path." }).min(1, { error: "must be a path." });
}

/** The name or number of a column or a sheet. */
export function label(): z.ZodType<string> {
  return z.coerce.string();
}

/** A group of keys, in which an unknown key is an error that suggests the nearest known one. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? suggest(issue.keys[0], keys)
        : `must be a group of keys such as { ${keys[0]}: … }.`,
  });
}

/**
 * One of several sections, told apart by the word under `key`. A bare word stands for the section with its defaults.
 * With a `fallback`, the key may be left out.
 */
export function oneOf<Section extends z.ZodObject>(
  key: string,
  sections: readonly Section[],
  fallback?: string,
): z.ZodType<z.output<Section>> {
  const names = sections.map((option) => String((option.shape[key] as z.ZodLiteral).value));
  const union = z.discriminatedUnion(key, sections as [Section, ...Section[]], {
    error: ({ code, input }) => {
      if (code !== "invalid_union") return `must be a name or a group of keys such as { ${key}: ${names[0]} }.`;
      const given = (input as Record<string, unknown>)[key];
      return given === undefined
        ? `must be one of ${names.join(", ")}.`
        : `is not known. ${suggest(String(given), names)}`;
    },
  });
  const spelt = (given: unknown): unknown =>
    names.find((name) => name.toLowerCase() === String(given).trim().toLowerCase()) ?? given;
  const expand = (input: unknown, context: z.RefinementCtx): unknown => {
    if (typeof input === "string") return { [key]: spelt(input) };
    const isGroup = input === undefined || (typeof input === "object" && input !== null && !Array.isArray(input));
    if (!isGroup) return input;
    const group: Record<string, unknown> = { [key]: fallback, ...input };
    group[key] = spelt(group[key]);
    const known = sections[names.indexOf(String(group[key]))]?.shape ?? {};
    for (const yearly of Object.keys(group).filter((name) => isYearly(name) && name in known)) {
      const twin = twinOf(yearly);
      if (!(twin in known) || group[twin] === undefined || group[yearly] === undefined) continue;
      const message = `is an alternative to ${twin}, the same by the month. Keep one of them.`;
      context.addIssue({ code: "custom", path: [yearly], input: group[yearly], message });
    }
    return group;
  };
  return z.preprocess(expand, union) as z.ZodType<z.output<Section>>;
}
