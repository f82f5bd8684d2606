// The options of every reader of returns, as keys. Commands have a flag for each.
import { z } from "zod";
import { label, word } from "../input/fields.js";
import { VALUE_KINDS } from "../input/value-kinds.js";

export const readingKeys = {
  values: word(VALUE_KINDS).optional().describe("What its numbers are, where it leaves that open."),
  column: label().optional().describe("Which of its funds to read, where it has several."),
  sheet: label().optional().describe("Which sheet of a workbook to read, by name or number."),
  layout: word(["wide", "transposed"])
    .optional()
    .describe("Whether each row is a scenario, or each column, where it leaves that open."),
  allowImplausible: z
    .boolean({ error: "must be true or false." })
    .optional()
    .describe("Only warn of returns that no fund could have."),
};

export type ReadingOptions = Readonly<z.output<z.ZodObject<typeof readingKeys>>>;
export type OptionNamer = (name: keyof ReadingOptions) => string;

export const READING_KEYS = Object.keys(readingKeys) as (keyof ReadingOptions)[];

/** The reading options that are set, among other flags or keys. */
export function readingOptionsOf(given: ReadingOptions): ReadingOptions {
  return Object.fromEntries(READING_KEYS.flatMap((key) => (given[key] === undefined ? [] : [[key, given[key]]])));
}
