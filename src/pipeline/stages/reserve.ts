// The reserve: CTE 70 of the scenario reserves with the hedge, and a share of what it would be more without.
import { RESERVE_LEVELS } from "../../hedging/schema.js";
import { mean } from "../../math/moments.js";
import { ROUNDING } from "../../procedures/audit.js";
import { FEWEST_IN_TAIL, TOLERANCE } from "../../procedures/conclusion.js";
import { estimateTail, leftOutCvars, type RiskSettings } from "../../procedures/estimate.js";
import { isGrouped, type LossSample } from "../../procedures/sample.js";
import { NORMAL_975 } from "../../risk/estimate.js";
import type { Interval } from "../../risk/intervals.js";
import { jackknifeError } from "../../risk/jackknife.js";
import { tailSize } from "../../risk/tail.js";
import { type LevelResults, pickAnswer, type ReserveResult } from "../report/results.js";
import type { Run } from "../run.js";
import type { Estimates } from "./estimate.js";

interface Figure {
  readonly value: number;
  readonly interval: Interval;
  readonly reliable: boolean;
}

function fromEveryScenario(sample: LossSample, risk: RiskSettings): Figure {
  const total = sample.losses.length;
  const { cvar, cvarInterval, cvarBias, cvarStandardError } = estimateTail(sample, risk, total);
  const noise = isGrouped(sample) ? NORMAL_975 * jackknifeError(leftOutCvars(sample, risk.level, total)) : 0;
  const isPrecise =
    Math.abs(cvarBias ?? 0) + noise <= Math.max(TOLERANCE * cvarStandardError, ROUNDING * Math.abs(cvar));
  return { value: cvar, interval: cvarInterval, reliable: isPrecise && tailSize(risk.level, total) >= FEWEST_IN_TAIL };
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
  const bare = RESERVE_LEVELS.map((level) => fromEveryScenario(unhedged, { ...pipeline.risk, level }));
  const twoStage = answers.map(({ estimate }) => ({
    value: estimate.cvar,
    interval: estimate.cvarInterval,
    reliable: estimate.reliable,
  }));
  // No mean of scenario reserves lies below their floor.
  const floored = (amount: number): number => Math.max(cashValue, amount);
  const [bestEfforts, cte98, adjusted, cte98Adjusted] = [...(isHedged ? twoStage : bare), ...bare].map(
    ({ value, interval: [low, high], reliable }): Figure => ({
      value: floored(value),
      interval: [floored(low), floored(high)],
      reliable,
    }),
  );
  // It rises with both figures, so the ends of their intervals bound it however their errors are related.
  const blend = (best: number, without: number): number => best + errorFactor * Math.max(0, without - best);
  const [low, high] = [0, 1].map((end) => blend(bestEfforts.interval[end], adjusted.interval[end]));

  const task = tasks.find(({ proxy, outcome }) => outcome && proxy.settings.name === answers[0].proxy.name);
  const hedged = (isHedged ? (task?.predicted ?? unhedged.losses) : unhedged.losses).slice();
  if (isHedged)
    for (const [at, row] of task?.outcome?.rows.entries() ?? []) hedged[row] = task?.outcome?.losses[at] ?? 0;
  const floorShareOf = (reserves: Float64Array): number => mean(reserves.map((own) => Number(own <= cashValue)));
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

/** The hedged figures are the answers of their levels, which have warnings of their own. */
export function reserveWarnings(reserve: ReserveResult | null | undefined, scenarios: number): string[] {
  return ["adjusted", "cte98Adjusted"].flatMap((name, at) => {
    if (!reserve?.doubted.includes(name)) return [];
    const cause =
      tailSize(RESERVE_LEVELS[at], scenarios) < FEWEST_IN_TAIL
        ? `its tail has under ${FEWEST_IN_TAIL} scenarios. Use more scenarios`
        : "the noise of its sample is large beside its standard error. Raise stageTwo.policies, or horizonMonths";
    return `CTE ${100 * RESERVE_LEVELS[at]} with no hedge is not reliable: ${cause}.`;
  });
}
