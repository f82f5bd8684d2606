// How accurate each method is for a budget: its integrated mean squared error, and its confidence band.

import { inBatches, type Workers } from "../compute/batches.js";
import { mean } from "../math/moments.js";
import { meanEstimate } from "../risk/estimate.js";
import { hyndmanFanVar } from "../risk/tail.js";
import { type LongevityMethod, METHODS } from "./estimate.js";
import { MOST_REPEATS_IN_A_JOB, repeatJob } from "./jobs.js";
import { makeProblem, type ProblemSettings } from "./problem.js";
import { bandScenarios, emptyRecords, type MethodRecord } from "./repeats.js";

/** Keeps a job to a second or so, where one repeat allows. */
const PATHS_IN_A_JOB = 500_000;

export interface BandPoint {
  readonly kappa: number;
  readonly exact: number;
  readonly mean: number;
  /** 95% of the repeats' estimates lie from `low` to `high`. */
  readonly low: number;
  readonly high: number;
}

export interface Accuracy {
  readonly method: LongevityMethod;
  readonly budget: number;
  /** The squared error of the value, averaged over scenarios and repeats. */
  readonly imse: number;
  readonly standardError: number;
  /** The part of the IMSE that more paths would not remove. It is estimated without bias, and then floored at 0. */
  readonly squaredBias: number;
  readonly band: readonly BandPoint[];
}

function summarise(
  { squaredErrors, errorSums, bandValues }: MethodRecord,
  kappas: Float64Array,
  exact: Float64Array,
): Omit<Accuracy, "method" | "budget"> {
  const repeats = squaredErrors.length;
  const imse = mean(squaredErrors);
  const squaredMeanError = mean(errorSums.map((sum) => (sum / repeats) ** 2));
  const band = bandScenarios(kappas).map((scenario, point, { length }) => {
    const values = squaredErrors.map((_, repeat) => bandValues[repeat * length + point]);
    const [low, high] = [hyndmanFanVar(values, 0.025), hyndmanFanVar(values, 0.975)];
    return { kappa: kappas[scenario], exact: exact[scenario], mean: mean(values), low, high };
  });
  return {
    imse,
    standardError: meanEstimate(squaredErrors).standardError,
    squaredBias: Math.max(0, (repeats * squaredMeanError - imse) / (repeats - 1)),
    band,
  };
}

/** Repeats every method on one budget. `exact` holds each scenario's exact value. */
export async function studyBudget(
  workers: Workers,
  settings: ProblemSettings,
  exact: Float64Array,
  { seed, budget, repeats }: { readonly seed: number; readonly budget: number; readonly repeats: number },
): Promise<Accuracy[]> {
  const problem = makeProblem(settings);
  const records = emptyRecords(problem, repeats);
  await inBatches(
    workers,
    repeats,
    { most: Math.min(MOST_REPEATS_IN_A_JOB, PATHS_IN_A_JOB / budget), fewestBatches: 16 },
    (first, end) =>
      workers.executor.run(repeatJob, { problem: settings, exact, seed, budget, first, count: end - first }),
    (batch, first) =>
      records.forEach(({ squaredErrors, errorSums, bandValues }, at) => {
        squaredErrors.set(batch[at].squaredErrors, first);
        bandValues.set(batch[at].bandValues, (first * bandValues.length) / repeats);
        for (let scenario = 0; scenario < exact.length; scenario++)
          errorSums[scenario] += batch[at].errorSums[scenario];
      }),
  );
  return METHODS.map((method, at) => ({ method, budget, ...summarise(records[at], problem.kappas, exact) }));
}
