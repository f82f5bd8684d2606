import { chunksOf, type RowSource, selectRows } from "../math/rows.js";

/** Outer scenarios, which may be too many for memory. Each table holds one row of `months` values per scenario. */
export interface ScenarioSource {
  readonly count: number;
  readonly months: number;
  /** ln(Sₜ₊₁/Sₜ). These rounded values are the scenario: everything else is derived from them. */
  readonly returns: RowSource<Float32Array>;
  /** ρₜ, where the market has regimes and they are known. */
  readonly regimes: RowSource<Uint8Array> | null;
}

/** Scenarios in memory. */
export interface Scenarios extends ScenarioSource {
  readonly returns: Float32Array;
  readonly regimes: Uint8Array | null;
}

/** One scenario, as views into its rows. */
export interface Scenario {
  readonly returns: Float32Array;
  readonly regimes: Uint8Array | null;
}

export function scenarioAt({ months, returns, regimes }: Scenarios, row: number): Scenario {
  const [start, end] = [row * months, (row + 1) * months];
  return { returns: returns.subarray(start, end), regimes: regimes?.subarray(start, end) ?? null };
}

export function selectScenarios({ months, returns, regimes }: ScenarioSource, rows: ArrayLike<number>): Scenarios {
  return {
    count: rows.length,
    months,
    returns: selectRows(returns, months, rows),
    regimes: regimes && selectRows(regimes, months, rows),
  };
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
export function indexLevels({ returns }: Scenario): Record<string, Float64Array> {
  const index = new Float64Array(returns.length + 1).fill(1);
  returns.forEach((value, month) => {
    index[month + 1] = index[month] * Math.exp(value);
  });
  return { index };
}

/** What a proxy reads of each scenario: a row with `series` values for each month, one series after another. */
export interface ScenarioInputs {
  readonly series: number;
  readonly width: number;
  readonly values: RowSource<Float32Array>;
}

export function inputsOf({ months, returns }: ScenarioSource): ScenarioInputs {
  return { series: 1, width: months, values: returns };
}
