import { InputError } from "../../input/error.js";
import { formatPercent } from "../../text/format.js";
import type { Curve } from "../curve.js";
import { yearlyRate } from "../market.js";
import { type ScenarioSource, selectScenarios } from "../scenarios.js";

/** Today's zero rates, where the scenarios have yields: those at month 0 of the first. */
export function firstCurveOf(source: ScenarioSource): Curve | undefined {
  const curves = source.curves && selectScenarios(source, [0]).curves;
  if (!curves) return undefined;
  const points = curves.tenors.map((tenor, at) => [tenor, curves.rates[at * (source.months + 1)]]);
  const odd = points.find(([, rate]) => !yearlyRate.safeParse(rate).success);
  if (odd)
    throw new InputError(
      `the scenarios' first ${odd[0]}-year zero rate is ${formatPercent(odd[1])}, but today's must be between -10% and 30%. Are the yields in percent?`,
    );
  return Object.fromEntries(points);
}
