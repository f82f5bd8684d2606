// A call spread on one age's death probability in the year of maturity. It pays from 0 to 1.

import { z } from "zod";
import { between, section, whole } from "../../input/fields.js";
import { normalDensity, normalQuantile } from "../../math/probit.js";
import { deathProbability, deathRate, kappaAfter, OLDEST_FITTED_AGE } from "../../mortality/lee-carter.js";
import { significant } from "../../text/format.js";
import {
  coverageFault,
  expiryFault,
  type Instrument,
  type InstrumentBasis,
  type InstrumentTerms,
  type KappaPath,
  maturity,
  tangent,
  weight,
} from "./instrument.js";

const probability = between(0, 1, { openHigh: true }).optional();

export const qCallSpreadSchema = section({
  type: z.literal("q-call-spread"),
  age: whole(0, OLDEST_FITTED_AGE).default(60).describe("x: the age whose death probability it pays on."),
  maturity,
  attachment: probability.describe("The q at which it starts to pay. By default, q's 5th percentile."),
  exhaustion: probability.describe("The q at which it pays in full. By default, q's 95th percentile."),
  weight,
});

type Settings = z.output<typeof qCallSpreadSchema>;

/** Standard deviations beyond which the normal density adds nothing. */
const REACH = 8;
const SIMPSON_STEPS = 128;

function layerOf({ age, maturity, attachment, exhaustion }: Settings, { model }: InstrumentBasis): [number, number] {
  const { mean, sd } = kappaAfter(model, maturity);
  const ends = [0.05, 0.95].map((share) => deathProbability(model, age, mean + sd * normalQuantile(share)));
  return [attachment ?? Math.min(...ends), exhaustion ?? Math.max(...ends)];
}

function shown(value: number): number {
  return significant(value, 4);
}

function layerFault(settings: Settings, basis: InstrumentBasis): string | null {
  const [attachment, exhaustion] = layerOf(settings, basis);
  if (exhaustion > attachment) return null;
  return `exhaustion is ${shown(exhaustion)}, but must be above the attachment, ${shown(attachment)}.`;
}

export function qCallSpread(settings: Settings): InstrumentTerms {
  const { age } = settings;
  return {
    fault: (basis) =>
      expiryFault("maturity", settings.maturity, basis) ??
      coverageFault(`age is ${age}`, age, age, basis) ??
      layerFault(settings, basis),
    on: (basis) => build(settings, basis),
  };
}

/** E[f(Z)] for a standard normal Z, by Simpson's rule between the `kinks` of f. */
function normalMean(f: (z: number) => number, kinks: readonly number[]): number {
  const cuts = [-REACH, ...kinks.filter((kink) => Math.abs(kink) < REACH), REACH].sort((a, b) => a - b);
  let total = 0;
  for (let piece = 1; piece < cuts.length; piece++) {
    const step = (cuts[piece] - cuts[piece - 1]) / SIMPSON_STEPS;
    for (let at = 0; at <= SIMPSON_STEPS; at++) {
      const z = cuts[piece - 1] + at * step;
      const share = at === 0 || at === SIMPSON_STEPS ? 1 : 2 + 2 * (at % 2);
      total += (step / 3) * share * f(z) * normalDensity(z);
    }
  }
  return total;
}

function build(settings: Settings, basis: InstrumentBasis): Instrument {
  const { model, horizon, interestRate } = basis;
  const { age } = settings;
  const [attachment, exhaustion] = layerOf(settings, basis);
  const [alpha, beta] = [model.alpha[age - model.firstAge], model.beta[age - model.firstAge]];
  const years = settings.maturity - horizon;
  const scale = Math.exp(-interestRate * years) / (exhaustion - attachment);
  const payoffAt = (kappa: number): number =>
    scale * (Math.min(Math.max(deathProbability(model, age, kappa), attachment), exhaustion) - attachment);
  const payoff = (path: KappaPath): number => payoffAt(path[years]);
  const slope = (path: KappaPath): number => {
    const rate = deathRate(model, age, path[years]);
    const q = -Math.expm1(-rate);
    return q > attachment && q < exhaustion ? scale * (1 - q) * beta * rate : 0;
  };
  const kinks = [attachment, exhaustion].map((q) => (Math.log(-Math.log1p(-q)) - alpha) / beta);
  return {
    label: `q-call-spread at age ${age} from ${shown(attachment)} to ${shown(exhaustion)}, maturing in year ${settings.maturity}`,
    years: [years],
    payoff,
    expansion: tangent(payoff, slope),
    exactValues: (kappas) =>
      kappas.map((kappa) => {
        const { mean, sd } = kappaAfter(model, years, kappa);
        return normalMean(
          (z) => payoffAt(mean + sd * z),
          kinks.map((kink) => (kink - mean) / sd),
        );
      }),
  };
}
