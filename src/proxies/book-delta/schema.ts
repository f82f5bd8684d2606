import type { z } from "zod";
import { between, whole } from "../../input/fields.js";
import { unitsField } from "../network/schema.js";

export const BOOK_DELTA = { units: [64, 64], steps: 4000, modelPoints: 128, screen: 1 } as const;

/** They have no defaults here, so that the stamp of a contract's proxy does not name them. */
export const bookDeltaKeys = {
  units: unitsField("fnn").optional().describe("For a book: the units in each hidden layer. By default, [64, 64]."),
  steps: whole(1, 1_000_000).optional().describe("For a book: the steps of training. By default, 4,000."),
  modelPoints: whole(1, 4096).optional().describe("For a book: the policies that stand for it. By default, 128."),
  screen: between(0, 1, { openLow: true })
    .optional()
    .describe(
      "For a book: the share of scenarios that get all the model points, after a quarter of them have ranked every one. By default, 1.",
    ),
};

export type BookDeltaSettings = z.output<z.ZodObject<typeof bookDeltaKeys>>;
