// The plain twin of the Heston-CIR kernel. It has no slopes: the kernel's are held to its finite differences.
import type { Draws, Process, Stepping, Transition } from "../kernels/heston-cir.js";
import { LANES } from "../kernels/inner.js";

/**
 * Stands in for a Poisson(λ) number of unit exponentials, and has their mean λ and variance 2λ. Andersen's scheme
 * switches between a squared normal and an exponential with a mass at 0, so its paths jump as the starting level
 * moves, which biases pathwise Greeks. This is their sum, and is continuous. The exponential carries the first ½ of
 * the mean and the square carries the rest. The exponential's scale then makes up the variance.
 */
export function quadraticExponential(intensity: number, normal: number, uniform: number): number {
  const first = Math.min(intensity, 0.5);
  const rest = intensity - first;
  const damping = 1 / (2 * rest + 1);
  const width = rest * damping;
  const scale = 1 + first / 2 + width * (3 - damping);
  const excess = Math.max(0, Math.log(first / (scale * uniform)));
  return width * (Math.sqrt(2 * rest) + normal) ** 2 + scale * excess;
}

function nextLevel({ scheme, decay, shape }: Transition, level: number, draws: Draws, at: number): number {
  const intensity = decay * level;
  if (scheme === "FIXED") return intensity + shape;
  if (scheme === "GL") return draws.gammas[at] + (Math.sqrt(intensity) + draws.normals[at] * Math.SQRT1_2) ** 2;
  return draws.gammas[at] + quadraticExponential(intensity, draws.normals[at], draws.uniforms[at]);
}

export interface YearIntegrals {
  /** ∫V dt */
  variance: number;
  /** ∫r dt */
  rate: number;
  /** a₃₁ ∫√V dW₁ + a₃₂ ∫√V dW₂: the part of the index's log return that the two processes' shocks explain. */
  explained: number;
}

/** The yearly integrals along one lane of the kernel's draws. */
export function plainIntegrals(
  { VARIANCE: variance, RATE: rate, years, stepsPerYear }: Stepping,
  initial: Record<Process, number>,
  draws: Record<Process, Draws>,
  lane: number,
): YearIntegrals[] {
  let [v, r] = [initial.VARIANCE / variance.scale, initial.RATE / rate.scale];
  return Array.from({ length: years }, (_, year) => {
    const sums = { variance: 0, rate: 0, explained: 0 };
    for (let step = year * stepsPerYear; step < (year + 1) * stepsPerYear; step++) {
      const nextV = nextLevel(variance, v, draws.VARIANCE, step * LANES + lane);
      const nextR = nextLevel(rate, r, draws.RATE, step * LANES + lane);
      const varianceArea = (v + nextV) * variance.halfStep;
      // The rate's surprise over its exact standard deviation has mean 0 and variance 1, so it can stand for ΔW₂/√Δ.
      // Dividing by the root of the step's average rate would look ahead, and give the index a false drift.
      const rateShock = (nextR - rate.decay * r - rate.shape) / Math.sqrt(2 * rate.decay * r + rate.shape);
      sums.variance += varianceArea;
      sums.rate += (r + nextR) * rate.halfStep;
      sums.explained += variance.loading * (nextV - variance.decay * v - variance.shape);
      sums.explained += rate.loading * Math.sqrt(varianceArea) * rateShock;
      [v, r] = [nextV, nextR];
    }
    return sums;
  });
}
