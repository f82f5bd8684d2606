import { tailSize } from "../../risk/tail.js";
import { formatCount, formatShare } from "../../text/format.js";
import { MOST_SCENARIOS } from "../problem.js";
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

function tailWarning({ level, scenarios }: LongevityFigures): string | false {
  if (tailSize(level, scenarios) >= FEWEST_IN_TAIL) return false;
  const nearest = Math.round(FEWEST_IN_TAIL / (1 - level));
  const enough = tailSize(level, nearest) < FEWEST_IN_TAIL ? nearest + 1 : nearest;
  const advice =
    enough > MOST_SCENARIOS
      ? `It would need ${formatCount(enough)} scenarios, and the most is ${formatCount(MOST_SCENARIOS)}.`
      : `Raise scenarios.count to ${formatCount(enough)} or more.`;
  return `the tail beyond ${formatShare(level)} holds fewer than ${FEWEST_IN_TAIL} scenarios, which understates VaR and CVaR. ${advice}`;
}

export function longevityWarnings(figures: LongevityFigures): string[] {
  const { exact, unhedged } = figures;
  return [
    accuracyWarning(figures),
    figures.standardErrors === null &&
      "the budget leaves some scenarios with one path, so there are no standard errors.",
    tailWarning(figures),
    unhedged !== null &&
      exact.sd > unhedged.exact.sd &&
      "the hedge widens the distribution. Its weights are units held: check their signs and sizes.",
  ].filter((warning) => warning !== false);
}
