import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import { cellError, numberAt } from "../../io/table/columns.js";
import { keyOf } from "../../io/table/names.js";
import { isMissing, isNumberAt, type Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { formatCount, significant } from "../../text/format.js";
import { quoted } from "../../text/wording.js";
import { MOST_AMOUNT } from "../book/policy.js";

/** Reads a table's cells by column name, and words what is wrong with them. */
export class Cells {
  private readonly found = new Map<string, Column | null>();

  /** By column, the first word such as "NA" that was taken for an empty cell. */
  private readonly words = new Map<string, string>();

  constructor(readonly table: Table) {}

  find(name: string): Column | null {
    if (!this.found.has(name)) {
      const matches = this.table.columns.filter(({ key }) => key === keyOf(name));
      if (matches.length > 1)
        throw new InputError(`${this.table.path}: has ${matches.length} columns named ${name}. Keep one.`);
      this.found.set(name, matches[0] ?? null);
    }
    return this.found.get(name) ?? null;
  }

  column(name: string, row?: Row): Column {
    const column = this.find(name);
    if (column) return column;
    throw new InputError(
      `${this.table.path}: has no column named ${name}, which ${row ? `row ${row.line}` : "a book"} needs.`,
    );
  }

  error(row: Row, name: string, problem: string): InputError {
    return cellError(this.table, row, this.column(name, row), problem);
  }

  /** Whether a cell is empty, absent, or a word for a missing value. */
  isMissing(row: Row, name: string): boolean {
    const column = this.find(name);
    return !column || (!isNumberAt(row, column.index) && isMissing(row.text(column.index)));
  }

  /** The same, where a default then applies. A word may stand for a value that is unknown, so it is remembered. */
  isBlank(row: Row, name: string): boolean {
    if (!this.isMissing(row, name)) return false;
    const word = this.words.has(name) || !this.find(name) ? "" : this.text(row, name);
    if (word !== "") this.words.set(name, `${quoted(word)} in ${name}, from row ${row.line}`);
    return true;
  }

  /** Warns of the words that were taken for empty cells. */
  noteWords(): void {
    if (this.words.size === 0) return;
    const words = [...this.words.values()].join("; ");
    this.table.notes.add(doubt(`These count as empty cells, which take their column's default: ${words}.`));
  }

  /** The columns that have been looked for and found. */
  used(): Column[] {
    return [...this.found.values()].filter((column) => column !== null);
  }

  text(row: Row, name: string): string {
    return row.text(this.column(name, row).index);
  }

  /** With a `fallback`, the cell or its whole column may be left out. */
  amount(row: Row, name: string, fallback?: number, most = MOST_AMOUNT): number {
    if (fallback !== undefined && this.isBlank(row, name)) return fallback;
    const value = numberAt(this.table, row, this.column(name, row));
    if (value < 0 || value > most) throw this.error(row, name, `must be from 0 to ${formatCount(most)}.`);
    return value;
  }

  /** An annual rate, as a fraction. */
  rate(row: Row, name: string, fallback?: number, most = 0.5): number {
    const value = this.amount(row, name, fallback);
    if (value <= most) return value;
    // It may be in percent, or in basis points.
    const meant = [value / 100, value / 10_000].find((fraction) => fraction <= most);
    const hint = meant === undefined ? "" : ` Did you mean ${significant(meant, 12)}?`;
    throw this.error(row, name, `must be a fraction of at most ${most} a year.${hint}`);
  }

  /** Fees are often below 1%, so their limit is low enough to catch a percentage that lacks its sign. */
  fee(row: Row, name: string, fallback?: number): number {
    return this.rate(row, name, fallback, 0.1);
  }
}
