// One small set of two indices and three tenors, in each of the forms in which sets are handed over.
import { type Cell, csv, levelsOf, logReturns, numbered, save, xlsx } from "../../io/sample-files.js";

export const [COUNT, MONTHS] = [12, 24];
export const RETURNS = {
  large: logReturns(COUNT, MONTHS, "large"),
  bonds: logReturns(COUNT, MONTHS, "bonds").map((path) => path.map((value) => value / 4)),
};

/** Yields that wander from today's. The short ones go below zero. */
function yieldsFrom(start: number): number[][] {
  return logReturns(COUNT, MONTHS, "rates").map((path) =>
    levelsOf(path, 0.03).map((level) => Number((level - 0.03 + start).toFixed(7))),
  );
}

export const YIELDS = { 0.25: yieldsFrom(-0.002), 2: yieldsFrom(0.012), 10: yieldsFrom(0.025) };
export const SERIES: Record<string, number[][]> = {
  large: RETURNS.large.map((path) => levelsOf(path)),
  bonds: RETURNS.bonds.map((path) => levelsOf(path, 1)),
  UST_3m: YIELDS[0.25],
  UST_2y: YIELDS[2],
  UST_10y: YIELDS[10],
};

export function wideRows(paths: number[][]): Cell[][] {
  return [["Scenario", ...numbered("", 0, paths[0].length - 1)], ...paths.map((path, at) => [at + 1, ...path])];
}

export const wideFile = (paths: number[][]): string => save(csv(wideRows(paths)));

export function longFile(): string {
  const rows = SERIES.large.flatMap((path, id) =>
    path.map((_, month) => [id + 1, month, ...Object.values(SERIES).map((each) => each[id][month])]),
  );
  return save(csv([["Scen", "TIME", ...Object.keys(SERIES)], ...rows.reverse()]));
}

export function workbook(): string {
  return save(
    xlsx({
      Cover: [["A set"]],
      ...Object.fromEntries(Object.entries(SERIES).map(([name, paths]) => [name, wideRows(paths)])),
    }),
  );
}

/** The keys of the set, given the source of each series by its name in the files. */
export function keysOf<Source>(source: (name: string) => Source) {
  return {
    files: { large: source("large"), bonds: source("bonds") },
    yields: { 10: source("UST_10y"), 0.25: source("UST_3m"), 2: source("UST_2y") },
    yieldType: "zero" as const,
  };
}
