// The policy kernel's instance on this thread. assembly/policy/layout.ts describes its memory.
import { loadKernel } from "../load.js";

interface Functions {
  drawShocks(months: number, series: number): void;
  growByRegime(
    months: number,
    indices: number,
    start: number,
    afterCalm: number,
    afterVolatile: number,
    isRestart: boolean,
  ): void;
  growByGarch(months: number, start: number, omega: number, alpha: number, beta: number): void;
  moveRates(months: number, indices: number, memory: number, shock: number): void;
  compoundFund(bank: number, fund: number, months: number, indices: number): void;
  exponentiate(address: number, count: number): void;
  fillCurve(date: number, from: number, to: number, factor: number): void;
  fillAnnuity(slot: number, date: number, wait: number, factor: number, isGiven: boolean): void;
  plan(slot: number, date: number, pick: number): void;
  walk(slot: number, bank: number, indices: number): void;
  addGreeks(date: number, indices: number, weight: number): void;
}

export interface PolicyMemory {
  readonly wasm: Functions;
  readonly floats: Float32Array;
  readonly doubles: Float64Array;
  readonly words: Int32Array;
  /** One of the layout's addresses, offsets or sizes, in words of four bytes. */
  word(name: string): number;
}

let instance: PolicyMemory | undefined;

export function policyMemory(): PolicyMemory {
  if (instance) return instance;
  const wasm = loadKernel<Functions>("policy");
  const { buffer } = wasm.memory;
  const word = (name: string): number => (Reflect.get(wasm, name) as WebAssembly.Global).value >> 2;
  instance = {
    wasm,
    floats: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
    words: new Int32Array(buffer),
    word,
  };
  return instance;
}
