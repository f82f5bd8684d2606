// The columns of the simple layout that are named after funds.

import { InputError } from "../../input/error.js";
import { suggest } from "../../input/fields.js";
import { doubt } from "../../input/remarks.js";
import { holdsNumbers, noteUnread } from "../../io/table/columns.js";
import { keyOf } from "../../io/table/names.js";
import type { Row } from "../../io/table/row.js";
import { formatNumber } from "../../text/format.js";
import { listed, quoted } from "../../text/wording.js";
import type { Cells } from "./cells.js";
import type { FundList } from "./funds.js";

/**
 * A misspelt column would otherwise count as absent, in silence. One that may be a fund's is refused. Gives a sentence
 * on the others, to follow an error.
 */
function checkColumns(
  cells: Cells,
  columns: readonly string[],
  funds: readonly string[],
  held: readonly string[],
  isTyped: boolean,
): string {
  const { table } = cells;
  const known = [...columns, ...funds];
  const keys = known.map(keyOf);
  const clash = funds.find((_, at) => keys.indexOf(keys[columns.length + at]) < columns.length + at);
  if (clash !== undefined)
    throw new InputError(`the fund ${clash} has the name of another column or fund. Give it its own.`);
  const unread = table.columns.filter(({ key }) => key !== "" && !keys.includes(key));
  const names = listed(unread.map(({ name }) => quoted(name)));
  if (isTyped && unread.length > 0)
    throw new InputError(
      `${table.path}: the key ${quoted(unread[0].name)} is no column of a policy, and matches no fund. ${suggest(unread[0].name, known)}`,
    );
  const hasTotal = cells.find("accountValue") !== null;
  const stray = unread.find((column) => holdsNumbers(table, column));
  if (stray && held.length > 0 && !hasTotal) {
    throw new InputError(
      `${table.path}: the column ${quoted(stray.name)} matches no fund. ${suggest(stray.name, known)} If it is no fund, remove it, or add accountValue to confirm the sum.`,
    );
  }
  const others = unread.length > 0 ? ` These columns match no fund: ${names}.` : "";
  if (held.length === 0 && funds.length > 1) {
    throw new InputError(
      `${table.path}: has no column named after a fund: ${listed(funds)}. accountValue alone serves only where there is one.${others}`,
    );
  }
  noteUnread(
    table,
    table.columns.filter(({ key }) => keys.includes(key)),
  );
  const absent = known.filter((name) => !cells.find(name));
  // A short name such as "age" is part of several others.
  for (const { name } of unread.filter(({ key }) => key.length > 4)) {
    const hint = suggest(name, absent);
    if (hint.startsWith("Did you mean")) table.notes.add(doubt(`The column ${quoted(name)} is not read. ${hint}`));
  }
  return others;
}

/** Reads a row's amount in each fund. `columns` are the layout's other columns. */
export function amountsReader(
  cells: Cells,
  columns: readonly string[],
  { named }: FundList,
  isTyped: boolean,
): (row: Row) => number[] {
  const funds = named.map(({ name }) => name);
  const held = funds.filter((name) => cells.find(name));
  const strays = checkColumns(cells, columns, funds, held, isTyped);
  return (row) => {
    if (funds.length === 1 && cells.isMissing(row, funds[0]))
      return [cells.amount(row, cells.find("accountValue") ? "accountValue" : (held[0] ?? "accountValue"))];
    if (held.every((name) => cells.isMissing(row, name)) && cells.isMissing(row, "accountValue"))
      throw cells.error(row, held[0], "the policy needs an amount in some fund. Write 0 if its account is empty.");
    const amounts = funds.map((name) => cells.amount(row, name, 0));
    const sum = amounts.reduce((total, amount) => total + amount);
    // Each amount may have been rounded to a cent.
    if (Math.abs(cells.amount(row, "accountValue", sum) - sum) <= 0.005 * (held.length + 1) + 1e-6 * sum)
      return amounts;
    throw cells.error(row, "accountValue", `must be the sum of its funds, ${formatNumber(sum)}.${strays}`);
  };
}
