// The distribution of a sum of policies' liabilities.

import { mean } from "../math/moments.js";
import { meanEstimate } from "../risk/estimate.js";
import { tailMeasures, varStandardError } from "../risk/tail.js";
import { REPLICATES, type Sampled } from "./sample.js";

export interface Measures {
  readonly mean: number;
  readonly var: number;
  readonly cvar: number;
}

export interface Summary extends Measures {
  /** From the finite number of scenarios, and from sampling the policies. */
  readonly standardErrors: Measures;
  /** The part of those that comes from sampling the policies. */
  readonly samplingErrors: Measures | null;
}

function eachMeasure(figure: (key: keyof Measures) => number): Measures {
  return { mean: figure("mean"), var: figure("var"), cvar: figure("cvar") };
}

function measuresOf(liabilities: Float64Array, level: number): Measures {
  const tail = tailMeasures(liabilities, level);
  return { mean: mean(liabilities), var: tail.var, cvar: tail.cvar };
}

/** `perturbations` are draws of the error that sampling the policies makes in each scenario. */
export function summarise(
  liabilities: Float64Array,
  level: number,
  perturbations: readonly Float64Array[] = [],
): Summary {
  const { cvarStandardError, ...tail } = tailMeasures(liabilities, level);
  const measures = { mean: mean(liabilities), ...tail };
  const outer = {
    mean: meanEstimate(liabilities).standardError,
    var: varStandardError(liabilities, level),
    cvar: cvarStandardError,
  };
  if (perturbations.length === 0) return { ...measures, standardErrors: outer, samplingErrors: null };
  const replicates = perturbations.map((errors) =>
    measuresOf(
      errors.map((error, row) => liabilities[row] + error),
      level,
    ),
  );
  const samplingErrors = eachMeasure((key) =>
    Math.sqrt(mean(replicates.map((replicate) => (replicate[key] - measures[key]) ** 2))),
  );
  return {
    ...measures,
    standardErrors: eachMeasure((key) => Math.hypot(outer[key], samplingErrors[key])),
    samplingErrors,
  };
}

function addTo(sums: Float64Array, weight: number, values: Float64Array): void {
  if (weight !== 0) for (let row = 0; row < sums.length; row++) sums[row] += weight * values[row];
}

/** A running total in each scenario. */
export class Total {
  readonly liabilities: Float64Array;
  private readonly perturbations: Float64Array[];

  constructor(scenarios: number, isSampled: boolean) {
    this.liabilities = new Float64Array(scenarios);
    this.perturbations = Array.from({ length: isSampled ? REPLICATES : 0 }, () => new Float64Array(scenarios));
  }

  add(liabilities: Float64Array, sampled?: Sampled): void {
    addTo(this.liabilities, sampled?.weight ?? 1, liabilities);
    sampled?.contrasts.forEach((contrast, replicate) => {
      addTo(this.perturbations[replicate], contrast, liabilities);
    });
  }

  summary(level: number): Summary {
    return summarise(this.liabilities, level, this.perturbations);
  }
}
