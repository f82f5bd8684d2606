// Whether a series holds yields, as yearly rates from month 0.
import { InputError } from "../../input/error.js";
import type { ValueKind } from "../../input/value-kinds.js";
import type { KindQuestion } from "../../io/table/value-kind.js";
import { mean, median } from "../../math/moments.js";
import { significant } from "../../text/format.js";
import { serialCorrelation } from "../plausibility.js";

const YIELDS = { lowest: -0.2, highest: 0.6, highestTypical: 0.2 };
/** A yield that moves by more than this in a typical month, and keeps little of its level, is a return. */
const RESTLESS = 0.002;

const SAMPLE_PATHS = 50;

export function faultInYield(rate: number): string | null {
  if (rate > YIELDS.lowest && rate < YIELDS.highest) return null;
  return "a yield must be between -20% and 60% a year. Is the file in percent, or a fund's?";
}

/** "percent" or, for fractions, "levels". Numbers that look like a fund's, or like percentages, are refused. */
export function yieldKind(
  { path, paths, given, optionName, hasPercentSigns }: KindQuestion,
  firstTime: number | null,
): ValueKind {
  const refuse = (problem: string): never => {
    throw new InputError(`${path}: is given as yields, but ${problem}`);
  };
  const kind = given === "percent" ? given : "levels";
  if (kind === "percent" && hasPercentSigns) refuse(`its % signs already divide by 100. Leave out ${optionName}.`);
  const scaled = paths
    .slice(0, SAMPLE_PATHS)
    .map((values) => Array.from(values, (value) => (kind === "percent" ? value / 100 : value)));
  const [start] = paths[0];
  const size = median(scaled.flat().filter(Number.isFinite).map(Math.abs));
  const isIndex = /^10*$/.test(String(start)) && paths.every(([first]) => first === start);
  if (size > YIELDS.highestTypical) {
    const percent = `If they are in percent, set ${optionName} to percent.`;
    refuse(
      isIndex || size > 30
        ? `its values start at ${start}, like a fund's levels or factors. Are the files mixed up?${start === 1 ? ` ${percent}` : ""}`
        : `a typical value is ${significant(size, 3)}, where 0.03 means 3%. ${percent}`,
    );
  }
  // A fault gets its own error, with its row.
  const rates = Float64Array.from(scaled.filter((path) => !path.some(faultInYield)).flat());
  const { length } = paths[0];
  const step = mean(rates.map((rate, at) => (at % length === 0 ? 0 : Math.abs(rate - rates[at - 1]))));
  if (rates.length >= 48 && length > 6 && step > RESTLESS && serialCorrelation(rates, length) < 0.3)
    refuse("its values do not carry on from month to month, like a fund's returns. Are the files mixed up?");
  if (firstTime === 1) refuse("its times start at month 1. Yields must start at month 0, with today's curve.");
  return kind;
}
