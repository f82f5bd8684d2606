import { cellError } from "./columns.js";
import { isNumberAt } from "./row.js";
import type { Column, Table } from "./table.js";

export const WEIGHT_KEY =
  /^(scenario|scen|path|sampling|sample|importance)?(weight(s|ing)?|wg?ts?|w|prob(s|abilit(y|ies))?|p|likelihood(ratio)?|freq(uency)?|count|gewicht(e|ung)?|poids)$/;
/** Keys that a series may have too, such as P for a price, W for a Brownian motion, or "Equal weight". */
const LOOSE_KEY = /^[pw]$|weight(?!ed)|probabilit/;

/** Whether a column changes within a scenario, in the first rows of a table that has several for each. */
function changesWithin({ sample }: Table, { index }: Column, ids: Column): boolean {
  const lasts = new Map(sample.map((row) => [row.text(ids.index), row.numbers[index]]));
  return sample.some((row) => !Object.is(row.numbers[index], lasts.get(row.text(ids.index))));
}

/** The columns that hold weights. Give the `ids` of a table with several rows for each scenario. */
export function weightColumns(table: Table, ids?: Column): Column[] {
  return table.columns.filter(
    (column) =>
      (WEIGHT_KEY.test(column.key) && column.key.length > 1) ||
      (LOOSE_KEY.test(column.key) && !(ids && changesWithin(table, column, ids))),
  );
}

/** Refuses scenarios that are not equally likely, as a column of weights shows: every figure would ignore them. */
export async function requireEqualWeights(table: Table, columns: readonly Column[]): Promise<void> {
  for (const column of columns) {
    const first = table.sample.find((row) => isNumberAt(row, column.index));
    if (!first) continue;
    await table.forEachRow((row) => {
      if (!isNumberAt(row, column.index) || row.numbers[column.index] === first.numbers[column.index]) return;
      const problem = `row ${first.line} has ${first.text(column.index)}, and all scenarios count as equally likely.`;
      throw cellError(
        table,
        row,
        column,
        `${problem} Resample them by weight, or rename the column if it holds no weights.`,
      );
    });
  }
}
