import { z } from "zod";
import { between, section } from "../input/fields.js";
import { resolveYearly } from "../input/yearly.js";
import { formatShare, significant } from "../text/format.js";
import { annualMean, type Market, meanReturn, rateKeys } from "./market.js";

export const garchSchema = section({
  type: z.literal("garch"),
  ...rateKeys,
  mean: meanReturn.default(0.00375).describe("Of the monthly log return."),
  omega: between(0, 1, { openLow: true }).default(0.0002094225).describe("The constant in the variance."),
  alpha: between(0, 1).default(0.1).describe("The weight of last month's squared shock."),
  beta: between(0, 1).default(0.8).describe("The weight of last month's variance."),
  initialVolatility: between(0, 1, {
    openLow: true,
    hint: (share) =>
      `It is a fraction per month. For ${formatShare(share)} a year, write ${significant(share / Math.sqrt(12), 4)}.`,
  })
    .default(0.0457627)
    .describe("Of the month before the contract starts."),
  initialShock: between(-20, 20).default(0).describe("That month's shock, in standard deviations."),
  annualMean: annualMean.optional().describe("12 × mean, in its place."),
})
  .overwrite(resolveYearly)
  .refine(({ alpha, beta }) => alpha + beta < 1, {
    path: ["beta"],
    error: "alpha + beta must stay below 1, or the variance grows without bound.",
  });

export type GarchParameters = Omit<z.output<typeof garchSchema>, "type" | "riskFreeRate">;

function nextVariance({ omega, alpha, beta }: GarchParameters, variance: number, squaredShock: number): number {
  return omega + alpha * squaredShock + beta * variance;
}

function firstVariance(parameters: GarchParameters): number {
  const { initialVolatility, initialShock } = parameters;
  return nextVariance(parameters, initialVolatility ** 2, (initialVolatility * initialShock) ** 2);
}

/** Fills `variances[t]` with the variance of return t, given the returns before it. */
export function filterVariances(
  parameters: GarchParameters,
  returns: ArrayLike<number>,
  variances: Float64Array,
): void {
  let variance = firstVariance(parameters);
  for (let month = 0; month < returns.length; month++) {
    variances[month] = variance;
    variance = nextVariance(parameters, variance, (returns[month] - parameters.mean) ** 2);
  }
}

/** GARCH(1,1). The state is the coming month's variance, which follows the same recursion under both measures. */
export function garch(settings: z.output<typeof garchSchema>): Market {
  const { riskFreeRate, mean, omega, alpha, beta } = settings;
  const memory = alpha + beta;
  const longRun = omega / (1 - memory);
  return {
    riskFreeRate,
    lognormal: null,
    kernel: { fill: "GARCH", parameters: [omega, alpha, beta] },
    stateKnots: [0.4, 1, 4].map((share) => share * longRun),
    draw(stream, { returns }) {
      let variance = firstVariance(settings);
      for (let month = 0; month < returns.length; month++) {
        returns[month] = mean + Math.sqrt(variance) * stream.normal();
        variance = nextVariance(settings, variance, (returns[month] - mean) ** 2);
      }
    },
    readStates: ({ returns }, states) => filterVariances(settings, returns, states),
    startState: (variance) => variance,
    volatility: Math.sqrt,
    nextState: (variance, normal) => nextVariance(settings, variance, variance * normal * normal),
    varianceAhead: (variance, from, to) =>
      longRun * (to - from) + ((variance - longRun) * (memory ** from - memory ** to)) / (1 - memory),
  };
}
