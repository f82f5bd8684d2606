// Drawn scenarios as a company's generator would hand them over.

import type { CsvColumn } from "../../io/csv-writer.js";
import { range } from "../../math/moments.js";
import { significant } from "../../text/format.js";
import type { LoadedMarket } from "../book-market.js";
import { indexLevels, ONLY_INDEX, type Scenarios, scenarioAt } from "../scenarios.js";
import { drawnYields } from "./drawn-yields.js";
import type { ScenarioSetKeys } from "./schema.js";

export interface SetTable {
  readonly file: string;
  readonly columns: readonly CsvColumn[];
  readonly rows: number;
}

interface Series {
  readonly group: "files" | "yields";
  /** Its index or tenor. */
  readonly key: string;
  /** Of its file or column. */
  readonly name: string;
  valueAt(scenario: number, month: number): number;
}

const DIGITS = 10;
const LONG_FILE = "set.csv";

/** Tables are written scenario by scenario, so only the latest path is kept. */
function latestOf(pathOf: (scenario: number) => ArrayLike<number>): Series["valueAt"] {
  let [latest, path]: [number, ArrayLike<number>] = [-1, []];
  return (scenario, month) => {
    if (scenario !== latest) [latest, path] = [scenario, pathOf(scenario)];
    return significant(path[month], DIGITS);
  };
}

function seriesOf(scenarios: Scenarios, market: LoadedMarket): Series[] {
  const { months, indices = [ONLY_INDEX], rateFactors } = scenarios;
  const funds = indices.map((name, at): Series => {
    const returnsOf = (row: number) => scenarioAt(scenarios, row).returns.subarray(at * months, (at + 1) * months);
    const valueAt = latestOf((row) => indexLevels({ returns: returnsOf(row), regimes: null })[ONLY_INDEX]);
    return { group: "files", key: name, name, valueAt };
  });
  const yields = Array.from(
    rateFactors ? drawnYields(market, rateFactors, months) : [],
    ([tenor, reader]): Series => ({
      group: "yields",
      key: String(tenor),
      name: `zero_${tenor < 1 ? `${Math.round(12 * tenor)}m` : `${tenor}y`}`,
      valueAt: latestOf((row) => reader.select([row])),
    }),
  );
  return [...funds, ...yields];
}

/** A wide table for each index and tenor, or one long one, and the keys that read them back. Indices are levels from 1. */
export function tablesOfSet(
  scenarios: Scenarios,
  market: LoadedMarket,
  isLong: boolean,
): { tables: SetTable[]; keys: ScenarioSetKeys } {
  const series = seriesOf(scenarios, market);
  const { count, months } = scenarios;
  const dates = months + 1;
  const wide = ({ name, valueAt }: Series): SetTable => ({
    file: `${name}.csv`,
    rows: count,
    columns: [
      { name: "scenario", cell: (row) => row + 1 },
      ...Array.from(range(0, dates), (month) => ({ name: String(month), cell: (row: number) => valueAt(row, month) })),
    ],
  });
  const long: SetTable = {
    file: LONG_FILE,
    rows: count * dates,
    columns: [
      { name: "scenario", cell: (row) => Math.floor(row / dates) + 1 },
      { name: "month", cell: (row) => row % dates },
      ...series.map(({ name, valueAt }) => ({
        name,
        cell: (row: number) => valueAt(Math.floor(row / dates), row % dates),
      })),
    ],
  };
  const [files, yields] = ["files", "yields"].map((wanted) =>
    series
      .filter(({ group }) => group === wanted)
      .map(({ key, name }) => [key, isLong ? { file: LONG_FILE, column: name } : `${name}.csv`] as const),
  );
  return {
    tables: isLong ? [long] : series.map(wide),
    keys: {
      files: Object.fromEntries(files),
      ...(yields.length > 0 && { yields: Object.fromEntries(yields), yieldType: "zero" }),
    },
  };
}
