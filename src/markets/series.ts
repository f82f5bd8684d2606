// A scenario as the proxies read it: named series with a value for each month.
import { InputError } from "../input/error.js";
import { joinColumns, type RowSource, selectRows, sliceColumns } from "../math/rows.js";
import { listed } from "../text/wording.js";
import { ONLY_INDEX, type ScenarioSource } from "./scenarios.js";

/** Each fills a row from an index's log returns. A level is measured against steady growth of `trend` a month. */
const DERIVATIONS = {
  square(returns, row) {
    for (let month = 0; month < row.length; month++) row[month] = returns[month] ** 2;
  },
  cumulative(returns, row, trend) {
    for (let month = 0, sum = 0; month < row.length; month++) {
      sum += returns[month] - trend;
      row[month] = sum;
    }
  },
  drawdown(returns, row, trend) {
    for (let month = 0, fall = 0; month < row.length; month++) {
      fall = Math.max(0, fall - (returns[month] - trend));
      row[month] = fall;
    }
  },
  month(_, row) {
    for (let month = 0; month < row.length; month++) row[month] = month + 1;
  },
} satisfies Record<string, (returns: Float32Array, row: Float32Array, trend: number) => void>;

export type Derivation = keyof typeof DERIVATIONS;
export const DERIVATION_NAMES = Object.keys(DERIVATIONS) as [Derivation, ...Derivation[]];

/** One of a scenario's series as it is, or something derived from it. */
export interface Input {
  readonly series: string;
  readonly derived?: Derivation;
  readonly trend?: number;
}

/** Where a series lies: from place `start` of rows that are `width` long. */
interface Place {
  readonly table: RowSource<Float32Array | Uint8Array>;
  readonly width: number;
  readonly start: number;
}

const RATE_FACTOR = "rateFactor";
export const REGIMES = "regimes";

function curveName(tenor: number): string {
  return `curve_${tenor}`;
}

/** Every series, under the name of its index or else of its column in a dataset. A yield is that of the month's end. */
function placesOf(scenarios: ScenarioSource): Map<string, Place> {
  const { months, indices = [ONLY_INDEX], returns, regimes, rateFactors, curves } = scenarios;
  const places = new Map<string, Place>();
  if (regimes) places.set(REGIMES, { table: regimes, width: months, start: 0 });
  if (rateFactors) places.set(RATE_FACTOR, { table: rateFactors, width: months, start: 0 });
  curves?.tenors.forEach((tenor, at, { length }) => {
    places.set(curveName(tenor), { table: curves.rates, width: length * (months + 1), start: at * (months + 1) + 1 });
  });
  for (const [at, name] of indices.entries())
    places.set(name, { table: returns, width: indices.length * months, start: at * months });
  return places;
}

/** What a new proxy reads: each index, the rate factor or the shortest and longest yields, and beside named indices the regime. */
export function seriesNames({ indices, regimes, rateFactors, curves }: ScenarioSource): string[] {
  const tenors = curves?.tenors.filter((_, at, { length }) => at === 0 || at === length - 1);
  const rates = tenors?.map(curveName) ?? (rateFactors ? [RATE_FACTOR] : []);
  return [...new Set([...(indices ?? [ONLY_INDEX]), ...rates, ...(indices && regimes ? [REGIMES] : [])])];
}

/** Those series, and then what is derived from each index. */
export function inputList(scenarios: ScenarioSource, derivations: readonly Derivation[] = []): Input[] {
  const { indices = [ONLY_INDEX] } = scenarios;
  return [
    ...seriesNames(scenarios).map((series) => ({ series })),
    ...derivations.flatMap((derived) =>
      indices.slice(0, derived === "month" ? 1 : undefined).map((series) => ({ series, derived })),
    ),
  ];
}

/**
 * The scenarios' own name for each of a model's series, of which the first is an index, or undefined where they lack
 * it. An index with no name matches any lone index.
 */
export function matchSeries(scenarios: ScenarioSource, wanted: readonly string[]): (string | undefined)[] {
  const places = placesOf(scenarios);
  const [first, ...others] = scenarios.indices ?? [ONLY_INDEX];
  const standsIn = others.length === 0 && [first, wanted[0]].includes(ONLY_INDEX) && !wanted.includes(first);
  return wanted.map((name) => (places.has(name) ? name : standsIn && name === wanted[0] ? first : undefined));
}

/** The same, for a model that cannot do without them. `model` names it in the error. */
export function requireSeries(scenarios: ScenarioSource, wanted: readonly string[], model = "the model"): string[] {
  const names = matchSeries(scenarios, wanted);
  const missing = new Set(wanted.filter((_, at) => names[at] === undefined));
  if (missing.size === 0) return names as string[];
  throw new InputError(
    `${model} reads the series ${listed([...missing])}, but these scenarios have only ${listed([...placesOf(scenarios).keys()])}.`,
  );
}

/** What a proxy reads of each scenario: a row with `series` values for each month, one series after another. */
export interface ScenarioInputs {
  readonly series: number;
  readonly width: number;
  readonly values: RowSource<Float32Array>;
}

export function inputsOf(scenarios: ScenarioSource, inputs: readonly Input[] = inputList(scenarios)): ScenarioInputs {
  const { months } = scenarios;
  const places = placesOf(scenarios);
  const names = requireSeries(
    scenarios,
    inputs.map(({ series }) => series),
  );
  function select(rows: ArrayLike<number>): Float32Array {
    const tables = new Map<Place["table"], Float32Array>();
    const parts = inputs.map(({ derived, trend = 0 }, at) => {
      const { table, width, start } = places.get(names[at]) as Place;
      const read = tables.get(table) ?? selectRows(table, width, rows);
      const whole = read instanceof Float32Array ? read : new Float32Array(read);
      tables.set(table, whole);
      const values = sliceColumns(whole, width, start, months);
      if (!derived) return values;
      const part = new Float32Array(values.length);
      for (let from = 0; from < part.length; from += months)
        DERIVATIONS[derived](values.subarray(from, from + months), part.subarray(from, from + months), trend);
      return part;
    });
    return joinColumns(parts, rows.length);
  }
  return { series: inputs.length, width: inputs.length * months, values: { select } };
}
