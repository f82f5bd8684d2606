import { z } from "zod";
import { between, section } from "../input/fields.js";
import { resolveYearly } from "../input/yearly.js";
import { annualMean, annualVolatility, type Market, meanReturn, rateKeys, volatility } from "./market.js";

function byRegime(value: z.ZodNumber): z.ZodTuple<[z.ZodNumber, z.ZodNumber], null> {
  return z.tuple([value, value], { error: "must be a list of two numbers, [calm, volatile]." });
}

export const rslnSchema = section({
  type: z.literal("rsln"),
  ...rateKeys,
  mean: byRegime(meanReturn).default([0.0085, -0.02]).describe("Of the monthly log return, by regime."),
  volatility: byRegime(volatility).default([0.035, 0.08]).describe("Of the monthly log return, by regime."),
  switchProbability: byRegime(between(0, 1)).default([0.04, 0.2]).describe("Of leaving each regime in a month."),
  annualMean: byRegime(annualMean).optional().describe("12 × mean, in its place."),
  annualVolatility: byRegime(annualVolatility).optional().describe("√12 × volatility, in its place."),
}).overwrite(resolveYearly);

export type RslnParameters = Omit<z.output<typeof rslnSchema>, "type" | "riskFreeRate">;

/** The long-run chance of the volatile regime. A chain that never switches stays calm. */
export function stationaryChance([leaveCalm, leaveVolatile]: readonly [number, number]): number {
  return leaveCalm === 0 ? 0 : leaveCalm / (leaveCalm + leaveVolatile);
}

/**
 * Hamilton's filter. Fills `chances[t]` with the chance that regime ρₜ is volatile, given the returns before t,
 * and gives the log-likelihood of the returns. `logDensity` is that of a month's returns in a regime.
 */
export function filterChain(
  switchProbability: readonly [number, number],
  months: number,
  chances: Float64Array,
  logDensity: (month: number, regime: 0 | 1) => number,
): number {
  let chance = stationaryChance(switchProbability);
  let logLikelihood = 0;
  for (let month = 0; month < months; month++) {
    chances[month] = chance;
    const calm = Math.log1p(-chance) + logDensity(month, 0);
    const volatile = Math.log(chance) + logDensity(month, 1);
    const lesser = Math.exp(-Math.abs(calm - volatile));
    logLikelihood += Math.max(calm, volatile) + Math.log1p(lesser);
    const wasVolatile = (volatile > calm ? 1 : lesser) / (1 + lesser);
    chance = (1 - wasVolatile) * switchProbability[0] + wasVolatile * (1 - switchProbability[1]);
  }
  return logLikelihood;
}

/** That filter on one index. */
export function filterRegimes(parameters: RslnParameters, returns: ArrayLike<number>, chances: Float64Array): number {
  const { mean, volatility, switchProbability } = parameters;
  const scales = volatility.map((sd) => Math.log(sd * Math.sqrt(2 * Math.PI)));
  return filterChain(
    switchProbability,
    returns.length,
    chances,
    (month, regime) => -scales[regime] - ((returns[month] - mean[regime]) / volatility[regime]) ** 2 / 2,
  );
}

/** Two lognormal regimes, 0 (calm) and 1 (volatile). The state is the chance of the volatile one. */
export function rsln(settings: z.output<typeof rslnSchema>): Market {
  const { riskFreeRate, mean, volatility, switchProbability } = settings;
  const volatileNext = [switchProbability[0], 1 - switchProbability[1]];
  const stationary = stationaryChance(switchProbability);
  const memory = volatileNext[1] - volatileNext[0];
  const extraVariance = volatility[1] ** 2 - volatility[0] ** 2;

  // E[Q] and E[Q²] of the count Q of volatile months among the next n, by the first regime. Grown as needed.
  const counts = [{ mean: [0, 0], square: [0, 0] }];
  function volatileMonths(months: number): { mean: number[]; square: number[] } {
    while (counts.length <= months) {
      const last = counts[counts.length - 1];
      const [later, laterSquare] = [last.mean, last.square].map(([calm, high]) =>
        volatileNext.map((chance) => calm + chance * (high - calm)),
      );
      counts.push({ mean: [later[0], 1 + later[1]], square: [laterSquare[0], 1 + 2 * later[1] + laterSquare[1]] });
    }
    return counts[months];
  }

  return {
    riskFreeRate,
    lognormal: { volatility, transition: volatileNext.map((chance) => [1 - chance, chance]) },
    kernel: { fill: "RSLN", parameters: [...volatility, ...volatileNext] },
    stateKnots: [0, 1],
    draw(stream, { returns, regimes }) {
      let regime = stream.uniform() < stationary ? 1 : 0;
      for (let month = 0; month < returns.length; month++) {
        if (regimes) regimes[month] = regime;
        returns[month] = mean[regime] + volatility[regime] * stream.normal();
        regime = stream.uniform() < volatileNext[regime] ? 1 : 0;
      }
    },
    readStates({ returns, regimes }, states) {
      if (regimes) states.set(regimes);
      else filterRegimes(settings, returns, states);
    },
    startState: (chance, uniform) => (uniform < chance ? 1 : 0),
    volatility: (regime) => volatility[regime],
    nextState: (regime, _, uniform) => (uniform < volatileNext[regime] ? 1 : 0),
    varianceAhead(state, from, to) {
      const chance = stationary + (state - stationary) * memory ** from;
      const { mean: first, square: second } = volatileMonths(to - from);
      const count = first[0] + chance * (first[1] - first[0]);
      const countVariance = second[0] + chance * (second[1] - second[0]) - count ** 2;
      // The last term is there because the regimes' risk-neutral means differ too.
      return volatility[0] ** 2 * (to - from) + extraVariance * count + (extraVariance / 2) ** 2 * countVariance;
    },
  };
}
