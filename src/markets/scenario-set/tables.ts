// Finds the table of each series of a set, and reads each table once.

import { basename, resolve } from "node:path";
import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { keyOf } from "../../io/table/names.js";
import { openSeries } from "../../io/table/open-series.js";
import { openTable, type Table } from "../../io/table/table.js";
import { significant } from "../../text/format.js";
import { listed, quoted } from "../../text/wording.js";
import { OWN_SERIES } from "../scenario-file/own-format.js";
import { readSeries, type Series } from "../scenario-file/read.js";
import type { Wish } from "../scenario-file/request.js";
import type { NamedSource } from "./schema.js";

export interface SetSeries extends Series {
  readonly source: NamedSource;
  readonly table: Table;
}

/** The years that a name such as "0.25", "UST_3m", "10 Year" or "curve_2" stands for, or NaN. */
function tenorOf(name: string): number {
  const [, number, unit = ""] =
    /^(?:|curve_|(?:ust|yield|rate|par|zero|spot|treasury)[ _]?)(\d+(?:[.,]\d+)?)[ _-]?(m|mo|months?|y|yr|years?)?$/i.exec(
      name,
    ) ?? [];
  return Number(number?.replace(",", ".")) / (/^m/i.test(unit) ? 12 : 1);
}

function wishOf(source: NamedSource, horizon: Pick<Wish, "months" | "shortAdvice">): Wish {
  const { group, name: own } = source;
  const isNamed = (name: string): boolean =>
    group === "yields"
      ? Math.abs(tenorOf(name) - Number(own)) < 1e-4
      : keyOf(OWN_SERIES.fund.exec(name)?.[1] ?? name) === keyOf(own);
  return {
    ...source,
    ...horizon,
    isYields: group === "yields",
    ...(source.raw && { values: undefined }),
    isNamed,
    option: (key) => `${source.key}.${key}`,
  };
}

/** Among several sheets with tables, the first is no more likely than any other to be this series. */
function requireChosenSheet({ sheets }: Table, { isNamed, option }: Wish, { file, sheet, column }: NamedSource): void {
  if (!sheets?.isOneOfSeveral || (sheet ?? column) !== undefined || isNamed?.(sheets.chosen)) return;
  throw new InputError(
    `${file}: has the sheets ${listed(sheets.all.map(quoted), 25)}. Choose one with ${option("sheet")}.`,
  );
}

/** A series that no name picked out may have come from the wrong place. */
function checkDistinct(series: readonly SetSeries[]): void {
  for (const [at, { source, table, name }] of series.entries()) {
    const twin = series.slice(0, at).find((other) => other.table === table && other.name === name)?.source;
    if (!twin) continue;
    const problem = `${twin.key} and ${source.key} are the same series.`;
    if (twin.group !== source.group) throw new InputError(`${table.path}: ${problem} A fund cannot also be a yield.`);
    table.notes.add(doubt(`The keys ${problem}`));
  }
}

/** Warns where the name of a series, its sheet or its file is that of another tenor or index than its key. */
function questionName({ source, table, name }: SetSeries, sources: readonly NamedSource[]): void {
  const names = [name, table.sheets?.chosen ?? "", basename(source.file).replace(/(\.[a-z]\w*)+$/i, "")];
  const meant = names.map((own): { own: string; key: string } | null => {
    // A bare number may count the files or the sheets.
    if (source.group === "yields")
      return /[a-z]$/i.test(own) && tenorOf(own) > 0 ? { own, key: String(significant(tenorOf(own), 4)) } : null;
    const named = sources.find((other) => other.group === "files" && keyOf(other.name) === keyOf(own));
    return named ? { own, key: named.name } : null;
  });
  const found = meant.find((each) => each !== null);
  if (!found || found.key === source.name || Math.abs(Number(found.key) / Number(source.name) - 1) < 0.05) return;
  const what = source.group === "yields" ? `the ${found.key}-year tenor` : `the index ${found.key}`;
  table.notes.add(doubt(`It is given as ${source.key}, but the name ${quoted(found.own)} speaks of ${what}.`));
}

/** Short yields in percent can be small enough to pass for fractions, so the other tenors settle it. */
function requireOneUnit(series: readonly SetSeries[]): void {
  const yields = series.filter(({ source }) => source.group === "yields");
  const [percent, open] = ["percent", undefined].map((kind) => yields.find(({ source }) => source.values === kind));
  if (!percent || !open) return;
  throw new InputError(
    `${open.table.path}: would be read as fractions, but ${percent.source.key} is in percent. Set ${open.source.key}.values to percent, or to levels for fractions.`,
  );
}

/** The series, in the order of their sources. */
export async function readSources(
  sources: readonly NamedSource[],
  horizon: Pick<Wish, "months" | "shortAdvice">,
): Promise<SetSeries[]> {
  const opened = new Map<string, Table>();
  const openOnce: typeof openTable = async (path, options) => {
    const key = `${resolve(path)}\n${options?.sheet ?? ""}`;
    const table = opened.get(key) ?? (await openTable(path, options));
    opened.set(key, table);
    return table;
  };
  const wishes = new Map<Table, { wish: Wish; at: number }[]>();
  for (const [at, source] of sources.entries()) {
    const wish = wishOf(source, horizon);
    const options = { sheet: source.sheet, sheetOption: wish.option("sheet"), isNamed: wish.isNamed, open: openOnce };
    const { table, column } = await openSeries(source.file, source.column, options);
    requireChosenSheet(table, wish, source);
    wishes.set(table, [...(wishes.get(table) ?? []), { wish: { ...wish, column }, at }]);
  }
  const series: SetSeries[] = [];
  for (const [table, wanted] of wishes) {
    const read = await readSeries(
      table,
      wanted.map(({ wish }) => wish),
    );
    for (const [place, { at }] of wanted.entries()) series[at] = { ...read[place], source: sources[at], table };
  }
  checkDistinct(series);
  requireOneUnit(series);
  for (const each of series) questionName(each, sources);
  for (const table of wishes.keys()) {
    const siblings = series.filter(({ source }) =>
      series.some((own) => own.table === table && own.source.file === source.file),
    );
    const unread =
      table.sheets?.all.filter((sheet) => siblings.every((each) => each.table.sheets?.chosen !== sheet)) ?? [];
    if (unread.length > 0 && siblings[0].table === table)
      table.notes.add(`Left out the sheets ${listed(unread.map(quoted), 25)}.`);
  }
  return series;
}
