import { MAX_STEPS_PER_YEAR } from "../../kernels/heston-cir.js";
import { fewestSteps, stickyProcesses } from "../../markets/heston-cir.js";
import { formatCount } from "../../text/format.js";
import type { GreekEstimate } from "../estimate.js";
import type { Problem } from "../simulate.js";

const FEW_OUTER_PATHS = 500;

export function greeksWarnings({ market, paths }: Problem, estimates: readonly GreekEstimate[]): string[] {
  const warnings: string[] = [];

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
