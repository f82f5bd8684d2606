import { z } from "zod";
import { between, filePath, folderName, section, whole, word } from "../input/fields.js";
import { leeCarterFields } from "../mortality/lee-carter.js";
import { seed } from "../spec/keys.js";
import { METHODS } from "./estimate.js";
import { instrumentSchema } from "./instruments/kinds.js";
import { MOST_PATHS } from "./paths.js";
import { MOST_HOLDINGS, problemFields } from "./problem.js";

const budget = whole(1, MOST_PATHS);
const instrumentsError = `must be a list of up to ${MOST_HOLDINGS} instruments, such as [{ type: annuity, age: 65, term: 20 }].`;
const instruments = z
  .array(instrumentSchema, { error: instrumentsError })
  .max(MOST_HOLDINGS, { error: instrumentsError });
const budgetsError = "must be a list of 1 to 20 budgets, such as [1000, 10000].";

const modelSection = section({
  file: filePath().optional().describe("A model file from tailnest calibrate. By default, the built-in model."),
  ...z.object(leeCarterFields).partial().shape,
});

export const longevitySchema = section({
  name: folderName().describe("Names the report's folder. By default, the file's own name."),
  seed: seed.default(1).describe("Starts every random stream."),
  model: z
    .preprocess((input) => (typeof input === "string" ? { file: input } : input), modelSection)
    .prefault({})
    .describe("The Lee-Carter model: a file, its parameters, or a file with some of them replaced."),
  horizon: problemFields.horizon.default(5).describe("τ: the years from today to the date of the value."),
  interestRate: problemFields.interestRate.default(0.03).describe("r: by the year, continuously compounded."),
  instrument: instrumentSchema.optional().describe("What is owed. By default, an annuity."),
  portfolio: instruments
    .min(1, { error: instrumentsError })
    .optional()
    .describe("Several instruments that are owed, in place of one."),
  hedge: instruments.default([]).describe("Instruments that are held against them."),
  method: word(METHODS).default("self-normalized").describe("How each scenario is valued."),
  taylorScale: problemFields.taylorScale
    .default("probit")
    .describe("The scale on which the Taylor method expands survival probabilities."),
  scenarios: section({
    count: problemFields.scenarios.default(1000).describe("M: equally spaced quantiles of κ at the horizon."),
  }).prefault({}),
  budget: budget.default(100_000).describe("Γ: the inner paths of all scenarios together."),
  risk: section({
    level: between(0, 1, { openLow: true, openHigh: true }).default(0.95).describe("The level α of VaR and CVaR."),
  }).prefault({}),
  study: section({
    budgets: z
      .array(budget, { error: budgetsError })
      .min(1, { error: budgetsError })
      .max(20, { error: budgetsError })
      .default([1000, 10_000, 100_000])
      .describe("The budgets at which --study compares the methods."),
    spacing: problemFields.spacing
      .default("equal-gaps")
      .describe("The study's quantiles: i / (M + 1), as published, or the distribution's own midpoints."),
    repeats: whole(2, 100_000).default(200).describe("R: independent repeats of each method at each budget."),
  }).prefault({}),
});

export type LongevitySpec = z.output<typeof longevitySchema>;
