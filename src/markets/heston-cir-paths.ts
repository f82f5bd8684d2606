import { HestonCirKernel } from "../kernels/heston-cir.js";
import { LANES } from "../kernels/inner.js";
import type { StreamKey } from "../math/random.js";
import { type HestonCir, initialLevel, type MarketStepping, steppingOf } from "./heston-cir.js";

/** Given the paths of variance and rates, the index's log return in each year is drift + spread × a standard normal. */
export class OuterPath {
  readonly drift: Float64Array;
  readonly spread: Float64Array;
  /** From the end of each year to today, D. */
  readonly discount: Float64Array;
  // Derivatives by today's volatility √V₀ and today's rate r₀.
  readonly driftByVolatility: Float64Array;
  readonly spreadByVolatility: Float64Array;
  readonly driftByRate: Float64Array;
  readonly logDiscountByRate: Float64Array;

  constructor(years: number) {
    this.drift = new Float64Array(years);
    this.spread = new Float64Array(years);
    this.discount = new Float64Array(years);
    this.driftByVolatility = new Float64Array(years);
    this.spreadByVolatility = new Float64Array(years);
    this.driftByRate = new Float64Array(years);
    this.logDiscountByRate = new Float64Array(years);
  }
}

/** An outer path, and the same draws from a higher and a lower start. */
export type BumpedPaths = Record<"base" | "volatilityUp" | "volatilityDown" | "rateUp" | "rateDown", OuterPath>;

let threadKernel: HestonCirKernel | undefined;

/** Simulates outer paths, a block of LANES at a time. Each block overwrites the last. */
export class OuterSampler {
  private readonly kernel: HestonCirKernel;
  private readonly stepping: MarketStepping;
  readonly block: readonly BumpedPaths[];

  constructor(
    private readonly market: HestonCir,
    years: number,
    stepsPerYear: number,
  ) {
    threadKernel ??= new HestonCirKernel();
    this.kernel = threadKernel;
    this.stepping = steppingOf(market, years, stepsPerYear);
    const path = (): OuterPath => new OuterPath(years);
    this.block = Array.from({ length: LANES }, () => ({
      base: path(),
      volatilityUp: path(),
      volatilityDown: path(),
      rateUp: path(),
      rateDown: path(),
    }));
  }

  /** Fills the base paths, with their derivatives if `slopes`, and the others if there is a relative `bump`. */
  sample(key: StreamKey, slopes: boolean, bump: number | null): void {
    const { kernel, stepping } = this;
    const [variance, rate] = [initialLevel(this.market.variance), initialLevel(this.market.rate)];
    kernel.draw(stepping, key);
    kernel.walk(stepping, "RATE", rate, slopes);
    if (bump !== null) {
      kernel.walk(stepping, "VARIANCE", variance * (1 + bump) ** 2, false);
      this.collect("volatilityUp", false);
      kernel.walk(stepping, "VARIANCE", variance * (1 - bump) ** 2, false);
      this.collect("volatilityDown", false);
    }
    kernel.walk(stepping, "VARIANCE", variance, slopes);
    this.collect("base", slopes);
    if (bump !== null) {
      kernel.walk(stepping, "RATE", rate * (1 + bump), false);
      this.collect("rateUp", false);
      kernel.walk(stepping, "RATE", rate * (1 - bump), false);
      this.collect("rateDown", false);
    }
  }

  private collect(name: keyof BumpedPaths, slopes: boolean): void {
    this.kernel.integrate(this.stepping, slopes);
    for (let lane = 0; lane < LANES; lane++) {
      this.readLevels(this.block[lane][name], lane);
      if (slopes) this.readSlopes(this.block[lane][name], lane);
    }
  }

  private readLevels(path: OuterPath, lane: number): void {
    const { integrals } = this.kernel;
    let interest = 0;
    for (let year = 0, at = lane; year < this.stepping.years; year++, at += 3 * LANES) {
      const variance = integrals[at];
      const rate = integrals[at + LANES];
      interest += rate;
      path.drift[year] = rate - variance / 2 + integrals[at + 2 * LANES];
      path.spread[year] = Math.sqrt(this.stepping.ownShare * variance);
      path.discount[year] = Math.exp(-interest);
    }
  }

  private readSlopes(path: OuterPath, lane: number): void {
    const slopes = this.kernel.integralSlopes;
    const { VARIANCE, RATE, years, ownShare } = this.stepping;
    const levelByVolatility = (2 * Math.sqrt(initialLevel(this.market.variance))) / VARIANCE.scale;
    let interest = 0;
    for (let year = 0, at = lane; year < years; year++, at += 4 * LANES) {
      const variance = slopes[at] * levelByVolatility;
      const rate = slopes[at + LANES] / RATE.scale;
      interest += rate;
      path.driftByVolatility[year] = slopes[at + 2 * LANES] * levelByVolatility - variance / 2;
      path.spreadByVolatility[year] = (ownShare * variance) / (2 * path.spread[year]);
      path.driftByRate[year] = rate + slopes[at + 3 * LANES] / RATE.scale;
      path.logDiscountByRate[year] = -interest;
    }
  }
}
