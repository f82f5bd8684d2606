// Deltas by the mixture likelihood ratio: at each date, every scenario uses the inner paths of all of them.

import { setImmediate } from "node:timers/promises";
import { eachScenario, type ScenarioSource } from "../../markets/scenarios.js";
import { MixturePool, type MixtureSource } from "../../math/mixture.js";
import { GROUPS, groupSizes, type PooledLosses } from "../plan.js";
import type { InnerSamples } from "./inner-samples.js";
import type { Model } from "./model.js";
import { ScenarioPath } from "./path.js";

// A date's record of one scenario.
const POSITION = 0;
const CHANCE = 1;
/** The loss per unit of derivative by position, and per unit of value. */
const PER_SLOPE = 2;
const PER_VALUE = 3;
const FIELDS = 4;

/** Takes the scenarios' inner samples, batch by batch, and then gives their losses. */
export class LossPool {
  private readonly unhedged: Float64Array;
  /** By date, scenario and field. A spent fund has a position of −∞. */
  private readonly records: Float32Array[];
  private readonly pools: (MixturePool | null)[];
  /** What a sample adds to its group's channels: 1, its slope and, under dynamic lapses, its value. */
  private readonly amounts: Float64Array;

  constructor(
    model: Model,
    scenarios: ScenarioSource,
    rows: Int32Array,
    private readonly innerPaths: number,
  ) {
    const { market, contract, drift } = model;
    if (!market.lognormal) throw new Error("the mixture likelihood ratio needs lognormal regimes");
    const path = new ScenarioPath(model);
    this.amounts = new Float64Array(contract.lapse === "dynamic" ? 3 : 2).fill(1);
    this.records = Array.from({ length: scenarios.months }, () => new Float32Array(rows.length * FIELDS));
    this.unhedged = new Float64Array(rows.length);
    for (const [scenario, row] of eachScenario(scenarios, rows)) {
      path.project(scenario);
      this.records.forEach((record, month) => {
        record[row * FIELDS + POSITION] = Math.log(path.moneyness[month]);
        record[row * FIELDS + CHANCE] = path.marketStates[month];
        record[row * FIELDS + PER_SLOPE] = (path.holdingCost[month] * path.delta(month, 0, 1)) / path.moneyness[month];
        record[row * FIELDS + PER_VALUE] = path.holdingCost[month] * path.delta(month, 1, 0);
      });
      this.unhedged[row] = path.unhedgedLoss;
    }
    const { volatility: sds, transition } = market.lognormal;
    const means = sds.map((sd) => drift - sd ** 2 / 2);
    this.pools = this.records.map((_, month) => {
      const positions = this.sourcesAt(month).map(({ position }) => position);
      if (positions.length === 0) return null;
      const lowest = positions.reduce((a, b) => Math.min(a, b));
      const highest = positions.reduce((a, b) => Math.max(a, b));
      return new MixturePool({ means, sds, transition }, lowest, highest, GROUPS * this.amounts.length);
    });
  }

  private sourcesAt(month: number): (MixtureSource & { row: number })[] {
    const record = this.records[month];
    const sources = [];
    for (let row = 0; row < this.unhedged.length; row++) {
      const position = record[row * FIELDS + POSITION];
      if (Number.isFinite(position)) sources.push({ row, position, chance: record[row * FIELDS + CHANCE] });
    }
    return sources;
  }

  /** Adds the samples of the scenarios from `firstRow` on. */
  add(firstRow: number, { positions, regimes, values, slopes }: InnerSamples): void {
    const { innerPaths, amounts } = this;
    const months = this.records.length;
    const rows = positions.length / (months * innerPaths);
    this.pools.forEach((pool, month) => {
      for (let row = 0; pool && row < rows; row++) {
        if (!Number.isFinite(this.records[month][(firstRow + row) * FIELDS + POSITION])) continue;
        for (let path = 0, at = (row * months + month) * innerPaths; path < innerPaths; path++, at++) {
          amounts[1] = slopes[at];
          if (amounts.length > 2) amounts[2] = values[at];
          pool.add(positions[at], regimes[at], ((path >> 1) % GROUPS) * amounts.length, amounts);
        }
      }
    });
  }

  /** The weights are normalised to sum to 1, which removes their own noise from each delta. */
  async losses(): Promise<PooledLosses> {
    const width = this.amounts.length;
    const sizes = groupSizes(this.innerPaths);
    const countChannels = sizes.map((_, group) => group * width);
    const losses = this.unhedged.slice();
    const leftOutLosses = new Float64Array(losses.length * GROUPS).map((_, at) => losses[Math.floor(at / GROUPS)]);
    const [counts, hedges] = [new Float64Array(GROUPS), new Float64Array(GROUPS)];
    let [effectiveSum, deltaCount] = [0, 0];
    for (const [month, pool] of this.pools.entries()) {
      await setImmediate();
      const sources = this.sourcesAt(month);
      const record = this.records[month];
      pool?.reweight(sources, countChannels, (source, totals) => {
        const { row } = sources[source];
        let [count, hedge] = [0, 0];
        for (let group = 0; group < GROUPS; group++) {
          counts[group] = totals[group * width];
          hedges[group] = record[row * FIELDS + PER_SLOPE] * totals[group * width + 1];
          if (width > 2) hedges[group] += record[row * FIELDS + PER_VALUE] * totals[group * width + 2];
          count += counts[group];
          hedge += hedges[group];
        }
        losses[row] += hedge / count;
        for (let group = 0; group < GROUPS; group++) {
          const isAll = sizes[group] === this.innerPaths;
          leftOutLosses[row * GROUPS + group] += isAll
            ? hedge / count
            : (hedge - hedges[group]) / (count - counts[group]);
        }
        effectiveSum += count ** 2 / totals[GROUPS * width];
        deltaCount++;
      });
    }
    return { losses, leftOutLosses, effectiveSampleSize: effectiveSum / deltaCount };
  }
}
