// dV = κ(θ − V) dt + σ √V dW, the same for the short rate r, and dS = r S dt + √V S dW. Time is in years, under Q.
// The index is correlated with both processes, and they are independent of each other.

import type { z } from "zod";
import { between, section, word } from "../input/fields.js";
import type { Stepping, Transition } from "../kernels/heston-cir.js";
import { significant } from "../text/format.js";

/** Below this, a step's shock is lost in the rounding of its level. */
const LEAST_VOLATILITY = 0.001;

type ProcessShape = Record<"mean" | "reversion" | "volatility", z.ZodDefault<z.ZodNumber>> & {
  initial: z.ZodOptional<z.ZodNumber>;
};

function processSchema(reversion: number, volatility: number): z.ZodObject<ProcessShape, z.core.$strict> {
  return section({
    initial: between(0.0001, 1).optional().describe("The level today. By default, the mean."),
    mean: between(0.0001, 1).default(0.04).describe("The level that it reverts to, θ."),
    reversion: between(0.001, 50).default(reversion).describe("The yearly speed at which it reverts, κ."),
    volatility: between(0, 5)
      .refine((value) => value === 0 || value >= LEAST_VOLATILITY, `must be 0, or at least ${LEAST_VOLATILITY}.`)
      .default(volatility)
      .describe("Its own volatility, σ. With 0, it is not random."),
  });
}

export const hestonCirSchema = section({
  index: between(1e-6, 1e9).default(100).describe("The index today, S₀. Delta and gamma are per point of it."),
  variance: processSchema(2, 0.15).prefault({}).describe("The index's yearly variance, V."),
  rate: processSchema(1.5, 0.1).prefault({}).describe("The short rate, r."),
  correlation: section({
    indexVariance: between(-1, 1).default(-0.7).describe("Between the shocks to the index and to its variance."),
    indexRate: between(-1, 1).default(-0.3).describe("Between the shocks to the index and to the rate."),
  }).prefault({}),
  scheme: word(["gqe", "gl"]).default("gqe").describe("How variance and rates are sampled."),
});

export type HestonCir = z.output<typeof hestonCirSchema>;
type SquareRootProcess = HestonCir["variance"];

export function initialLevel({ initial, mean }: SquareRootProcess): number {
  return initial ?? mean;
}

function rounded(value: number): number {
  return significant(value, 6);
}

/** The processes that linger near 0, as their pull 4κθ does not exceed their noise σ². */
export function stickyProcesses(market: HestonCir): { name: string; pull: number; noise: number }[] {
  const processes = (["variance", "rate"] as const).map((name) => {
    const { mean, reversion, volatility } = market[name];
    return { name, pull: rounded(4 * reversion * mean), noise: rounded(volatility ** 2) };
  });
  return processes.filter(({ pull, noise }) => pull <= noise);
}

/** Why the market cannot be simulated, as sentences. */
export function marketFaults(market: HestonCir): string[] {
  const faults: string[] = [];
  const { indexVariance, indexRate } = market.correlation;
  const explained = rounded(indexVariance ** 2 + indexRate ** 2);
  if (explained >= 1) {
    faults.push(
      `the correlation matrix is not positive definite: the squares of market.correlation.indexVariance, ${indexVariance}, and indexRate, ${indexRate}, add up to ${explained}, but must stay below 1.`,
    );
  }
  for (const { name, pull, noise } of market.scheme === "gl" ? stickyProcesses(market) : []) {
    faults.push(
      `the GL scheme needs 4 × reversion × mean to exceed volatility², but in market.${name} they are ${pull} and ${noise}. Set market.scheme to gqe, which has no such condition.`,
    );
  }
  return faults;
}

/** With fewer steps a year, a process moves too far in one of them for the trapezium rule. */
export function fewestSteps({ variance, rate }: HestonCir): number {
  const needs = [variance, rate].map(({ mean, reversion, volatility }) =>
    Math.max(4 * reversion, volatility ** 2 / mean / 2),
  );
  return Math.ceil(rounded(Math.max(...needs)));
}

function transitionOf(process: SquareRootProcess, scheme: HestonCir["scheme"], step: number): Transition {
  const { mean, reversion, volatility } = process;
  const pull = -Math.expm1(-reversion * step);
  const scale = volatility === 0 ? 1 : (volatility ** 2 * pull) / (2 * reversion);
  return {
    scheme: volatility === 0 ? "FIXED" : scheme === "gl" ? "GL" : "GQE",
    scale,
    decay: Math.exp(-reversion * step),
    shape: (mean * pull) / scale,
    halfStep: (scale * step) / 2,
    loading: 0,
  };
}

export interface MarketStepping extends Stepping {
  /** a₃₃², the share of the index's variance that is left once both processes are known. */
  readonly ownShare: number;
}

export function steppingOf(market: HestonCir, years: number, stepsPerYear: number): MarketStepping {
  const { variance, rate, correlation, scheme } = market;
  const step = 1 / stepsPerYear;
  // A process that is not random says nothing about the index's shocks.
  const withVariance = variance.volatility === 0 ? 0 : correlation.indexVariance;
  const withRate = rate.volatility === 0 ? 0 : correlation.indexRate;
  const transition = transitionOf(variance, scheme, step);
  // σ ∫√V dW = V′ − V − κθΔ + κ∫V. By the trapezium rule, its random part is (1 + κΔ/2) times that of V′.
  const perSurprise = (transition.scale * (1 + (variance.reversion * step) / 2)) / variance.volatility;
  return {
    years,
    stepsPerYear,
    VARIANCE: { ...transition, loading: withVariance === 0 ? 0 : withVariance * perSurprise },
    RATE: { ...transitionOf(rate, scheme, step), loading: withRate },
    ownShare: 1 - withVariance ** 2 - withRate ** 2,
  };
}
