import { between, whole } from "../../input/fields.js";
import { type LeeCarter, lastAge } from "../../mortality/lee-carter.js";

export const MOST_YEARS = 130;

export const weight = between(-1e15, 1e15).default(1).describe("How many units. A negative weight is the other side.");
export const maturity = whole(1, MOST_YEARS).default(10).describe("T: years from today to the payoff.");

/** What every instrument is valued under. */
export interface InstrumentBasis {
  readonly model: LeeCarter;
  /** τ, in years from today. */
  readonly horizon: number;
  /** r: continuously compounded, by the year. */
  readonly interestRate: number;
  /** The scale on which the Taylor method takes survival probabilities to be linear in κ. */
  readonly taylorScale: "probit" | "linear";
}

/** `path[u]` is κ, u years after the horizon. */
export type KappaPath = Float64Array;

/** A first-order approximation around an anchor scenario, from the means of some terms of the payoff. */
export interface Expansion {
  readonly terms: number;
  /** Adds each term on this path, followed by its pathwise derivative in κ, to `sums` from `at` on. */
  add(path: KappaPath, sums: Float64Array, at: number): void;
  /** The value by κ's distance from the anchor, given those sums over the number of paths. */
  fit(means: Float64Array): (shift: number) => number;
}

/** One unit of something whose payoff depends on κ after the horizon. */
export interface Instrument {
  readonly label: string;
  /** The years after the horizon at which the payoff reads κ. */
  readonly years: readonly number[];
  /** H: discounted to the horizon. */
  payoff(path: KappaPath): number;
  readonly expansion: Expansion;
  /** V at each κ, without simulation. It serves only to measure the methods: none of them may call it. */
  exactValues(kappas: Float64Array): Float64Array;
}

/** An instrument's settings, before they meet a model and a horizon. */
export interface InstrumentTerms {
  /** Why it cannot be valued, in a sentence that starts with the key at fault, or null. */
  fault(basis: InstrumentBasis): string | null;
  on(basis: InstrumentBasis): Instrument;
}

/** The tangent of the value itself. `slope` is the payoff's derivative as the whole path shifts. */
export function tangent(payoff: (path: KappaPath) => number, slope: (path: KappaPath) => number): Expansion {
  return {
    terms: 1,
    add(path, sums, at) {
      sums[at] += payoff(path);
      sums[at + 1] += slope(path);
    },
    fit: (means) => (shift) => means[0] + means[1] * shift,
  };
}

/** Why something that ends `years` from today has no value at the horizon, or null. */
export function expiryFault(key: string, years: number, { horizon }: InstrumentBasis): string | null {
  return years > horizon ? null : `${key} is ${years}, but must be more years from today than the horizon, ${horizon}.`;
}

/** Why the model cannot give death rates from age `youngest` to `oldest`, or null. */
export function coverageFault(
  subject: string,
  youngest: number,
  oldest: number,
  { model }: InstrumentBasis,
): string | null {
  if (youngest >= model.firstAge && oldest <= lastAge(model)) return null;
  const needed =
    youngest === oldest ? `the death rate at age ${oldest}` : `death rates at ages ${youngest} to ${oldest}`;
  return `${subject}, which needs ${needed}, but the model covers ages ${model.firstAge} to ${lastAge(model)}.`;
}
