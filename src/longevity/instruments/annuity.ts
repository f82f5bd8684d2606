// A temporary life annuity of 1 at the end of each year, for someone who is alive at the horizon.
import { z } from "zod";
import { section, whole } from "../../input/fields.js";
import { range } from "../../math/moments.js";
import { normalCdf } from "../../math/normal.js";
import { normalDensity, normalQuantile } from "../../math/probit.js";
import { deathRate, OLDEST_FITTED_AGE } from "../../mortality/lee-carter.js";
import { inductAnnuity } from "./annuity-induction.js";
import {
  coverageFault,
  type Expansion,
  expiryFault,
  type Instrument,
  type InstrumentBasis,
  type InstrumentTerms,
  MOST_YEARS,
  weight,
} from "./instrument.js";

export const annuitySchema = section({
  type: z.literal("annuity"),
  age: whole(0, OLDEST_FITTED_AGE).default(60).describe("x₀: the annuitant's age today."),
  term: whole(1, MOST_YEARS).default(30).describe("T: years from today to the last payment."),
  weight,
});

type Settings = z.output<typeof annuitySchema>;

export function annuity(settings: Settings): InstrumentTerms {
  const { age, term } = settings;
  return {
    fault: (basis) =>
      expiryFault("term", term, basis) ??
      coverageFault(`age is ${age} with a term of ${term}`, age + basis.horizon, age + term - 1, basis),
    on: (basis) => build(settings, basis),
  };
}

/** A survival probability by κ's distance from the anchor, from its value and slope there. */
function survivalLine(
  survival: number,
  slope: number,
  scale: InstrumentBasis["taylorScale"],
): (shift: number) => number {
  // A probability of 0 or 1 has no probit.
  if (scale === "linear" || survival <= 0 || survival >= 1) return (shift) => survival + slope * shift;
  const probit = normalQuantile(survival);
  const probitSlope = slope / normalDensity(probit);
  return (shift) => normalCdf(probit + probitSlope * shift);
}

/** Its terms are the chances of surviving to each payment. */
function expand({ model, taylorScale }: InstrumentBasis, age: number, discounts: readonly number[]): Expansion {
  return {
    terms: discounts.length,
    add(path, sums, at) {
      let hazard = 0;
      let hazardSlope = 0;
      for (let year = 0; year < discounts.length; year++) {
        const rate = deathRate(model, age + year, path[year + 1]);
        hazard += rate;
        hazardSlope += model.beta[age + year - model.firstAge] * rate;
        const survival = Math.exp(-hazard);
        sums[at + 2 * year] += survival;
        sums[at + 2 * year + 1] -= survival * hazardSlope;
      }
    },
    fit(means) {
      const lines = discounts.map((_, year) => survivalLine(means[2 * year], means[2 * year + 1], taylorScale));
      return (shift) => lines.reduce((value, line, year) => value + discounts[year] * line(shift), 0);
    },
  };
}

function build({ age: ageToday, term }: Settings, basis: InstrumentBasis): Instrument {
  const { model, horizon, interestRate } = basis;
  const age = ageToday + horizon;
  const years = Array.from(range(1, term - horizon + 1));
  const discounts = years.map((year) => Math.exp(-interestRate * year));
  return {
    label: `annuity from age ${ageToday} for ${term} years`,
    years,
    payoff(path) {
      let hazard = 0;
      let value = 0;
      for (let year = 0; year < discounts.length; year++) {
        hazard += deathRate(model, age + year, path[year + 1]);
        value += discounts[year] * Math.exp(-hazard);
      }
      return value;
    },
    expansion: expand(basis, age, discounts),
    exactValues: (kappas) => inductAnnuity(basis, age, years.length, kappas),
  };
}
