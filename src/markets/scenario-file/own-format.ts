import { InputError } from "../../input/error.js";
import { METADATA_KEY } from "../../io/arrow-writer.js";
import { FORMAT_VERSION } from "../../io/stamp.js";
import { keyOf } from "../../io/table/names.js";
import type { Column, Table } from "../../io/table/table.js";
import { quoted } from "../../text/wording.js";
import { DELTA_KEY, findMonthGroups, type MonthColumns, REGIME_KEY } from "./month-columns.js";

/** What a dataset and its export call a series, around the name of the index or the tenor. */
export const OWN_SERIES = { fund: /^(?:returns|log_return)_(.+)$/, yields: /^curve_([\d.]+)$/ };

/** Whether the file carries tailnest's metadata. One from a newer version is refused. */
export function hasOwnMetadata({ path, metadata }: Table): boolean {
  const text = metadata.get(METADATA_KEY);
  if (text === undefined) return false;
  let version: unknown;
  try {
    version = (JSON.parse(text) as { formatVersion?: unknown }).formatVersion;
  } catch {
    version = undefined;
  }
  if (typeof version !== "number") {
    throw new InputError(`${path}: its "tailnest" metadata is ${quoted(text)}, but must be JSON with a formatVersion.`);
  }
  if (version > FORMAT_VERSION) {
    const versions = `format version ${version}, but this tailnest reads up to version ${FORMAT_VERSION}`;
    throw new InputError(`${path}: has ${versions}. Upgrade tailnest.`);
  }
  return true;
}

/**
 * The regime columns, perhaps none, of a dataset that tailnest wrote or exported, or null for any other table.
 * Its values are log returns from the first month on.
 */
export function ownRegimes(table: Table, { name, values }: MonthColumns): readonly Column[] | null {
  const groups = findMonthGroups(table);
  const regimes = groups.find((group) => REGIME_KEY.test(group.key))?.columns ?? [];
  const hasExtras = regimes.length > 0 || groups.some((group) => DELTA_KEY.test(group.key));
  const isDataset = /^returns(_.+)?\[1]$/.test(values[0].name) && (hasOwnMetadata(table) || hasExtras);
  const isExport =
    (keyOf(name) === "logreturn" || name.startsWith("log_return_")) &&
    values[0].key === `${keyOf(name)}1` &&
    table.columns.some((each) => each.key === "scenario");
  if (!isDataset && !isExport) return null;
  if (regimes.length > 0 && regimes.length !== values.length) {
    const sizes = `${values.length} months of returns, but ${regimes.length} of regimes`;
    throw new InputError(`${table.path}: has ${sizes}. Make them equal, or drop the regimes.`);
  }
  const monthOf = (column: Column): number => Number(/\d+$/.exec(column.key));
  return regimes.toSorted((a, b) => monthOf(a) - monthOf(b));
}
