// A table with a row for each age, or for each age and sex.
import { basename } from "node:path";
import { InputError } from "../../input/error.js";
import { type Choice, columnLabel, findColumn, holdsNumbers, noteUnread } from "../../io/table/columns.js";
import { ROW_LABEL_KEYS } from "../../io/table/names.js";
import { openSeries } from "../../io/table/open-series.js";
import { isMissing, keepRow, type Row } from "../../io/table/row.js";
import type { Column, Table } from "../../io/table/table.js";
import { requireSaved } from "../../io/table/unsaved.js";
import { counted, quoted } from "../../text/wording.js";
import { sexOf, wordsOf } from "../sex.js";
import type { Rates } from "./rates.js";
import { chooseRates, type RatesRequest } from "./request.js";
import { writtenAt } from "./soa-export.js";

const AGE_KEYS = [/^(attained)?ages?x?$/, /^(x|alter|edad)$/];
const OTHER_AXIS =
  /^((issue|entry|select(ion)?)age|ageat(issue|entry|selection)|(policy|calendar|projection)?(year|month)s?|duration|dur|term|t|time)$/;
const GROUP_KEYS = [/^(sex|gender|geschlecht|sexe)$/, /^(table|name|type|group|class|status|basis)$/];
const RATE_KEY = /^(1?qx?|(death|mort(ality)?)(rate|probability)|probabilityofdeath)$/;
const FORCE_KEY = /^(1?mx|mux?|μx?|centraldeathrate|forceofmortality)$/;
const SCALE_WORD = /^(scale|improvements?|trend|g2?|aa|bb|mi)$/;
const NOT_DEATHS_WORD =
  /^(lapses?|surrenders?|withdrawals?|disability|incidence|improvements?|g2|factors?|monthly|cumulative|dx)$/;
const MOST_ROWS = 5000;

interface Source extends Choice {
  readonly column: Column;
  /** Only the rows with this text in the column of groups. */
  readonly group?: string;
}

function ageColumn(table: Table): Column {
  const ages = findColumn(table, AGE_KEYS) ?? table.columns[0];
  if (!OTHER_AXIS.test(ages.key)) return ages;
  throw new InputError(
    `${table.path}: has rates by ${quoted(ages.name)}, but they must be by attained age, in a column named "age".`,
  );
}

function chooseSource(
  request: RatesRequest,
  table: Table,
  rows: readonly Row[],
  ages: Column,
  groups: Column | undefined,
): Source {
  const isRowLabel = ({ index, key }: Column): boolean => index < ages.index && ROW_LABEL_KEYS[0].test(key);
  const others = table.columns.filter(
    (column) => column !== ages && column !== groups && !isRowLabel(column) && holdsNumbers(table, column),
  );
  if (others.length === 0)
    throw new InputError(`${table.path}: needs a column of ages and a column of ${request.content}.`);
  const named = others.filter(({ key, name }) =>
    request.content === "q" ? RATE_KEY.test(key) : wordsOf(name).some((word) => SCALE_WORD.test(word)),
  );
  if (
    request.content !== "q" &&
    request.column === undefined &&
    others.filter(({ key }) => /^(19|20)\d\d$/.test(key)).length > 1
  )
    throw new InputError(
      `${table.path}: has rates by age and calendar year, but a scale must be by age alone. ${request.section}.column takes one year's rates for all years.`,
    );
  const labels = groups ? [...new Set(rows.map((row) => row.text(groups.index)))] : [];
  const isColumnPicked =
    request.column !== undefined &&
    (labels.length < 2 || others.some(({ name }) => wordsOf(request.column ?? "").includes(name.toLowerCase())));
  const columns = !isColumnPicked && named.length > 0 ? named : others;
  const sources = columns.flatMap((column): Source | Source[] =>
    labels.length < 2
      ? { name: column.name, index: column.index, column }
      : labels.map((group) => ({ name: columns.length > 1 ? `${column.name} ${group}` : group, column, group })),
  );
  const isOnlyName = columns.length === 1 && labels.length > 1 && request.column === columns[0].name;
  return chooseRates({ ...request, path: table.path, column: isOnlyName ? undefined : request.column }, sources);
}

function requireProbabilities({ path }: Table, { key, name }: Column): void {
  if (FORCE_KEY.test(key) || wordsOf(name).some((word) => /^(1?mx|mux)$/.test(word))) {
    throw new InputError(
      `${path}: column ${quoted(name)} holds death rates, m, but must hold probabilities. Give q = 1 − exp(−m).`,
    );
  }
  if (wordsOf(name).some((word) => NOT_DEATHS_WORD.test(word)))
    throw new InputError(
      `${path}: column ${quoted(name)} is named as something other than mortality by the year. If it holds q, name it so.`,
    );
}

/** A workbook may have a sheet for each sex. */
async function openRates({ path, column, sheet, sex, section }: RatesRequest): ReturnType<typeof openSeries> {
  const opened = await openSeries(path, column, { sheet, sheetOption: `${section}.sheet` });
  const wanted = column === undefined ? sex : sexOf(column);
  const own = opened.table.sheets?.all.filter((name) => wanted && sexOf(name) === wanted) ?? [];
  const isOpen =
    sheet === undefined && opened.column === column && !opened.table.columns.some(({ name }) => sexOf(name));
  return isOpen && own.length === 1 ? openSeries(path, undefined, { sheet: own[0] }) : opened;
}

export async function readPlain(given: RatesRequest): Promise<Rates> {
  const { path, content } = given;
  const { table, column } = await openRates(given);
  const rows: Row[] = [];
  await table.forEachRow((row) => {
    if (rows.push(keepRow(row)) > MOST_ROWS)
      throw new InputError(`${table.path}: has too many rows for a table by age.`);
  });
  const ages = ageColumn(table);
  const groups =
    findColumn(table, GROUP_KEYS) ?? table.columns.find(({ index }) => rows.every((row) => sexOf(row.text(index))));
  const source = chooseSource({ ...given, column }, table, rows, ages, groups);
  if (content === "q") requireProbabilities(table, source.column);
  const group = rows.filter((row) => !groups || source.group === undefined || row.text(groups.index) === source.group);
  requireSaved(table.path, group, [ages, source.column]);

  const cells = group.map((row) => {
    const age = writtenAt(row, ages.index);
    // The last age is often written as 110+.
    const value = /^\d+\+$/.test(age.text) ? Number.parseInt(age.text, 10) : age.value;
    return {
      place: `row ${row.line}`,
      age: { ...age, value },
      duration: null,
      rate: writtenAt(row, source.column.index),
    };
  });
  const rated = cells.filter(({ rate }) => !isMissing(rate.text)).map(({ age }) => age.value);
  const [youngest, oldest] = [Math.min(...rated), Math.max(...rated)];
  const kept = cells.filter(({ age }) => !(age.value < youngest || age.value > oldest));
  if (kept.length < cells.length)
    table.notes.add(
      `The rates run from age ${youngest} to ${oldest}, so ${counted(cells.length - kept.length, "row")} with none went unused.`,
    );
  if (table.columns.length > 2) {
    table.notes.add(
      `The rates come from ${columnLabel(table, source.column)}${source.group === undefined ? "" : `, in the rows of ${quoted(source.group)}`}.`,
    );
    noteUnread(table, [ages, groups, source.column]);
  }
  for (const note of table.notes) given.notes.add(note);
  return { name: basename(path), heading: source.name, cells: kept };
}
