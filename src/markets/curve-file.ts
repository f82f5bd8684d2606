import { InputError } from "../input/error.js";
import { remarks } from "../input/remarks.js";
import { cellError, choose, findColumn, holdsNumbers, noteUnread, numberAt } from "../io/table/columns.js";
import { ROW_LABEL_KEYS, TIME_KEYS } from "../io/table/names.js";
import { openSeries } from "../io/table/open-series.js";
import { significant } from "../text/format.js";
import { yearlyRate } from "./market.js";

const FEWEST_MONTHS = 12;
const MOST_MONTHS = 3000;

/** A table with a row for each month from the first. A column of times, if there is one, must count those months. */
export async function readForwardRates(path: string, name: string | undefined, sheet?: string): Promise<number[]> {
  const { table, column: wanted } = await openSeries(path, name, { sheet, sheetOption: "market.rates.curve.sheet" });
  const numeric = table.columns.filter((column) => holdsNumbers(table, column));
  const named = findColumn(table, [...TIME_KEYS, /^(tenor|term|maturity)/]);
  const times = table.hasNames || numeric.length < 2 ? named : numeric[0];
  const labels = findColumn(table, ROW_LABEL_KEYS);
  const choices = numeric.filter((column) => column !== times && column !== labels);
  if (choices.length === 0) throw new InputError(`${path}: has no column of forward rates.`);
  const column = choose(path, choices, wanted, "market.rates.curve.column");
  const rates: number[] = [];
  let firstTime: number | undefined;
  await table.forEachRow((row) => {
    if (times && numeric.includes(times)) {
      const time = numberAt(table, row, times);
      firstTime ??= time === 0 ? 0 : 1;
      if (time !== firstTime + rates.length || /^(year|yr)|years?$/.test(times.key)) {
        const advice = "For zero rates by tenor, write curve: { 1: 0.028, 10: 0.035 }.";
        throw cellError(
          table,
          row,
          times,
          `must be month ${firstTime + rates.length}, as the file holds monthly forward rates. ${advice}`,
        );
      }
    }
    const rate = numberAt(table, row, column);
    if (!yearlyRate.safeParse(rate).success)
      throw cellError(
        table,
        row,
        column,
        `must be a fraction a year, from -0.1 to 0.3. Did you mean ${significant(rate / 100, 12)}?`,
      );
    return rates.push(rate) < MOST_MONTHS;
  });
  if (rates.length < FEWEST_MONTHS)
    throw new InputError(
      `${path}: has only ${rates.length} rows, but a curve's file needs a forward rate for each month, for a year at least.`,
    );
  noteUnread(table, [times, column]);
  for (const note of table.notes) remarks.publish(`${table.path}: ${note}`);
  return rates;
}
