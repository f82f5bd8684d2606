// Risk-neutral paths of a book's market, a block of eight at a time. Places k and k + 4 are an antithetic pair.
import { type StreamKey, streamState } from "../../math/random.js";
import { BLOCK_PATHS, LANES, MAX_MONTHS } from "../inner.js";
import { policyMemory } from "./memory.js";

export const MAX_FUNDS = 100;

export interface ShockModel {
  /** The lower root of the correlations of the indices' shocks and, last, the rate's. */
  readonly root: readonly (readonly number[])[];
  /** Monthly volatilities by regime and index, with the chance of a volatile month after each regime; or GARCH. */
  readonly volatility:
    | { readonly byRegime: readonly (readonly number[])[]; readonly volatileNext: readonly [number, number] }
    | { readonly omega: number; readonly alpha: number; readonly beta: number };
}

export interface PathModel {
  readonly shocks: ShockModel;
  readonly rates: { readonly memory: number; readonly shock: number; readonly variances: Float64Array };
}

export interface KernelFund {
  /** On each index. */
  readonly weights: readonly number[];
  /** Its own, a year. */
  readonly fee: number;
}

/** Making one sets this thread's kernel to its market, so only the latest may be used. */
export class PathBlock {
  private readonly memory = policyMemory();
  private readonly series = this.memory.word("SERIES");
  private readonly allFunds: number[];
  readonly indices: number;
  /** Each index's discounted growth factor into each month. `place` finds one. */
  readonly growth: Float32Array;
  /** The rate factor, in a row for each month from 0. */
  readonly rateFactors: Float32Array;

  constructor(
    private readonly model: PathModel,
    funds: readonly KernelFund[],
  ) {
    const { floats, word } = this.memory;
    const { root, volatility } = model.shocks;
    const view = (name: string, length: number): Float32Array => floats.subarray(word(name), word(name) + length);
    this.indices = root.length - 1;
    this.allFunds = funds.map((_, fund) => fund);
    this.growth = view("GROWTH", this.indices * this.series);
    this.rateFactors = view("RATE_FACTORS", this.series).fill(0);
    view("DISCOUNTS", this.series).fill(1);
    floats.set(
      root.flatMap((row, at) => row.slice(0, at + 1)),
      word("ROOT"),
    );
    floats.set(
      model.rates.variances.slice(0, MAX_MONTHS + 1).map((variance) => variance / 2),
      word("HALF_VARIANCES"),
    );
    if ("byRegime" in volatility) {
      const [calm, volatile] = volatility.byRegime;
      floats.set(
        calm.flatMap((sd, index) => [sd, volatile[index]]),
        word("VOLATILITIES"),
      );
    }
    funds.forEach(({ weights, fee }, fund) => {
      const start = word("FUNDS") + fund * word("FUND");
      floats.set(weights, start);
      floats[start + word("FUND") - 1] = 1 - fee / 12;
    });
  }

  place(index: number, month: number, path: number): number {
    return index * this.series + month * BLOCK_PATHS + path;
  }

  /** Starts the stream that the blocks are drawn from. */
  start(key: StreamKey): void {
    this.memory.words.set(streamState(key, 4 * LANES), this.memory.word("GENERATOR"));
  }

  /** Draws the next block's shocks, and its rates. */
  draw(months: number): void {
    const { memory, shock } = this.model.rates;
    this.memory.wasm.drawShocks(months, this.indices + (shock > 0 ? 1 : 0));
    if (shock > 0) this.memory.wasm.moveRates(months, this.indices, memory, shock);
  }

  /** Fills `growth` from those shocks, for a market that starts in `state`. A restart follows another state on the same shocks. */
  grow(months: number, state: number, isRestart = false): void {
    const { wasm } = this.memory;
    const { volatility } = this.model.shocks;
    if ("byRegime" in volatility)
      wasm.growByRegime(months, this.indices, state, volatility.volatileNext[0], volatility.volatileNext[1], isRestart);
    else wasm.growByGarch(months, state, volatility.omega, volatility.alpha, volatility.beta);
  }

  /** The next block, for a market that starts in `state`. */
  simulate(months: number, state: number): void {
    this.draw(months);
    this.grow(months, state);
  }

  /** Fills one of the two banks with the funds' levels, from `growth`. */
  compound(months: number, bank = 0, funds: readonly number[] = this.allFunds): void {
    for (const fund of funds) this.memory.wasm.compoundFund(bank, fund, months, this.indices);
  }
}
