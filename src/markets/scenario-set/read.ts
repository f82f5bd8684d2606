import { InputError } from "../../input/error.js";
import { doubt, isDoubt, plainNotes } from "../../input/remarks.js";
import type { ValueKind } from "../../input/value-kinds.js";
import { LIMITS } from "../../io/table/limits.js";
import { selectRows } from "../../math/rows.js";
import { formatCount } from "../../text/format.js";
import { quoted } from "../../text/wording.js";
import type { Wish } from "../scenario-file/request.js";
import type { Scenarios } from "../scenarios.js";
import { alignSeries, labelOf } from "./align.js";
import { bootstrapper } from "./bootstrap.js";
import { placesOfIndices } from "./indices.js";
import { notesOn } from "./notes.js";
import { type ScenarioSetKeys, setFaults, sourcesOf } from "./schema.js";
import { readSources, type SetSeries } from "./tables.js";

export interface SetOptions extends Pick<Wish, "months" | "shortAdvice"> {
  /** A model's indices. Each needs a file, and they come back in this order. */
  readonly indices?: readonly string[];
  /** What messages call the key that lists the files. */
  readonly filesKey?: string;
}

/** How one series was read. */
export interface SeriesReading {
  /** Its index, or its tenor in years. */
  readonly name: string;
  readonly isYields: boolean;
  /** Its file, and within that its sheet and its name. */
  readonly source: string;
  readonly layout: string;
  readonly values: ValueKind | "raw";
}

export interface ScenarioSet {
  /** Any yields are continuous zero rates. */
  readonly scenarios: Scenarios;
  readonly ids: string[] | null;
  readonly monthsInFile: number;
  readonly series: readonly SeriesReading[];
  /** What the readers decided, by file. */
  readonly notes: ReadonlyMap<string, readonly string[]>;
}

/** A row for each scenario, with `width` values of each series in turn. */
function interleave(series: readonly SetSeries[], rows: readonly Int32Array[], width: number): Float32Array {
  const table = new Float32Array(series.length * rows[0].length * width);
  for (const [at, { returns }] of series.entries()) {
    rows[at].forEach((row, scenario) => {
      table.set(returns.subarray(row * width, (row + 1) * width), (scenario * series.length + at) * width);
    });
  }
  return table;
}

function bootstrapAll(
  rates: Float32Array,
  yields: readonly SetSeries[],
  tenors: readonly number[],
  ids: readonly string[] | null,
): void {
  const [bootstrap, curve, width] = [bootstrapper(tenors), new Float64Array(tenors.length), yields[0].months + 1];
  for (let scenario = 0; scenario < yields[0].count; scenario++) {
    for (let month = 0; month < width; month++) {
      const start = scenario * tenors.length * width + month;
      for (let at = 0; at < curve.length; at++) curve[at] = rates[start + at * width];
      const failed = bootstrap(curve);
      if (failed >= 0) {
        const place = `month ${month} of scenario ${ids ? quoted(ids[scenario]) : scenario + 1}`;
        throw new InputError(
          `${labelOf(yields[failed])}: in ${place}, no zero rate fits this par yield beside the shorter ones. Are the tenors mixed up?`,
        );
      }
      for (let at = 0; at < curve.length; at++) rates[start + at * width] = curve[at];
    }
  }
}

/** Every scenario starts from today, so its first yields should be the same. */
function noteStarts(yields: readonly SetSeries[]): void {
  const uneven = yields.find(({ returns, months }) =>
    returns.some((rate, at) => at % (months + 1) === 0 && Math.abs(rate - returns[0]) > 1e-4),
  );
  uneven?.table.notes.add(
    doubt(
      `The first ${uneven.source.name}-year yield differs between the scenarios, but should be today's, at month 0.`,
    ),
  );
}

/** The notes on all the files, each under its file's name, and apart from them the doubts. */
export function remarksOn({ notes }: Pick<ScenarioSet, "notes">): { notes: string[]; warnings: string[] } {
  const all = [...notes].flatMap(([file, own]) => own.map((note) => `${file}: ${note}`));
  return { notes: plainNotes(all), warnings: all.filter(isDoubt) };
}

/** Reads the scenarios that the keys `files`, `yields` and `yieldType` describe. */
export async function readScenarioSet(
  keys: ScenarioSetKeys,
  { indices, filesKey = "scenarios.files", ...horizon }: SetOptions = {},
): Promise<ScenarioSet> {
  const [fault] = setFaults(keys);
  if (fault) throw new InputError(fault);
  const given = sourcesOf(keys, filesKey);
  const names = Object.keys(keys.files ?? {});
  const places = placesOfIndices(names, indices ?? names, filesKey);
  const series = await readSources([...places.map((at) => given[at]), ...given.slice(names.length)], horizon);
  const [{ count, months, monthsInFile, regimes, table }] = series;
  const { ids, rows } = alignSeries(series);
  if (count * months * series.length > LIMITS.values)
    throw new InputError(
      `${table.path}: with the other series, passes the limit of ${formatCount(LIMITS.values)} values.`,
    );

  const [funds, yields] = [series.slice(0, places.length), series.slice(places.length)];
  const tenors = yields.map(({ source }) => Number(source.name));
  const rates = yields.length > 0 && interleave(yields, rows.slice(funds.length), months + 1);
  noteStarts(yields);
  if (!rates && table.columns.some(({ key }) => key === "ratefactor1"))
    table.notes.add(doubt("Its rates were drawn, but no yields were read, so every scenario follows today's curve."));
  if (rates && keys.yieldType === "bond-equivalent") bootstrapAll(rates, yields, tenors, ids);
  const scenarios = {
    count,
    months,
    indices: indices ?? names,
    returns: interleave(funds, rows, months),
    regimes: regimes && selectRows(regimes, months, rows[0]),
    ...(rates && { curves: { tenors, rates } }),
  };
  const notes = notesOn(series);
  for (const { name, key, file } of given.slice(0, names.length).filter((_, at) => !places.includes(at)))
    notes.set(file, [...(notes.get(file) ?? []), doubt(`The market has no index ${name}, so ${key} was not read.`)]);
  const readings = series.map((each) => {
    const { source, layout } = each;
    const values = source.raw ? ("raw" as const) : each.values;
    return { name: source.name, isYields: source.group === "yields", source: labelOf(each), layout, values };
  });
  return { scenarios, ids, monthsInFile, series: readings, notes };
}
