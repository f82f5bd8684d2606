// What is to be valued, and in which scenarios.
import { z } from "zod";
import { between, whole, word } from "../input/fields.js";
import { normalQuantile } from "../math/probit.js";
import { kappaAfter, leeCarterSchema } from "../mortality/lee-carter.js";
import { type Instrument, MOST_YEARS } from "./instruments/instrument.js";
import { instrumentSchema, termsOf } from "./instruments/kinds.js";

export const MOST_HOLDINGS = 200;
export const MOST_SCENARIOS = 100_000;

export const problemFields = {
  horizon: whole(1, MOST_YEARS - 1),
  interestRate: between(-0.2, 0.5),
  taylorScale: word(["probit", "linear"]),
  scenarios: whole(10, MOST_SCENARIOS),
  /** Scenario i of M is κ's quantile at (i − ½) / M, the middle of its slice, or at i / (M + 1). */
  spacing: word(["midpoints", "equal-gaps"]),
};

export const problemSchema = z.object({
  ...problemFields,
  model: leeCarterSchema,
  /** What is owed. */
  portfolio: z.array(instrumentSchema).min(1).max(MOST_HOLDINGS),
  /** What is held against it. */
  hedge: z.array(instrumentSchema).max(MOST_HOLDINGS),
});

export type ProblemSettings = z.output<typeof problemSchema>;

/** Amounts come in these parts. The value is the first less the second. */
export const [OWED, HELD, PARTS] = [0, 1, 2];

export interface Holding {
  readonly instrument: Instrument;
  readonly weight: number;
  /** OWED or HELD. */
  readonly part: number;
}

export interface Problem extends ProblemSettings {
  readonly holdings: readonly Holding[];
  /** The outer scenarios: κ at the horizon, at equally spaced quantiles, ascending. */
  readonly kappas: Float64Array;
}

/** Each scenario's value at the horizon. */
export interface Values {
  /** With the hedge, if there is one. */
  readonly net: Float64Array;
  readonly unhedged: Float64Array;
}

function holdingsOf(settings: ProblemSettings): Holding[] {
  return [settings.portfolio, settings.hedge].flatMap((list, part) =>
    list.map((item) => ({ instrument: termsOf(item).on(settings), weight: item.weight, part })),
  );
}

export function makeProblem(settings: ProblemSettings): Problem {
  const { mean, sd } = kappaAfter(settings.model, settings.horizon);
  const edge = settings.spacing === "midpoints" ? 0.5 : 1;
  const kappas = new Float64Array(settings.scenarios).map(
    (_, scenario) => mean + sd * normalQuantile((scenario + edge) / (settings.scenarios - 1 + 2 * edge)),
  );
  return { ...settings, holdings: holdingsOf(settings), kappas };
}

/** Adds up the holdings, given the values of one unit of each. */
export function combine(
  { holdings, scenarios }: Problem,
  unitValues: (holding: Holding, index: number) => Float64Array,
): Values {
  const [net, unhedged] = [new Float64Array(scenarios), new Float64Array(scenarios)];
  holdings.forEach((holding, index) => {
    unitValues(holding, index).forEach((value, scenario) => {
      net[scenario] += (holding.part === OWED ? 1 : -1) * holding.weight * value;
      if (holding.part === OWED) unhedged[scenario] += holding.weight * value;
    });
  });
  return { net, unhedged };
}

export function exactValues(problem: Problem): Values {
  return combine(problem, ({ instrument }) => instrument.exactValues(problem.kappas));
}
