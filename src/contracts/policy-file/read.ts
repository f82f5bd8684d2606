import { InputError } from "../../input/error.js";
import { detached, idAt } from "../../io/table/columns.js";
import { monthNumber } from "../../io/table/dates.js";
import { keyOf } from "../../io/table/names.js";
import type { Row } from "../../io/table/row.js";
import { openTable } from "../../io/table/table.js";
import { formatCount } from "../../text/format.js";
import { listed, quoted } from "../../text/wording.js";
import { MOST_MONTHS, type Policy, type PolicyRow } from "../book/policy.js";
import { Cells } from "./cells.js";
import { type DateOrder, type DateReader, dateReader, dayKey } from "./dates.js";
import { ganValdez } from "./gan-valdez.js";
import type { Layout, PolicyTerms } from "./layout.js";
import { OWN_COLUMNS, ownLayout } from "./own-layout.js";

const MOST_POLICIES = 2_000_000;

export interface PolicyFile {
  readonly layout: string;
  /** The month number of the valuation date. */
  readonly valuationMonth: number;
  /** Every row of the file. */
  readonly rows: readonly PolicyRow[];
  /** What the reader decided, as sentences. */
  readonly notes: readonly string[];
}

export interface ReadOptions {
  readonly dateOrder?: DateOrder;
  readonly skipUnsupported?: boolean;
}

function readPolicy(
  cells: Cells,
  row: Row,
  { columns, isStartOfMonth }: Layout,
  dateAt: DateReader,
  terms: PolicyTerms,
): Policy {
  const [birth, issue, maturity, today] = [columns.birth, columns.issue, columns.maturity, columns.valuation].map(
    (name) => dateAt(row, name),
  );
  const fault = (name: string, relation: string, other: string): InputError =>
    cells.error(row, name, `must ${relation} ${other}, ${quoted(cells.text(row, other))}.`);
  if (dayKey(birth) > dayKey(issue)) throw fault(columns.birth, "not come after", columns.issue);
  if (dayKey(issue) > dayKey(today)) throw fault(columns.issue, "not come after", columns.valuation);
  if (dayKey(maturity) <= dayKey(issue)) throw fault(columns.maturity, "come after", columns.issue);
  const sex = cells.text(row, columns.sex).toLowerCase();
  if (!/^(f|female|m|male)$/.test(sex)) throw cells.error(row, columns.sex, "must be F or M.");

  const monthsInForce = monthNumber(today) - monthNumber(issue);
  const monthsLeft = monthNumber(maturity) - monthNumber(today);
  const renews = terms.living?.benefit === "accumulation";
  const end = monthsLeft + (renews && monthsLeft > 0 ? monthsInForce + monthsLeft : 0);
  if (end > MOST_MONTHS) {
    throw cells.error(
      row,
      columns.maturity,
      `the policy must end within ${MOST_MONTHS / 12} years${renews ? ", with its renewal" : ""}.`,
    );
  }
  return {
    ...terms,
    sex: sex.startsWith("f") ? "female" : "male",
    ageMonths: monthNumber(today) - monthNumber(birth),
    monthsInForce,
    isAnniversaryDue: isStartOfMonth && monthsInForce > 0 && monthsInForce % 12 === 0,
    maturity: monthsLeft,
    end,
  };
}

/** A misspelt optional column would otherwise count as absent, in silence. */
function noteUnreadColumns({ table }: Cells): void {
  const keys = OWN_COLUMNS.map(keyOf);
  const unread = table.columns.filter(({ key }) => key !== "" && !keys.includes(key));
  if (unread.length > 0)
    table.notes.add(`These columns are not read: ${listed(unread.map(({ name }) => quoted(name)))}.`);
}

/** Reads a book in either layout. Every row is either given back or refused. */
export async function readPolicyFile(
  path: string,
  { dateOrder, skipUnsupported }: ReadOptions = {},
): Promise<PolicyFile> {
  const table = await openTable(path);
  const cells = new Cells(table);
  const layout =
    ["recordID", "productType", "gbAmt"].filter((name) => cells.find(name)).length >= 2 ? ganValdez : ownLayout;
  const { columns } = layout;
  for (const name of Object.values(columns)) cells.column(name);
  if (layout === ownLayout) noteUnreadColumns(cells);
  const dateColumns = [columns.birth, columns.issue, columns.maturity, columns.valuation];
  const dateAt = await dateReader(cells, dateColumns, { given: dateOrder, areFirsts: layout.isStartOfMonth });

  const rows: PolicyRow[] = [];
  const lines = new Map<string, number>();
  const valuationMonth = monthNumber(dateAt(table.sample[0], columns.valuation));
  await table.forEachRow((row) => {
    if (rows.length === MOST_POLICIES)
      throw new InputError(`${path}: has more than ${formatCount(MOST_POLICIES)} policies. Split it.`);
    const id = detached(idAt(table, row, cells.column(columns.id)));
    if (lines.has(id))
      throw cells.error(row, columns.id, `row ${lines.get(id)} has that id too. Give each policy its own.`);
    lines.set(id, row.line);
    if (monthNumber(dateAt(row, columns.valuation)) !== valuationMonth) {
      throw cells.error(row, columns.valuation, `must be in the same month as in row ${table.sample[0].line}.`);
    }
    const product = layout.product(cells, row);
    const terms = layout.terms(cells, row, product);
    if (!terms && !skipUnsupported) {
      throw cells.error(
        row,
        columns.product,
        "income riders (GMIB) are not supported. Give --skip-unsupported to leave them out and count them.",
      );
    }
    rows.push({ id, line: row.line, product, policy: terms && readPolicy(cells, row, layout, dateAt, terms) });
  });
  return { layout: layout.name, valuationMonth, rows, notes: [...table.notes] };
}
