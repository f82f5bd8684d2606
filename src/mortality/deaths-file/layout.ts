// Which columns of a table hold the year, the age and the deaths or exposures.

import { InputError } from "../../input/error.js";
import { findColumn } from "../../io/table/columns.js";
import { YEAR_KEY } from "../../io/table/names.js";
import { cellTexts } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { listed, quoted } from "../../text/wording.js";
import type { Sex } from "../sex.js";
import { SEX_KEYS } from "../sex.js";

export type Quantity = "deaths" | "exposures";
export type Population = Sex | "total";

export interface Layout {
  readonly year: Column;
  readonly age: Column;
  /** The columns whose sum is the value: two where the total has to be made from the sexes. */
  readonly values: readonly Column[];
  /** The column that gives each row's sex, in a table that has one. */
  readonly sex?: Column;
  /** Whether the table tells the sexes apart at all. */
  readonly hasSexes: boolean;
}

const QUANTITY_KEYS: Readonly<Record<Quantity, RegExp>> = {
  deaths: /^(d|dx|dxt|(numberof)?deaths?(counts?)?)$/,
  exposures: /^(e|ex|ext|(central)?exposures?(torisk)?|personyears)$/,
};
const QUANTITY_WORDS: Readonly<Record<Quantity, RegExp>> = { deaths: /\bdeaths\b/i, exposures: /\bexposures?\b/i };
/** The Human Mortality Database's other files, which look just the same. */
const OTHER_CONTENT = /death rates|population size|life (tables|expectancy)|\(cohort|lexis/i;
/** Its columns, for a file whose header was taken off. */
const DATABASE_COLUMNS = { female: 2, male: 3, total: 4 };

export function titleOf(table: Table): string {
  return table.preamble.flatMap(cellTexts).join(" ").trim();
}

export function quantityColumn(table: Table, quantity: Quantity): Column | undefined {
  return findColumn(table, [QUANTITY_KEYS[quantity]]);
}

/** Refuses a table whose title or column says that it holds something else. */
function requireContent(table: Table, quantity: Quantity): void {
  // A life table's dx and ex have the names of deaths and exposures, but are of a made-up cohort and of years to live.
  if (table.columns.some(({ key }) => key === "lx") && /^[de]x$/.test(quantityColumn(table, quantity)?.key ?? "")) {
    throw new InputError(`${table.path}: is a life table, but must hold a population's own ${quantity}.`);
  }
  if (quantityColumn(table, quantity)) return;
  const title = titleOf(table);
  const other = quantity === "deaths" ? "exposures" : "deaths";
  const isTitledOther = QUANTITY_WORDS[other].test(title) && !QUANTITY_WORDS[quantity].test(title);
  if (isTitledOther || quantityColumn(table, other)) {
    throw new InputError(
      `${table.path}: holds ${other}, but ${quantity} are needed here. Are the files swapped? Give the deaths first, and the exposures after --exposures.`,
    );
  }
  if (OTHER_CONTENT.test(title)) {
    throw new InputError(
      `${table.path}: is titled ${quoted(title)}, but must hold ${quantity} by calendar year and single age (period 1x1).`,
    );
  }
}

function unnamedLayout({ path, columns, sample }: Table, quantity: Quantity, sex: Population): Layout {
  if (columns.length !== 3 && columns.length !== 5) {
    throw new InputError(
      `${path}: has no header and ${columns.length} columns, but needs year, age and ${quantity}, or year, age, female, male and total. Add a header.`,
    );
  }
  const isAgeFirst = sample[0].numbers[columns[1].index] > 1000;
  const [year, age] = isAgeFirst ? [columns[1], columns[0]] : columns;
  const hasSexes = columns.length === 5;
  return { year, age, values: [columns[hasSexes ? DATABASE_COLUMNS[sex] : 2]], hasSexes };
}

export function findLayout(table: Table, quantity: Quantity, sex: Population): Layout {
  requireContent(table, quantity);
  if (!table.hasNames) return unnamedLayout(table, quantity, sex);
  const missing = (what: string): InputError => {
    const names = listed(table.columns.map(({ name }) => quoted(name)));
    return new InputError(`${table.path}: has no column ${what}. Its columns are ${names}.`);
  };
  const year = findColumn(table, [YEAR_KEY, /^(calendaryear|period|time)$/]);
  const age = findColumn(table, [/^(ages?|x)$/, /^(attainedage|ageyears)$/]);
  if (!year || !age) throw missing(`named ${year ? "age" : "year"}, and needs a row for each year and age`);
  const named = quantityColumn(table, quantity);
  const [female, male, total] = Object.values(SEX_KEYS).map((key) => findColumn(table, [key]));
  if (!named && (female || male)) {
    const chosen = { female, male, total }[sex];
    if (chosen) return { year, age, values: [chosen], hasSexes: true };
    if (female && male) return { year, age, values: [female, male], hasSexes: true };
    throw missing(`for --sex ${sex}`);
  }
  const value = named ?? total ?? findColumn(table, [/^(values?|counts?|n)$/]);
  if (!value) throw missing(`named ${quantity} or ${sex}`);
  const sexColumn = findColumn(table, [/^(sex|gender)$/]);
  return { year, age, values: [value], sex: sexColumn, hasSexes: sexColumn !== undefined };
}
