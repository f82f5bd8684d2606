// From a book's keys to its policies, each with its funds, its end and its rates of death.

import { InputError } from "../../input/error.js";
import { suggest } from "../../input/fields.js";
import { doubt } from "../../input/remarks.js";
import { monthText } from "../../io/table/dates.js";
import { openTable, type Table } from "../../io/table/table.js";
import { MAX_MONTHS } from "../../kernels/inner.js";
import { deathProbabilities, type Mortality } from "../../mortality/life-table.js";
import { loadMortality } from "../../mortality/schema.js";
import type { Sex } from "../../mortality/sex.js";
import { FundList } from "../policy-file/funds.js";
import { type PolicyFile, type ReadPolicy, readPolicies } from "../policy-file/read.js";
import { tableOfRecords } from "../policy-file/records.js";
import { type Basis, CONVENTIONS, type Conventions, type Fund } from "./basis.js";
import { maturitiesOf, monthsOld, survivalOf } from "./life.js";
import type { Policy, PolicyRow } from "./policy.js";
import type { BookSettings } from "./schema.js";
import { syntheticTable } from "./synthetic.js";

export interface Book extends Omit<PolicyFile, "rows"> {
  /** What messages call it: its file, or its key. */
  readonly source: string;
  readonly basis: Basis;
  /** Every row. One that has matured has an `end` of 0. */
  readonly rows: readonly PolicyRow[];
}

/** A lifetime benefit is cut at the longest term only if its holder is this unlikely to live so long. */
const NEGLIGIBLE_SURVIVAL = 1e-9;
const NO_RATES = new Float64Array(0);

function fundsOf({ funds }: BookSettings, indices: readonly string[]): Fund[] {
  if (!funds) return indices.map((name) => ({ name, weights: indices.map((other) => Number(other === name)), fee: 0 }));
  return Object.entries(funds).map(([name, fund]) => {
    const unknown = Object.keys(fund.indices).find((index) => !indices.includes(index));
    if (unknown !== undefined)
      throw new InputError(
        `the fund ${name} holds the index ${unknown}, which the market does not have. ${suggest(unknown, indices)}`,
      );
    const weights = indices.map((index) => (Object.hasOwn(fund.indices, index) ? fund.indices[index] : 0));
    const sum = weights.reduce((total, weight) => total + weight);
    return { name, weights: weights.map((weight) => weight / sum), fee: fund.fee };
  });
}

function tableOf(
  { file, sheet, policies, synthetic = 0, syntheticSeed = 1 }: BookSettings,
  funds: readonly Fund[],
  sheetOption = "book.sheet",
): Promise<Table> | Table {
  if (file !== undefined) return openTable(file, { sheet, sheetOption });
  if (!policies)
    return syntheticTable(
      synthetic,
      syntheticSeed,
      funds.map(({ name }) => name),
    );
  const records = policies.map((record, row) => ("recordID" in record ? record : { id: row + 1, ...record }));
  return tableOfRecords(
    "book.policies",
    [...new Set(records.flatMap(Object.keys))],
    records.length,
    () => (row) => records[row],
  );
}

function closingAge({ table }: Mortality, age: number, product: string): number {
  const closing = table.ultimate.indexOf(1, Math.min(age, table.ultimate.length - 1));
  if (closing >= 0) return Math.max(age, closing);
  throw new InputError(
    `a ${product} pays for life, but the life table ${JSON.stringify(table.name)} never closes: it ends at age ${table.ultimate.length - 1} with a q of ${table.ultimate.at(-1)}. Add an age whose q is 1.`,
  );
}

/** Gives each policy its end and its rates of death. A large book has few distinct lives, so they share their rates. */
function lifeResolver(
  bases: Readonly<Record<Policy["sex"], Mortality>>,
  conventions: Conventions,
  after: number,
): (row: PolicyRow<ReadPolicy>) => Policy {
  const known = new Map<string, Float64Array>();
  return ({ policy, product }) => {
    const mortality = bases[policy.sex];
    const old = monthsOld(policy, conventions);
    const age = Math.floor(old / 12);
    let end = maturitiesOf(policy, conventions).at(-1) ?? 0;
    if (policy.maturity !== null && end <= after) return { end, deathRates: NO_RATES, ...policy };

    const isForLife = policy.maturity === null || policy.living?.benefit === "income";
    const years = isForLife ? closingAge(mortality, age, product) - age + 1 : Math.ceil(((old % 12) + end) / 12);
    const life = [age, years, Math.floor(policy.monthsInForce / 12)] as const;
    const key = `${policy.sex} ${life}`;
    const deathRates = known.get(key) ?? deathProbabilities(mortality, ...life, Math.floor(policy.valuationMonth / 12));
    known.set(key, deathRates);
    if (policy.maturity === null) {
      const untilClosed =
        conventions.ages === "days" ? Math.ceil(12 * (age + years) - old) : 12 * (age + years - 1) - old + 1;
      end = Math.min(Math.max(1, untilClosed), conventions.lastMonth ?? Number.POSITIVE_INFINITY);
      if (
        end > MAX_MONTHS &&
        survivalOf({ ...policy, deathRates }, conventions, 0, MAX_MONTHS)[MAX_MONTHS] < NEGLIGIBLE_SURVIVAL
      )
        end = MAX_MONTHS;
    }
    if (end <= MAX_MONTHS) return { end, deathRates, ...policy };
    throw new InputError(
      `the policy must end within ${MAX_MONTHS / 12} years${policy.living?.benefit === "accumulation" ? ", with its renewal" : ""}.`,
    );
  };
}

/** `indices` are the market's. A policy that ends within `after` months is not looked up in the life tables. */
export async function loadBook(
  settings: BookSettings,
  indices: readonly string[],
  {
    after = 0,
    dateOption,
    sheetOption,
  }: { readonly after?: number; readonly dateOption?: string; readonly sheetOption?: string } = {},
): Promise<Book> {
  const funds = new FundList(fundsOf(settings, indices), settings.funds !== undefined);
  const misfits: [sex: Sex, sign: string][] = [];
  const basisOf = (sex: Sex): Promise<Mortality> =>
    loadMortality(settings[`${sex}Mortality`] ?? settings.mortality, sex, (sign) => misfits.push([sex, sign]));
  const bases = { female: await basisOf("female"), male: await basisOf("male") };
  const table = await tableOf(settings, funds.named, sheetOption);
  const file = await readPolicies(table, funds, {
    dateOrder: settings.dateOrder,
    dateOption,
    isTyped: settings.policies !== undefined,
  });
  const doubts = misfits
    .filter(([sex]) => file.rows.some(({ policy }) => policy.sex === sex))
    .map(([sex, sign]) => doubt(`Its ${sex}s follow ${sign}. Give them their own ${sex}Mortality.`));
  const conventions = CONVENTIONS[settings.conventions];
  const resolve = lifeResolver(bases, conventions, after);
  const rows = file.rows.map((row) => {
    try {
      return { ...row, policy: resolve(row) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${table.path}: row ${row.line}: ${error.message}`) : error;
    }
  });
  return {
    ...file,
    notes: [...file.notes, ...doubts],
    source: table.path,
    basis: { funds: funds.all, lapse: settings.lapse ?? null, conventions },
    rows,
  };
}

/** The rows that have not matured, of which there must be one. */
export function rowsInForce({ rows, source, valuationMonth }: Book): PolicyRow[] {
  const inForce = rows.filter(({ policy }) => policy.end > 0);
  if (inForce.some(({ policy }) => policy.count > 0)) return inForce;
  const cause = inForce.length > 0 ? "every count is 0" : "all have matured. Check the dates";
  throw new InputError(`${source}: no policy is in force in ${monthText(valuationMonth)}, as ${cause}.`);
}
