import { InputError } from "../../input/error.js";
import { type Choice, columnLabel, findColumn, holdsNumbers } from "../../io/table/columns.js";
import { ID_KEYS, keyOf, ROW_LABEL_KEYS } from "../../io/table/names.js";
import type { Column, Table } from "../../io/table/table.js";
import { weightColumns } from "../../io/table/weights.js";
import { quoted } from "../../text/wording.js";
import { chooseFor, type Request } from "./request.js";

/** Where the values of one fund are in a long table. */
export interface LongSeries extends Choice {
  readonly column: Column;
  /** A return to add to the column's: the NAIC's generator splits a fund's return into price and income. */
  readonly income?: Column;
  /** Only the rows with this text in this column, where funds are stacked. */
  readonly filter?: { readonly column: Column; readonly text: string };
}

const FUND_KEYS = [/^(fund|asset|assetclass|series|variable|ticker)(name|id)?$/];
const MOST_FUNDS = 1000;

/** The column that says which fund a row is for. One with fractions in it is a series that happens to have such a name. */
function fundColumn(table: Table): Column | undefined {
  const column = findColumn(table, FUND_KEYS);
  return column && !table.sample.some(({ numbers }) => Math.abs(numbers[column.index] % 1) > 0) ? column : undefined;
}

function priceAndIncome(columns: readonly Column[]): LongSeries[] {
  return columns.flatMap((column) => {
    const parts = /^(.*)price(returns?)?$/.exec(column.key);
    const income = parts && columns.find(({ key }) => key === `${parts[1]}income${parts[2] ?? ""}`);
    return income
      ? [{ name: column.name.replace(/[\W_]*price([\W_]*returns?)?\W*$/i, "") || "total", column, income }]
      : [];
  });
}

/** Finding the funds takes a pass over the table, which all of its series share. */
const fundNames = new WeakMap<Table, Set<string>>();

async function stackedFunds(table: Table, funds: Column, column: Column): Promise<LongSeries[]> {
  const names = fundNames.get(table) ?? new Set<string>();
  if (names.size === 0) await table.forEachRow((row) => names.add(row.text(funds.index)).size < MOST_FUNDS);
  fundNames.set(table, names);
  return [...names].map((text) => ({ name: text, column, filter: { column: funds, text } }));
}

/** The series to read, among the columns that are not `taken` by the scenario, which comes first, and the time. */
export async function chooseSeries(request: Request, taken: readonly Column[]): Promise<LongSeries> {
  const { table, column: wanted } = request;
  const funds = fundColumn(table);
  const isLabel = ({ key }: Column): boolean =>
    table.hasNames && [...ID_KEYS, ...ROW_LABEL_KEYS].some((id) => id.test(key));
  const free = table.columns.filter((column) => !taken.includes(column) && !isLabel(column));
  const weights = weightColumns(table, taken[0]);
  const filled = free.filter((column) => holdsNumbers(table, column));
  const numeric = filled.length === 1 ? filled : filled.filter((column) => !weights.includes(column));
  const columns = numeric.length > 1 && funds ? numeric.filter((column) => column !== funds) : numeric;
  if (columns.length === 0) throw new InputError(`${table.path}: has scenarios and times, but no column of numbers.`);

  const sums = priceAndIncome(columns);
  const singles: LongSeries[] = columns.map((column) => ({ name: column.name, index: column.index, column }));
  const isPart = ({ column }: LongSeries): boolean =>
    sums.some((sum) => sum.column === column || sum.income === column);
  // A part of a return is not offered, but may be asked for.
  const offered = [
    ...sums,
    ...singles.filter((single) => !isPart(single) || keyOf(single.name) === keyOf(wanted ?? "-")),
  ];
  const isStacked = funds && funds !== columns[0] && columns.length === 1 && keyOf(wanted ?? "") !== columns[0].key;
  const series = chooseFor(request, isStacked ? await stackedFunds(table, funds, columns[0]) : offered);

  const income = series.income ? ` plus ${columnLabel(table, series.income)}` : "";
  const rows = series.filter ? `, in the rows of ${quoted(series.filter.text)}` : "";
  // A set lists its series by name.
  const isListed = request.isNamed && series.name !== "" && !series.income;
  const value = isListed ? "" : `, with its value in ${columnLabel(table, series.column)}${income}${rows}`;
  table.notes.add(`Each row is one time of one scenario${value}.`);
  return series;
}
