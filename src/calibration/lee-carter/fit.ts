// The Lee-Carter model by Poisson maximum likelihood (Brouhns, Denuit and Vermunt, 2002), with Σβ = 1 and Σκ = 0.

import { InputError } from "../../input/error.js";
import { mean, variance } from "../../math/moments.js";
import { gammaln } from "../../math/special.js";
import type { Experience } from "../../mortality/deaths-file/read.js";
import { formatCount } from "../../text/format.js";
import { counted } from "../../text/wording.js";
import { type Effects, effectErrors } from "./errors.js";

export interface LeeCarterFit extends Effects {
  /** The cells with exposure. */
  readonly observations: number;
  readonly logLikelihood: number;
  readonly deviance: number;
  /** The deviance over its degrees of freedom: about 1 if deaths are Poisson around the model. */
  readonly dispersion: number | null;
  readonly drift: number;
  readonly volatility: number;
  readonly iterations: number;
  readonly standardErrors: Effects & { readonly drift: number; readonly volatility: number };
}

/** Two changes in κ are the fewest that have a spread. */
const FEWEST_YEARS = 3;
const MOST_ITERATIONS = 5000;
/** The fit has converged when a round moves no log death rate by more than this. */
const SETTLED = 1e-10;
/** The most that one step may move a log death rate. Newton's method overshoots from far below a Poisson mean. */
const LONGEST_STEP = 1;

function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Refuses data that leave some parameter without a finite estimate. */
function requireSupport({ deaths, exposures, firstAge, firstYear }: Experience): void {
  const years = deaths[0].length;
  if (years < FEWEST_YEARS) {
    throw new InputError(
      `the data cover ${counted(years, "year")}, but the drift and its volatility need at least ${FEWEST_YEARS}.`,
    );
  }
  const year = deaths[0].findIndex((_, at) => deaths.every((row) => row[at] === 0));
  if (year >= 0) {
    const lack = exposures.some((row) => row[year] > 0) ? "no deaths" : "no data";
    throw new InputError(
      `${firstYear + year} has ${lack} at these ages, so its κ cannot be fitted. Choose other years with --from and --to.`,
    );
  }
  const age = deaths.findIndex((row) => row.filter((count) => count > 0).length < 2);
  if (age >= 0) {
    throw new InputError(
      `age ${firstAge + age} has deaths in fewer than two years, so its α and β cannot be fitted. Choose other ages with --ages.`,
    );
  }
}

function expectedDeaths({ exposures }: Experience, { alpha, beta, kappa }: Effects): Float64Array[] {
  return exposures.map((row, age) =>
    row.map((exposure, year) => exposure && exposure * Math.exp(alpha[age] + beta[age] * kappa[year])),
  );
}

/** A Newton step in each year's κ. Returns the largest move of a log rate. */
function stepYears(data: Experience, effects: Effects): number {
  const { beta, kappa } = effects;
  const expected = expectedDeaths(data, effects);
  const reach = Math.max(...beta.map(Math.abs));
  const moves = kappa.map((_, year) => {
    let [score, information] = [0, 0];
    for (let age = 0; age < beta.length; age++) {
      score += (data.deaths[age][year] - expected[age][year]) * beta[age];
      information += expected[age][year] * beta[age] ** 2;
    }
    const step = score === 0 ? 0 : score / information;
    const move = Math.abs(step) * reach;
    kappa[year] += step / Math.max(1, move / LONGEST_STEP);
    return move;
  });
  return Math.max(...moves);
}

/** A Newton step in each age's α and β together. Returns the largest move of a log rate, by age. */
function stepAges(data: Experience, effects: Effects): number[] {
  const { alpha, beta, kappa } = effects;
  const reach = Math.max(...kappa.map(Math.abs));
  return expectedDeaths(data, effects).map((expected, age) => {
    // About this centre of κ, the level and the slope are uncorrelated.
    const total = sum(expected);
    const centre = sum(expected.map((count, year) => count * kappa[year])) / total;
    let [score, information] = [0, 0];
    expected.forEach((count, year) => {
      score += (data.deaths[age][year] - count) * (kappa[year] - centre);
      information += count * (kappa[year] - centre) ** 2;
    });
    const slopeStep = information > 0 ? score / information : 0;
    const levelStep = sum(data.deaths[age]) / total - 1 - slopeStep * centre;
    const move = Math.abs(levelStep) + Math.abs(slopeStep) * reach;
    alpha[age] += levelStep / Math.max(1, move / LONGEST_STEP);
    beta[age] += slopeStep / Math.max(1, move / LONGEST_STEP);
    return move;
  });
}

function maximise(data: Experience): { effects: Effects; iterations: number } {
  const effects = {
    alpha: data.deaths.map((row, age) => Math.log(sum(row) / sum(data.exposures[age]))),
    beta: data.deaths.map(() => 1 / data.deaths.length),
    kappa: Array.from(data.deaths[0], () => 0),
  };
  let moves: number[] = [];
  let iterations = 0;
  while (iterations++ < MOST_ITERATIONS) {
    const yearMove = stepYears(data, effects);
    const ageMoves = stepAges(data, effects);
    const move = Math.max(yearMove, ...ageMoves);
    if (move < SETTLED) return { effects, iterations };
    if (!Number.isFinite(move)) break;
    moves = ageMoves;
  }
  const age = data.firstAge + Math.max(0, moves.indexOf(Math.max(...moves)));
  throw new InputError(
    `the fit did not converge: after ${formatCount(Math.min(iterations, MOST_ITERATIONS))} iterations the rates were still moving, most of all at age ${age}. Ages and years with few deaths cause this, so leave them out with --ages, --from or --to.`,
  );
}

/** The same death rates, with Σβ = 1 and Σκ = 0. */
function identify({ alpha, beta, kappa }: Effects): Effects {
  const [scale, centre] = [sum(beta), mean(kappa)];
  if (Math.abs(scale) < 1e-3 * sum(beta.map(Math.abs))) {
    throw new InputError(
      "mortality rises at some ages as much as it falls at others, so β cannot sum to 1. Choose other ages with --ages.",
    );
  }
  return {
    alpha: alpha.map((level, age) => level + beta[age] * centre),
    beta: beta.map((slope) => slope / scale),
    kappa: kappa.map((index) => (index - centre) * scale),
  };
}

export function fitLeeCarter(data: Experience): LeeCarterFit {
  requireSupport(data);
  const { effects: found, iterations } = maximise(data);
  const effects = identify(found);
  const { alpha, kappa } = effects;
  const changes = kappa.slice(1).map((index, year) => index - kappa[year]);
  const volatility = Math.sqrt(variance(changes));
  if (volatility < 1e-6)
    throw new InputError(
      "κ changes by the same amount every year, so there is no volatility to fit. Are these projected or smoothed rates?",
    );
  const expected = expectedDeaths(data, effects);
  let [observations, logLikelihood, deviance] = [0, 0, 0];
  data.deaths.forEach((row, age) => {
    row.forEach((died, year) => {
      if (data.exposures[age][year] === 0) return;
      const fitted = expected[age][year];
      observations++;
      logLikelihood += (died && died * Math.log(fitted)) - fitted - gammaln(died + 1);
      deviance += 2 * ((died && died * Math.log(died / fitted)) - died + fitted);
    });
  });
  const freedom = observations - (2 * alpha.length + kappa.length - 2);
  const dispersion = freedom > 0 ? deviance / freedom : null;
  const standardErrors = {
    ...effectErrors(effects, expected, Math.max(1, dispersion ?? 1)),
    drift: volatility / Math.sqrt(changes.length),
    volatility: volatility / Math.sqrt(2 * (changes.length - 1)),
  };
  return {
    ...effects,
    observations,
    logLikelihood,
    deviance,
    dispersion,
    drift: mean(changes),
    volatility,
    iterations,
    standardErrors,
  };
}
