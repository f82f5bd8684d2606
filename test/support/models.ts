import { expect } from "vitest";
import { makeModel, modelSchema } from "../../src/hedging/contract/model.js";
import { simulateLosses } from "../../src/hedging/contract/nested.js";
import runJob from "../../src/jobs.js";
import { drawScenarios } from "../../src/markets/draw.js";
import { range } from "../../src/math/moments.js";

export function settingsOf(contract = {}, market = {}) {
  return modelSchema.parse({ contract, market });
}

export function modelOf(contract = {}, market = {}) {
  return makeModel(settingsOf(contract, market));
}

export function scenariosOf(model, count, seed = 1) {
  return drawScenarios(model.market, model.contract.months, seed, 0, count);
}

export function simulate(model, scenarios, innerPaths, sampling = "shared", detail = "deltas") {
  return simulateLosses(
    model,
    scenarios,
    range(0, scenarios.count),
    { innerPaths, sampling, stream: [1, "test"] },
    detail,
  );
}

/** Workers that run every job on the calling thread. */
export const inlineWorkers = {
  executor: { slots: 2, run: ({ name }, input) => runJob({ name, input }) },
  onProgress() {},
};

/** The mean of independent values lies within four standard errors of `expected`, and `slack` for rounding. */
export function expectMean(values, expected, slack = 0) {
  const own = new Float64Array(values);
  let [sum, squares] = [0, 0];
  for (let at = 0; at < own.length; at++) sum += own[at];
  const centre = sum / own.length;
  for (let at = 0; at < own.length; at++) squares += (own[at] - centre) * (own[at] - centre);
  const standardError = Math.sqrt(squares / (own.length - 1) / own.length);
  expect(Math.abs(centre - expected), `mean ${centre}, expected ${expected}`).toBeLessThanOrEqual(
    4 * standardError + slack,
  );
}
