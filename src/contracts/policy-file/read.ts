import { InputError } from "../../input/error.js";
import { detached, holdsNumbers, idAt, noteUnread } from "../../io/table/columns.js";
import { dayKey, monthNumber } from "../../io/table/dates.js";
import { keyOf } from "../../io/table/names.js";
import type { Row } from "../../io/table/row.js";
import type { Table } from "../../io/table/table.js";
import { formatCount } from "../../text/format.js";
import { listed, quoted } from "../../text/wording.js";
import type { Policy, PolicyRow } from "../book/policy.js";
import { MOST_POLICIES } from "../book/schema.js";
import { Cells } from "./cells.js";
import { type DateOrder, type DateReader, dateReader, daysBetween } from "./dates.js";
import type { FundList } from "./funds.js";
import { ganValdez } from "./gan-valdez.js";
import type { Layout, PolicyTerms } from "./layout.js";
import { OWN_COLUMNS, ownLayout } from "./own-layout.js";

/** All that a row says. The rest follows from the book's conventions and life tables. */
export type ReadPolicy = Omit<Policy, "end" | "deathRates">;

export interface PolicyFile {
  readonly layout: string;
  /** The month number of the valuation date. */
  readonly valuationMonth: number;
  /** Every row of the file. */
  readonly rows: readonly PolicyRow<ReadPolicy>[];
  /** What the reader decided, as sentences. */
  readonly notes: readonly string[];
}

export interface ReadOptions {
  readonly dateOrder?: DateOrder;
  /** What messages call that setting. */
  readonly dateOption?: string;
  /** Whether the rows were typed in a spec, where an unknown key is an error. */
  readonly isTyped?: boolean;
}

function isForLife(product: string): boolean {
  return product.endsWith("GLWB");
}

function readPolicy(
  cells: Cells,
  row: Row,
  { columns, isStartOfMonth }: Layout,
  dateAt: DateReader,
  terms: PolicyTerms,
): ReadPolicy {
  const [birth, issue, today] = [columns.birth, columns.issue, columns.valuation].map((name) => dateAt(row, name));
  const maturity = terms.living?.benefit === "lifetime" ? null : dateAt(row, columns.maturity);
  const fault = (name: string, relation: string, other: string): InputError =>
    cells.error(row, name, `must ${relation} ${other}, ${quoted(cells.text(row, other))}.`);
  if (dayKey(birth) > dayKey(issue)) throw fault(columns.birth, "not come after", columns.issue);
  if (dayKey(issue) > dayKey(today)) throw fault(columns.issue, "not come after", columns.valuation);
  if (maturity && dayKey(maturity) <= dayKey(issue)) throw fault(columns.maturity, "come after", columns.issue);
  if (!maturity && !cells.isMissing(row, columns.maturity))
    cells.table.notes.add(`A GLWB runs for life, so its ${columns.maturity} is not read.`);
  const sex = cells.text(row, columns.sex).toLowerCase();
  if (!/^(f|female|m|male)$/.test(sex)) throw cells.error(row, columns.sex, "must be F or M.");

  const monthsInForce = monthNumber(today) - monthNumber(issue);
  // An object that opens with a spread and then grows is slow to make.
  return Object.assign(terms, {
    sex: sex.startsWith("f") ? "female" : "male",
    ageMonths: monthNumber(today) - monthNumber(birth),
    ageDays: daysBetween(birth, today),
    valuationMonth: monthNumber(today),
    monthsInForce,
    isAnniversaryDue: isStartOfMonth && monthsInForce > 0 && monthsInForce % 12 === 0,
    maturity: maturity && monthNumber(maturity) - monthNumber(today),
  } as const);
}

/** With one fund, a book needs that fund's column or accountValue. */
function lacksAccount(cells: Cells, layout: Layout, { named }: FundList): boolean {
  return layout === ownLayout && named.length === 1 && !cells.find(named[0].name) && !cells.find("accountValue");
}

/** A book that is split among funds has no accountValue, and is easily run without its `funds`. */
function fundHint(cells: Cells, layout: Layout, funds: FundList): string {
  if (funds.areGiven || !lacksAccount(cells, layout, funds)) return "";
  const { table } = cells;
  const known = OWN_COLUMNS.map(keyOf);
  const others = table.columns.filter((column) => !known.includes(column.key) && holdsNumbers(table, column));
  if (others.length === 0) return "";
  return ` If these columns are funds, give their indices under funds: ${listed(others.map(({ name }) => quoted(name)))}.`;
}

/** Names all the columns that the book lacks at once, each with the first row that needs it. */
async function requireColumns(cells: Cells, layout: Layout, funds: FundList): Promise<void> {
  const { maturity, product: productColumn } = layout.columns;
  const needed = new Map(Object.values(layout.columns).map((name) => [name, "a book"]));
  if (lacksAccount(cells, layout, funds))
    needed.set(funds.areGiven ? `accountValue or ${funds.named[0].name}` : "accountValue", "a book");
  if (cells.find(productColumn)) {
    needed.delete(maturity);
    const seen = new Set<string>();
    await cells.table.forEachRow((row) => {
      const text = cells.text(row, productColumn);
      if (seen.has(text)) return;
      seen.add(text);
      const product = layout.product(cells, row);
      for (const name of [...(isForLife(product) ? [] : [maturity]), ...layout.needs(product)])
        if (!needed.has(name)) needed.set(name, `row ${row.line}`);
    });
  }
  const missing = [...needed].filter(([name]) => !cells.find(name));
  const { path } = cells.table;
  if (missing.length === 1)
    throw new InputError(
      `${path}: has no column named ${missing[0][0]}, which ${missing[0][1]} needs.${fundHint(cells, layout, funds)}`,
    );
  if (missing.length > 1)
    throw new InputError(`${path}: lacks the columns ${missing.map(([name]) => name).join(", ")}.`);
}

/** Reads a book in either layout. Every row is either given back or refused. */
export async function readPolicies(
  table: Table,
  funds: FundList,
  { dateOrder, dateOption = "book.dateOrder", isTyped = false }: ReadOptions = {},
): Promise<PolicyFile> {
  const cells = new Cells(table);
  const layout =
    ["recordID", "productType", "gbAmt"].filter((name) => cells.find(name)).length >= 2 ? ganValdez : ownLayout;
  const { columns } = layout;
  // Only a file that lacks something is worth the extra pass.
  const usual = [...Object.values(columns), ...layout.needs(layout === ownLayout ? "GMDB+GMWB" : "WBRU")];
  if (usual.some((name) => !cells.find(name)) || lacksAccount(cells, layout, funds))
    await requireColumns(cells, layout, funds);
  const termsAt = layout.termsReader(cells, funds, isTyped);
  const lifeDates = [columns.birth, columns.issue, columns.valuation];
  const termDates = [columns.birth, columns.issue, columns.maturity, columns.valuation];
  const datesIn = (row: Row): string[] => (/GLWB/i.test(cells.text(row, columns.product)) ? lifeDates : termDates);
  const dateAt = await dateReader(cells, datesIn, {
    given: dateOrder,
    areFirsts: layout.isStartOfMonth,
    option: dateOption,
  });

  const rows: PolicyRow<ReadPolicy>[] = [];
  const lines = new Map<string, number>();
  const valuationMonth = monthNumber(dateAt(table.sample[0], columns.valuation));
  await table.forEachRow((row) => {
    if (rows.length === MOST_POLICIES)
      throw new InputError(`${table.path}: has more than ${formatCount(MOST_POLICIES)} policies. Split it.`);
    const id = detached(idAt(table, row, cells.column(columns.id)));
    if (lines.has(id))
      throw cells.error(row, columns.id, `row ${lines.get(id)} has that id too. Give each policy its own.`);
    lines.set(id, row.line);
    if (monthNumber(dateAt(row, columns.valuation)) !== valuationMonth) {
      throw cells.error(row, columns.valuation, `must be in the same month as in row ${table.sample[0].line}.`);
    }
    const product = layout.product(cells, row);
    rows.push({ id, line: row.line, product, policy: readPolicy(cells, row, layout, dateAt, termsAt(row, product)) });
  });
  cells.noteWords();
  // The layout's own spare columns would crowd out any that a user added.
  const spare = table.columns.filter(({ key }) => /^(fundnum\d+|withdrawal)$/.test(key));
  if (layout === ganValdez) noteUnread(table, [...cells.used(), ...spare]);
  return { layout: layout.name, valuationMonth, rows, notes: [...table.notes] };
}
