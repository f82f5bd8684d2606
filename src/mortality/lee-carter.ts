// The Lee-Carter model: ln m(x, t) = αₓ + βₓ κₜ, where κ is a random walk with drift. Time is in years.
import { z } from "zod";
import { between, whole } from "../input/fields.js";

export const OLDEST_FITTED_AGE = 130;

function byAge(item: z.ZodNumber): z.ZodArray<z.ZodNumber> {
  const error = `must be a list of 1 to ${OLDEST_FITTED_AGE + 1} numbers, one for each age.`;
  return z
    .array(item, { error })
    .min(1, { error })
    .max(OLDEST_FITTED_AGE + 1, { error });
}

export const leeCarterFields = {
  firstAge: whole(0, OLDEST_FITTED_AGE).describe("The age of the first α and β."),
  alpha: byAge(between(-100, 100)).describe("α: the log death rate at each age, where κ is 0."),
  beta: byAge(between(-1000, 1000)).describe("β: how each age's log death rate moves with κ."),
  kappa: between(-10_000, 10_000).describe("κ₀: the period index today."),
  drift: between(-1000, 1000).describe("θ: the mean yearly change in κ."),
  volatility: between(1e-6, 1000).describe("σ: the standard deviation of that change."),
};

export const leeCarterSchema = z.object(leeCarterFields).refine(({ alpha, beta }) => alpha.length === beta.length);

export type LeeCarter = z.output<typeof leeCarterSchema>;

export function lastAge({ firstAge, alpha }: LeeCarter): number {
  return firstAge + alpha.length - 1;
}

/** A rate that nobody survives. Stopping there keeps rate × survival a number. */
const HIGHEST_LOG_RATE = 10;

/** m: the central death rate at an age that the model covers. */
export function deathRate({ firstAge, alpha, beta }: LeeCarter, age: number, kappa: number): number {
  return Math.exp(Math.min(alpha[age - firstAge] + beta[age - firstAge] * kappa, HIGHEST_LOG_RATE));
}

/** q: the chance of dying within the year. */
export function deathProbability(model: LeeCarter, age: number, kappa: number): number {
  return -Math.expm1(-deathRate(model, age, kappa));
}

/** The normal law of κ, `years` after it stood at `kappa`. */
export function kappaAfter(model: LeeCarter, years: number, kappa = model.kappa): { mean: number; sd: number } {
  return { mean: kappa + years * model.drift, sd: Math.sqrt(years) * model.volatility };
}
