import { z } from "zod";
import { typedArray } from "../compute/job.js";
import { chunksOf, type Numbers, type RowSource, selectRows } from "../math/rows.js";

/** What an index with no name is called. */
export const ONLY_INDEX = "index";

/** Yield curves. A row of `rates` holds the continuous zero rates at months 0 to T for each tenor in turn. */
export interface Curves<Rates> {
  /** In years, rising. */
  readonly tenors: readonly number[];
  readonly rates: Rates;
}

/** Outer scenarios, which may be too many for memory. Each table holds one row per scenario. */
export interface ScenarioSource {
  readonly count: number;
  readonly months: number;
  /** The names of the indices. Without them there is one index, which has no name. */
  readonly indices?: readonly string[];
  /**
   * `months` values of ln(Sₜ₊₁/Sₜ) for each index in turn. These rounded values are the scenario: everything else is
   * derived from them.
   */
  readonly returns: RowSource<Float32Array>;
  /** `months` values of ρₜ, where the market has regimes and they are known. */
  readonly regimes: RowSource<Uint8Array> | null;
  /** Hull and White's x₁ to x_T, where rates are drawn. */
  readonly rateFactors?: RowSource<Float32Array>;
  /** Where yields came from files. */
  readonly curves?: Curves<RowSource<Float32Array>>;
}

/** One scenario, as views into its rows. */
export interface Scenario {
  readonly indices?: readonly string[];
  readonly returns: Float32Array;
  readonly regimes: Uint8Array | null;
  readonly rateFactors?: Float32Array;
  readonly curves?: Curves<Float32Array>;
}

/** Scenarios in memory. */
export interface Scenarios extends Scenario {
  readonly count: number;
  readonly months: number;
}

/** At most `maxRows` scenarios in memory, as part of a job's input. */
export function scenariosSchema(maxRows: number): z.ZodType<Scenarios> {
  const floats = typedArray<Float32Array>(Float32Array);
  return z
    .object({
      count: z.int().min(1).max(maxRows),
      months: z.int().min(1),
      indices: z.array(z.string()).min(1).readonly().optional(),
      returns: floats,
      regimes: typedArray<Uint8Array>(Uint8Array).nullable(),
      rateFactors: floats.optional(),
      curves: z.object({ tenors: z.array(z.number().positive()).min(1).readonly(), rates: floats }).optional(),
    })
    .refine(
      ({ count, months, indices, returns, regimes, rateFactors, curves }) =>
        returns.length === count * months * (indices?.length ?? 1) &&
        [regimes, rateFactors].every((table) => !table || table.length === count * months) &&
        (!curves || curves.rates.length === count * (months + 1) * curves.tenors.length),
    );
}

/** Every table of the scenarios through `take`, which is told the width of its rows. */
function mapTables(
  { months, indices, returns, regimes, rateFactors, curves }: ScenarioSource,
  take: <Values extends Numbers>(table: RowSource<Values>, width: number) => Values,
): Scenario {
  return {
    ...(indices && { indices }),
    returns: take(returns, months * (indices?.length ?? 1)),
    regimes: regimes && take(regimes, months),
    ...(rateFactors && { rateFactors: take(rateFactors, months) }),
    ...(curves && {
      curves: { tenors: curves.tenors, rates: take(curves.rates, (months + 1) * curves.tenors.length) },
    }),
  };
}

export function scenarioAt(scenarios: Scenarios, row: number): Scenario {
  return mapTables(
    scenarios,
    <Values extends Numbers>(table: RowSource<Values>, width: number) =>
      (table as Values).subarray(row * width, (row + 1) * width) as Values,
  );
}

export function selectScenarios(source: ScenarioSource, rows: ArrayLike<number>): Scenarios {
  const tables = mapTables(source, (table, width) => selectRows(table, width, rows));
  return { count: rows.length, months: source.months, ...tables };
}

/** The given rows one at a time, each with its place among them. Only a few are in memory at once. */
export function* eachScenario(
  source: ScenarioSource,
  rows: Int32Array,
): Generator<[scenario: Scenario, place: number]> {
  for (const [chunk, first] of chunksOf(rows)) {
    const scenarios = selectScenarios(source, chunk);
    for (let row = 0; row < chunk.length; row++) yield [scenarioAt(scenarios, row), first + row];
  }
}

/** The level of each index at months 0 to T, from a start of 1, by name. */
export function indexLevels({ indices = [ONLY_INDEX], returns }: Scenario): Record<string, Float64Array> {
  const months = returns.length / indices.length;
  return Object.fromEntries(
    indices.map((name, index) => {
      const levels = new Float64Array(months + 1).fill(1);
      for (let month = 0; month < months; month++)
        levels[month + 1] = levels[month] * Math.exp(returns[index * months + month]);
      return [name, levels];
    }),
  );
}
