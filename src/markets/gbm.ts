import { z } from "zod";
import { section } from "../input/fields.js";
import { resolveYearly } from "../input/yearly.js";
import { annualMean, annualVolatility, type Market, meanReturn, rateKeys, volatility } from "./market.js";

export const gbmSchema = section({
  type: z.literal("gbm"),
  ...rateKeys,
  mean: meanReturn.default(0.00375).describe("Of the monthly log return."),
  volatility: volatility.default(0.0457627).describe("Of the monthly log return."),
  annualMean: annualMean.optional().describe("12 × mean, in its place."),
  annualVolatility: annualVolatility.optional().describe("√12 × volatility, in its place."),
}).overwrite(resolveYearly);

/** Geometric Brownian motion. Its state is always 0. */
export function gbm({ riskFreeRate, mean, volatility }: z.output<typeof gbmSchema>): Market {
  return {
    riskFreeRate,
    lognormal: { volatility: [volatility], transition: [[1]] },
    kernel: { fill: "GBM", parameters: [volatility] },
    stateKnots: [0],
    draw(stream, { returns }) {
      for (let month = 0; month < returns.length; month++) returns[month] = mean + volatility * stream.normal();
    },
    readStates: (_, states) => void states.fill(0),
    startState: () => 0,
    volatility: () => volatility,
    nextState: () => 0,
    varianceAhead: (_, from, to) => volatility ** 2 * (to - from),
  };
}
