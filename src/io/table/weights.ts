import { cellError } from "./columns.js";
import { isNumberAt } from "./row.js";
import type { Table } from "./table.js";

export const WEIGHT_KEY =
  /^(scenario|scen|path|sampling|sample|importance)?(weight(s|ing)?|wt|wgt|w|prob(abilit(y|ies))?|p|likelihood(ratio)?|freq(uency)?|count|gewicht|poids)$/;

/** Refuses scenarios that are not equally likely, as a column of weights shows: every figure would ignore them. */
export async function requireEqualWeights(
  table: Table,
  columns = table.columns.filter(({ key }) => WEIGHT_KEY.test(key)),
): Promise<void> {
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
