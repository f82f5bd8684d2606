// The reserve: CTE 70 of the scenario reserves with the hedge, and a share of what it would be more without.
import { RESERVE_LEVELS } from "../../hedging/schema.js";
import { ROUNDING } from "../../procedures/audit.js";
import { FEWEST_IN_TAIL, TOLERANCE } from "../../procedures/conclusion.js";
import { estimateTail, leftOutCvars, type RiskSettings } from "../../procedures/estimate.js";
import { isGrouped, type LossSample } from "../../procedures/sample.js";
import { NORMAL_975 } from "../../risk/estimate.js";
import { cvarReach, type Interval } from "../../risk/intervals.js";
import { jackknifeError } from "../../risk/jackknife.js";
import { tailSize } from "../../risk/tail.js";
import { formatCount } from "../../text/format.js";
import { type LevelResults, pickAnswer, type ReserveResult } from "../report/results.js";
import type { Run } from "../run.js";
import type { Estimates } from "./estimate.js";

interface Figure {
  readonly value: number;
  readonly standardError: number;
  readonly interval: Interval;
  readonly reliable: boolean;
}

/** With fewer scenarios above the floor, a run warns that its figures are rough. */
const FEW_ABOVE_FLOOR = 30;

function fromEveryScenario(sample: LossSample, risk: RiskSettings): Figure {
  const total = sample.losses.length;
  const { cvar, cvarInterval, cvarBias, cvarStandardError } = estimateTail(sample, risk, total);
  const noise = isGrouped(sample) ? NORMAL_975 * jackknifeError(leftOutCvars(sample, risk.level, total)) : 0;
  const isPrecise =
    Math.abs(cvarBias ?? 0) + noise <= Math.max(TOLERANCE * cvarStandardError, ROUNDING * Math.abs(cvar));
  const reliable = isPrecise && tailSize(risk.level, total) >= FEWEST_IN_TAIL;
  return { value: cvar, standardError: cvarStandardError, interval: cvarInterval, reliable };
}

function countAbove(floor: number, reserves: Float64Array): number {
  return reserves.filter((own) => own > floor).length;
}

/**
 * No mean of scenario reserves lies below their floor. And where few are above it, the mean is as skewed as that of a
 * tail of only those few, so its interval reaches as far up.
 */
export function withFloor(figure: Figure, level: number, floor: number, reserves: Float64Array): Figure {
  const { value, standardError, interval } = figure;
  const above = Math.max(1, countAbove(floor, reserves));
  const further = cvarReach(standardError, 0, above)[1] - cvarReach(standardError, level, reserves.length)[1];
  const [low, high] = [interval[0], interval[1] + Math.max(0, further)];
  return { ...figure, value: Math.max(floor, value), interval: [Math.max(floor, low), Math.max(floor, high)] };
}

/** Stage two's where it ran, and elsewhere the proxy's. */
function hedgedReserves({ predicted, outcome }: Estimates["tasks"][number]): Float64Array {
  const reserves = predicted.slice();
  outcome?.rows.forEach((row, at) => {
    reserves[row] = outcome.losses[at];
  });
  return reserves;
}

/** Undefined where the pipeline asks for no reserve, and null until stage two has run. */
export function reserveOf(
  { pipeline, model }: Run,
  { tasks, unhedged }: Estimates,
  levels: readonly LevelResults[],
): ReserveResult | null | undefined {
  const { reserve: today, isHedged = false } = model?.book ?? {};
  if (!pipeline.reserve || !today) return undefined;
  const answers = levels.flatMap((level) => pickAnswer(level) ?? []);
  if (!unhedged || answers.length < RESERVE_LEVELS.length) return null;
  const { errorFactor } = pipeline.reserve;
  const { accountValue, cashValue } = today;
  const task = tasks.find(
    ({ proxy, plan, outcome }) =>
      proxy.settings.name === answers[0].proxy.name &&
      plan.risk.level === RESERVE_LEVELS[0] &&
      outcome?.estimate.margin === answers[0].estimate.margin,
  );
  const hedged = isHedged && task ? hedgedReserves(task) : unhedged.losses;
  const [adjusted, cte98Adjusted] = RESERVE_LEVELS.map((level) =>
    withFloor(fromEveryScenario(unhedged, { ...pipeline.risk, level }), level, cashValue, unhedged.losses),
  );
  const twoStage = answers.map(({ estimate: { cvar, cvarStandardError, cvarInterval, reliable } }, at) => {
    const figure = { value: cvar, standardError: cvarStandardError, interval: cvarInterval, reliable };
    return withFloor(figure, RESERVE_LEVELS[at], cashValue, hedged);
  });
  const [bestEfforts, cte98] = isHedged ? twoStage : [adjusted, cte98Adjusted];
  // It rises with both figures, so the ends of their intervals bound it however their errors are related.
  const blend = (best: number, without: number): number => best + errorFactor * Math.max(0, without - best);
  const [low, high] = [0, 1].map((end) => blend(bestEfforts.interval[end], adjusted.interval[end]));
  const floorShareOf = (reserves: Float64Array): number =>
    (reserves.length - countAbove(cashValue, reserves)) / reserves.length;
  const figures = { bestEfforts, adjusted, cte98, cte98Adjusted };
  const doubted = Object.entries(figures).flatMap(([name, { reliable }]) => (reliable ? [] : name));
  return {
    ...{
      value: blend(bestEfforts.value, adjusted.value),
      valueInterval: [low, high],
      accountValue,
      cashValue,
      errorFactor,
    },
    ...{ bestEfforts: bestEfforts.value, bestEffortsInterval: bestEfforts.interval },
    ...{ adjusted: adjusted.value, adjustedInterval: adjusted.interval },
    ...{ cte98: cte98.value, cte98Interval: cte98.interval },
    ...{ cte98Adjusted: cte98Adjusted.value, cte98AdjustedInterval: cte98Adjusted.interval },
    ...{ floorShare: floorShareOf(hedged), floorShareAdjusted: floorShareOf(unhedged.losses) },
    ...{ isHedged, doubted, reliable: doubted.length === 0 },
  };
}

function floorWarnings({ floorShare, isHedged }: ReserveResult, scenarios: number): string[] {
  const above = Math.round((1 - floorShare) * scenarios);
  if (above >= Math.min(FEW_ABOVE_FLOOR, tailSize(RESERVE_LEVELS[0], scenarios))) return [];
  const count = `${above === 0 ? "none" : `only ${above}`} of the ${formatCount(scenarios)} scenarios`;
  const effect =
    above === 0
      ? "Its CTEs are the cash value, and their intervals cannot allow for rarer scenarios"
      : "What its CTEs add to the cash value is rough, and more scenarios would steady it";
  return [`the ${isHedged ? "hedged " : ""}scenario reserve is above the cash value in ${count}. ${effect}.`];
}

/** The hedged figures are the answers of their levels, which have warnings of their own. */
export function reserveWarnings(reserve: ReserveResult | null | undefined, scenarios: number): string[] {
  if (!reserve) return [];
  const doubts = ["adjusted", "cte98Adjusted"].flatMap((name, at) => {
    if (!reserve.doubted.includes(name)) return [];
    const cause =
      tailSize(RESERVE_LEVELS[at], scenarios) < FEWEST_IN_TAIL
        ? `its tail has under ${FEWEST_IN_TAIL} scenarios. Use more scenarios`
        : "the noise of its sample is large beside its standard error. Raise stageTwo.policies, or horizonMonths";
    return `CTE ${100 * RESERVE_LEVELS[at]} with no hedge is not reliable: ${cause}.`;
  });
  return [...doubts, ...floorWarnings(reserve, scenarios)];
}
