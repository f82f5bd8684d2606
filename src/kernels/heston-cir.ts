import { type StreamKey, streamState } from "../math/random.js";
import { LANES } from "./inner.js";
import { loadKernel } from "./load.js";

/** What the kernel's memory holds. */
export const MAX_YEARS = 100;
export const MAX_STEPS_PER_YEAR = 250;

/** One time step of a square-root process, whose level is counted in units of `scale`. */
export interface Transition {
  /** A process with no volatility is FIXED. */
  readonly scheme: "FIXED" | "GL" | "GQE";
  /** β */
  readonly scale: number;
  /** e^(−κΔ). It turns the level into the intensity λ, and the next level has mean λ + α and variance 2λ + α. */
  readonly decay: number;
  /** α */
  readonly shape: number;
  /** βΔ/2, which turns the sum of a step's two levels into its integral. */
  readonly halfStep: number;
  /** What the step's shock is multiplied by in the index's log return. */
  readonly loading: number;
}

export interface Draws {
  readonly normals: Float32Array;
  readonly uniforms: Float32Array;
  readonly gammas: Float32Array;
}

export type Process = "VARIANCE" | "RATE";
type Region = Process | "GENERATOR" | "NORMALS" | "UNIFORMS" | "GAMMAS" | "INTEGRALS" | "INTEGRAL_SLOPES";
type SetProcess = (decay: number, shape: number, halfStep: number, loading: number) => void;

type Exports = Record<Region | Transition["scheme"], WebAssembly.Global> & {
  readonly setVariance: SetProcess;
  readonly setRate: SetProcess;
  draw(at: number, steps: number, gammaShape: number): void;
  walk(at: number, steps: number, scheme: number, decay: number, shape: number, start: number, slopes: boolean): void;
  integrate(years: number, stepsPerYear: number, slopes: boolean): void;
};

export interface Stepping extends Record<Process, Transition> {
  readonly years: number;
  readonly stepsPerYear: number;
}

/** The SIMD simulation of variance and rates. assembly/heston-cir/layout.ts describes each array. */
export class HestonCirKernel {
  private readonly wasm = loadKernel<Exports>("heston-cir");
  private readonly generator = new Int32Array(this.wasm.memory.buffer, this.wasm.GENERATOR.value, 4 * LANES);

  readonly integrals = this.floats(this.wasm.INTEGRALS.value, 3 * MAX_YEARS);
  /** By the starting level in units of its scale. */
  readonly integralSlopes = this.floats(this.wasm.INTEGRAL_SLOPES.value, 4 * MAX_YEARS);

  private floats(address: number, vectors: number): Float32Array {
    return new Float32Array(this.wasm.memory.buffer, address, vectors * LANES);
  }

  /** Draws the shocks of both processes from the stream that `key` names. */
  draw(stepping: Stepping, key: StreamKey): void {
    this.generator.set(streamState(key, this.generator.length));
    for (const process of ["VARIANCE", "RATE"] as const) {
      const { scheme, shape } = stepping[process];
      const steps = stepping.years * stepping.stepsPerYear;
      if (scheme !== "FIXED") this.wasm.draw(this.wasm[process].value, steps, scheme === "GL" ? shape - 0.5 : shape);
    }
  }

  /** Walks a process along the last draws, from the variance or rate `initial`. */
  walk(stepping: Stepping, process: Process, initial: number, slopes: boolean): void {
    const { scheme, decay, shape, scale } = stepping[process];
    const steps = stepping.years * stepping.stepsPerYear;
    this.wasm.walk(this.wasm[process].value, steps, this.wasm[scheme].value, decay, shape, initial / scale, slopes);
  }

  /** Integrates the last walk of each process. */
  integrate({ VARIANCE: variance, RATE: rate, years, stepsPerYear }: Stepping, slopes: boolean): void {
    this.wasm.setVariance(variance.decay, variance.shape, variance.halfStep, variance.loading);
    this.wasm.setRate(rate.decay, rate.shape, rate.halfStep, rate.loading);
    this.wasm.integrate(years, stepsPerYear, slopes);
  }

  /** The last draws of a process, by step and then lane. */
  drawsOf(process: Process, steps: number): Draws {
    const series = (region: Region): Float32Array =>
      this.floats(this.wasm[process].value + this.wasm[region].value, steps);
    return { normals: series("NORMALS"), uniforms: series("UNIFORMS"), gammas: series("GAMMAS") };
  }
}
