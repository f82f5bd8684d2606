// Matches the indices of some scenarios to those of a model, by name.
import { InputError } from "../../input/error.js";
import { joinColumns, selectRows, sliceColumns } from "../../math/rows.js";
import { listed } from "../../text/wording.js";
import { ONLY_INDEX, type ScenarioSource } from "../scenarios.js";

/** The place of each `wanted` index among those `given` by `source`. A lone index with no name matches any other. */
export function placesOfIndices(given: readonly string[], wanted: readonly string[], source: string): number[] {
  if (given.length === 1 && wanted.length === 1 && [given[0], wanted[0]].includes(ONLY_INDEX)) return [0];
  const missing = wanted.filter((name) => !given.includes(name));
  if (missing.length === 0) return wanted.map((name) => given.indexOf(name));
  if (String(wanted) === ONLY_INDEX)
    throw new InputError(
      `${source} has the indices ${listed(given)}, but the market has only one. Give a market of type indices, or one series.`,
    );
  const held = String(given) === ONLY_INDEX ? "one index" : listed(given);
  throw new InputError(
    `${source} has no scenarios for the market's index ${listed(missing)}, but only for ${held}. Give each index a file under scenarios.files.`,
  );
}

/** The scenarios with just these indices, in this order. */
export function withIndices(scenarios: ScenarioSource, indices: readonly string[], source: string): ScenarioSource {
  const { months, returns, indices: given = [ONLY_INDEX] } = scenarios;
  const places = placesOfIndices(given, indices, source);
  if (places.length === given.length && places.every((place, at) => place === at)) return { ...scenarios, indices };
  const width = given.length * months;
  const select = (rows: ArrayLike<number>): Float32Array => {
    const table = selectRows(returns, width, rows);
    return joinColumns(
      places.map((place) => sliceColumns(table, width, place * months, months)),
      rows.length,
    );
  };
  return { ...scenarios, indices, returns: { select } };
}
