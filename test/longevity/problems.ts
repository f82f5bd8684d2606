import runJob from "../../src/jobs.js";
import { instrumentSchema } from "../../src/longevity/instruments/kinds.js";
import { makeProblem } from "../../src/longevity/problem.js";
import { BUILT_IN_MODEL, readModelFile } from "../../src/mortality/lee-carter-file.js";

export const { model } = await readModelFile(BUILT_IN_MODEL);

export function settingsOf(portfolio, { hedge = [], ...rest } = {}) {
  const parse = (list) => list.map((item) => instrumentSchema.parse(item));
  const basis = { model, horizon: 5, interestRate: 0.03, taylorScale: "probit", scenarios: 1000, spacing: "midpoints" };
  return { ...basis, portfolio: parse(portfolio), hedge: parse(hedge), ...rest };
}

export function problemOf(portfolio, options) {
  return makeProblem(settingsOf(portfolio, options));
}

/** Runs jobs on this thread. */
export const workers = { executor: { slots: 2, run: ({ name }, input) => runJob({ name, input }) }, onProgress() {} };
