import { MAX_STEPS_PER_YEAR } from "../../kernels/heston-cir.js";
import { fewestSteps, stickyProcesses } from "../../markets/heston-cir.js";
import { formatCount, significant } from "../../text/format.js";
import type { GreekEstimate } from "../estimate.js";
import type { Problem } from "../simulate.js";

const FEW_OUTER_PATHS = 500;

/** Rates here are by the year, but a pipeline's keys of the same names are by the month. */
function unitWarnings({ contract, market }: Problem): string[] {
  const lowestUsual = [
    ["contract.withdrawalRate", contract.withdrawalRate, 0.01],
    ["contract.managementCharge", contract.managementCharge, 0.0025],
    ["contract.lapseRate", contract.lapseRate, 0.009],
    ["market.rate.mean", market.rate.mean, 0.0045],
    ["market.variance.mean", market.variance.mean, 0.005],
  ] as const;
  return lowestUsual
    .filter(([, value, lowest]) => value > 0 && value < lowest)
    .map(
      ([key, value]) =>
        `${key} is ${value} a year, which is ${significant(value / 12, 3)} a month. If you meant ${value} a month, write ${significant(12 * value, 12)}.`,
    );
}

export function greeksWarnings(problem: Problem, estimates: readonly GreekEstimate[]): string[] {
  const { market, paths } = problem;
  const warnings = unitWarnings(problem);

  const steps = fewestSteps(market);
  if (paths.stepsPerYear < steps) {
    const remedy =
      steps > MAX_STEPS_PER_YEAR
        ? `It would need ${formatCount(steps)}, and the most is ${MAX_STEPS_PER_YEAR}.`
        : `Raise it to at least ${steps}.`;
    warnings.push(
      `paths.stepsPerYear is ${paths.stepsPerYear}, too few for how fast variance or rates move, so the figures may be biased. ${remedy}`,
    );
  }
  for (const { name, pull, noise } of stickyProcesses(market)) {
    warnings.push(
      `market.${name} lingers near 0, as volatility², ${noise}, is not below 4 × reversion × mean, ${pull}. Sensitivities to it then rest on rare paths, and their standard errors may be too small. Compare with --methods bump --set bump=0.1.`,
    );
  }
  if (paths.outer < FEW_OUTER_PATHS) {
    warnings.push(`paths.outer is ${paths.outer}. Standard errors from under ${FEW_OUTER_PATHS} are often too small.`);
  }
  if (estimates.every(({ value }) => value === 0)) {
    warnings.push("the guarantee paid out on no path, so every figure is 0. More paths may find a rare claim.");
  }
  return warnings;
}
