// Deaths or exposures by year and age, from one table.

import { InputError } from "../../input/error.js";
import { cellError, numberAt } from "../../io/table/columns.js";
import { keyOf } from "../../io/table/names.js";
import { isMissing, type Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { SEX_KEYS } from "../sex.js";
import { findLayout, type Population, type Quantity } from "./layout.js";

export type Span = readonly [first: number, last: number];

export interface Counts {
  readonly path: string;
  readonly years: Span;
  /** The single ages. */
  readonly ages: Span;
  /** The age at which an open group such as 110+ starts. Its rows are left out. */
  readonly openAge: number | null;
  readonly hasSexes: boolean;
  /** The columns that were read. */
  readonly used: readonly (Column | undefined)[];
  /** NaN where the cell is missing. */
  at(year: number, age: number): number;
}

const AGE_LIMIT = 130;
const YEARS: Span = [1500, 2500];
/** Above any population, and far below what would overflow in a sum. */
const LARGEST = 1e12;

type Cells = Map<number, number>;

function cellOf(year: number, age: number): number {
  return year * (AGE_LIMIT + 1) + age;
}

function wholeAt(table: Table, row: Row, column: Column, [low, high]: Span, noun: string): number {
  const value = column.index < row.length ? row.numbers[column.index] : Number.NaN;
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  const advice = /^\d+ ?[-–] ?\d+$/.test(row.text(column.index)) ? " Use a file by single age and year (1x1)." : "";
  throw cellError(table, row, column, `must be a single ${noun} from ${low} to ${high}.${advice}`);
}

function countAt(table: Table, row: Row, column: Column): number {
  if (isMissing(row.text(column.index))) return Number.NaN;
  const value = numberAt(table, row, column);
  if (value < 0 || value > LARGEST)
    throw cellError(table, row, column, "must be from 0 to 10¹². Write . for a missing value.");
  return value;
}

function sexAt(table: Table, row: Row, column: Column): Population {
  const key = keyOf(row.text(column.index));
  const sex = (Object.keys(SEX_KEYS) as Population[]).find((name) => SEX_KEYS[name].test(key));
  if (!sex) throw cellError(table, row, column, "must be female, male or total.");
  return sex;
}

/** A table with no rows for the total still gives it, as the sum of the sexes. */
function cellsOf({ female, male, total }: Record<Population, Cells>, sex: Population): Cells {
  if (sex !== "total") return { female, male }[sex];
  if (total.size > 0 || male.size === 0) return total;
  return new Map(Array.from(female, ([cell, value]) => [cell, value + (male.get(cell) ?? Number.NaN)]));
}

function spanOf(values: readonly number[]): Span {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

export async function readCounts(table: Table, quantity: Quantity, sex: Population): Promise<Counts> {
  const { path } = table;
  const layout = findLayout(table, quantity, sex);
  const bySex: Record<Population, Cells> = { female: new Map(), male: new Map(), total: new Map() };
  let openAge: number | null = null;
  await table.forEachRow((row) => {
    const open = /^(\d{1,3}) ?(\+|and over)$/i.exec(row.text(layout.age.index));
    if (open) {
      openAge = Number(open[1]);
      return;
    }
    const year = wholeAt(table, row, layout.year, YEARS, "year");
    const age = wholeAt(table, row, layout.age, [0, AGE_LIMIT], "age");
    const cells = bySex[layout.sex ? sexAt(table, row, layout.sex) : sex];
    if (cells.has(cellOf(year, age))) {
      throw new InputError(
        `${path}: row ${row.line} repeats age ${age} in ${year}. Keep one population, with one row for each age and year.`,
      );
    }
    cells.set(
      cellOf(year, age),
      layout.values.reduce((sum, column) => sum + countAt(table, row, column), 0),
    );
  });
  const cells = cellsOf(bySex, sex);
  const known = [...cells].filter(([, value]) => !Number.isNaN(value)).map(([cell]) => cell);
  if (known.length === 0) throw new InputError(`${path}: has no ${quantity} at a single age for --sex ${sex}.`);
  return {
    path,
    years: spanOf(known.map((cell) => Math.floor(cell / (AGE_LIMIT + 1)))),
    ages: spanOf(known.map((cell) => cell % (AGE_LIMIT + 1))),
    openAge,
    hasSexes: layout.hasSexes,
    used: [layout.year, layout.age, layout.sex, ...layout.values],
    at: (year, age) => cells.get(cellOf(year, age)) ?? Number.NaN,
  };
}
