import { tailSize } from "../../risk/tail.js";
import { formatCount, formatShare } from "../../text/format.js";
import type { LongevityFigures } from "./results.js";
import { moneyOf } from "./tables.js";

const FEWEST_IN_TAIL = 10;
/** An error in CVaR that matters, in standard deviations of the exact value. */
const MATERIAL = 0.1;

function accuracyWarning(figures: LongevityFigures): string | false {
  const { cvar, exact, method } = figures;
  const money = moneyOf(figures);
  const advice = method === "self-normalized" ? "Raise the budget." : "The method self-normalized is usually closer.";
  return (
    Math.abs(cvar - exact.cvar) > Math.max(MATERIAL * exact.sd, 1e-6 * Math.abs(exact.cvar), 1e-12) &&
    `the estimated CVaR, ${money(cvar)}, is far from the exact one, ${money(exact.cvar)}. ${advice}`
  );
}

export function longevityWarnings(figures: LongevityFigures): string[] {
  const { level, scenarios, exact, unhedged } = figures;
  return [
    accuracyWarning(figures),
    figures.standardErrors === null &&
      "the budget leaves some scenarios with one path, so there are no standard errors.",
    tailSize(level, scenarios) < FEWEST_IN_TAIL &&
      `the tail beyond ${formatShare(level)} holds fewer than ${FEWEST_IN_TAIL} scenarios, which understates VaR and CVaR. Raise scenarios.count to ${formatCount(FEWEST_IN_TAIL / (1 - level))} or more.`,
    unhedged !== null &&
      exact.sd > unhedged.exact.sd &&
      "the hedge widens the distribution. Its weights are units held: check their signs and sizes.",
  ].filter((warning) => warning !== false);
}
