import { type StreamKey, streamState } from "../math/random.js";
import { loadKernel } from "./load.js";

/** The longest term that the kernel's memory holds. */
export const MAX_MONTHS = 1200;
/** Paths that run together. Paths 2k and 2k + 1 of a block share lane k, and are antithetic under shared sampling. */
export const BLOCK_PATHS = 8;
/** The single-precision numbers in one SIMD vector. */
export const LANES = 4;

export type Sampling = "shared" | "independent";

/** Which fill function of assembly/inner/markets.ts, and the arguments that end it. */
export interface MarketKernel {
  readonly fill: "GBM" | "RSLN" | "GARCH";
  readonly parameters: readonly number[];
}

/** Which walk of assembly/inner/, and its withdrawal rate or renewal month. */
export interface ContractKernel {
  readonly walk: "WITHDRAWAL" | "MATURITY";
  readonly feature: number;
}

export interface KernelModel {
  readonly market: MarketKernel;
  readonly contract: ContractKernel;
  readonly months: number;
  /** The fund's risk-neutral log growth a month, before convexity. */
  readonly drift: number;
  readonly netFee: number;
  readonly lapse: "none" | "static" | "dynamic";
  /** Whether the slopes leave out the fund's effect on dynamic lapses. */
  readonly holdsLapsesFixed: boolean;
  /** For months 0 to T. */
  readonly weights: ArrayLike<number>;
  readonly baseLapse: ArrayLike<number>;
}

type Region =
  | "GENERATOR"
  | "SHOCKS"
  | "WEIGHTS"
  | "BASE_LAPSE"
  | "MONEYNESS"
  | "MARKET_STATES"
  | "VALUES"
  | "SLOPES"
  | "FIRST_SHOCKS"
  | "VALUE_SUMS"
  | "SLOPE_SUMS";

type Exports = Record<Region | MarketKernel["fill"] | ContractKernel["walk"], WebAssembly.Global> & {
  setMarket(kind: number, drift: number, ...parameters: number[]): void;
  setContract(kind: number, months: number, netFee: number, lapses: boolean, isDynamic: boolean, feature: number): void;
  holdLapses(isHeld: boolean): void;
  runBlock(paths: number, isShared: boolean, keepsFirstShocks: boolean): void;
  drawAntithetic(months: number): void;
  drawIndependent(months: number): void;
};

/** Where a block's path lies in a row of the kernel's memory. */
export function placeInRow(path: number): number {
  return (path % 2) * LANES + (path >> 1);
}

/** The SIMD inner simulation. assembly/inner/layout.ts describes each array. */
export class InnerKernel {
  private readonly wasm = loadKernel<Exports>("inner");
  private readonly generator = new Int32Array(this.wasm.memory.buffer, this.wasm.GENERATOR.value, 4 * LANES);
  private readonly moneyness = this.floats("MONEYNESS", MAX_MONTHS);
  private readonly marketStates = this.floats("MARKET_STATES", MAX_MONTHS);
  private months = 0;

  readonly values = this.floats("VALUES", MAX_MONTHS * BLOCK_PATHS);
  readonly slopes = this.floats("SLOPES", MAX_MONTHS * BLOCK_PATHS);
  readonly firstShocks = this.floats("FIRST_SHOCKS", MAX_MONTHS * 4 * BLOCK_PATHS);
  readonly valueSums = new Float64Array(this.wasm.memory.buffer, this.wasm.VALUE_SUMS.value, MAX_MONTHS * LANES);
  readonly slopeSums = new Float64Array(this.wasm.memory.buffer, this.wasm.SLOPE_SUMS.value, MAX_MONTHS * LANES);

  private floats(region: Region, length: number): Float32Array {
    return new Float32Array(this.wasm.memory.buffer, this.wasm[region].value, length);
  }

  setModel({
    market,
    contract,
    months,
    drift,
    netFee,
    lapse,
    holdsLapsesFixed,
    weights,
    baseLapse,
  }: KernelModel): void {
    this.months = months;
    this.wasm.setMarket(this.wasm[market.fill].value, drift, ...market.parameters);
    this.wasm.setContract(
      this.wasm[contract.walk].value,
      months,
      netFee,
      lapse !== "none",
      lapse === "dynamic",
      contract.feature,
    );
    this.wasm.holdLapses(holdsLapsesFixed);
    this.floats("WEIGHTS", months + 1).set(weights);
    this.floats("BASE_LAPSE", months + 1).set(baseLapse);
  }

  /** Takes a scenario's states, starts the stream that `key` names, and clears the sums. */
  start(key: StreamKey, moneyness: ArrayLike<number>, marketStates: ArrayLike<number>): void {
    this.generator.set(streamState(key, this.generator.length));
    this.moneyness.set(moneyness);
    this.marketStates.set(marketStates);
    this.valueSums.fill(0, 0, this.months * LANES);
    this.slopeSums.fill(0, 0, this.months * LANES);
  }

  /** Runs a block from every hedge date, and adds its first `paths` paths to the sums. */
  runBlock(paths: number, sampling: Sampling, keepsFirstShocks = false): void {
    this.wasm.runBlock(paths, sampling === "shared", keepsFirstShocks);
  }

  /** The shocks that the stream gives next: for each of `months` + 1 steps, a row of normals and a row of uniforms. */
  drawShocks(months: number, sampling: Sampling): Float32Array {
    if (sampling === "shared") this.wasm.drawAntithetic(months);
    else this.wasm.drawIndependent(months);
    return this.floats("SHOCKS", (months + 1) * 2 * BLOCK_PATHS).slice();
  }
}
