import { basename } from "node:path";
import { InputError } from "../../input/error.js";
import { choose, findColumn, holdsNumbers } from "../../io/table/columns.js";
import { openRows } from "../../io/table/formats.js";
import { readBytes, withInputFile } from "../../io/table/input-file.js";
import { ROW_LABEL_KEYS } from "../../io/table/names.js";
import { type Column, openTable, type Table } from "../../io/table/table.js";
import { quoted } from "../../text/wording.js";
import { assembleTable, type LifeTable, OLDEST_AGE, type RateCell } from "./rates.js";
import { readSoaExport, writtenAt } from "./soa-export.js";
import { readXtbml } from "./xtbml.js";

const AGE_KEYS = [/^(attained)?ages?x?$/, /^(x|alter|edad)$/];
const RATE_KEY = /^(1?qx?|(death|mortality)(rate|probability)|probabilityofdeath)$/;
const FORCE_KEY = /^(1?mx|mux?|μx?|centraldeathrate|forceofmortality)$/;

async function isXml(path: string): Promise<boolean> {
  const head = await withInputFile(path, (file) => readBytes(file, 0, 200));
  // Byte-order marks and the zeros of UTF-16 are the bytes outside printable ASCII.
  return /^[^!-~]*</.test(head.toString("latin1"));
}

function rateColumn(table: Table, age: Column, wanted: string | undefined): Column {
  const isRowLabel = ({ index, key }: Column): boolean => index < age.index && ROW_LABEL_KEYS[0].test(key);
  const others = table.columns.filter((column) => column !== age && !isRowLabel(column) && holdsNumbers(table, column));
  if (others.length === 0) throw new InputError(`${table.path}: needs a column of ages and a column of q.`);
  const named = others.filter(({ key }) => RATE_KEY.test(key));
  return choose(table.path, wanted === undefined && named.length > 0 ? named : others, wanted, "mortality.column");
}

async function readPlain(path: string, column: string | undefined): Promise<LifeTable> {
  const table = await openTable(path);
  const ages = findColumn(table, AGE_KEYS) ?? table.columns[0];
  const rates = rateColumn(table, ages, column);
  if (FORCE_KEY.test(rates.key)) {
    throw new InputError(
      `${path}: column ${quoted(rates.name)} holds death rates, m, but must hold probabilities. Give q = 1 − exp(−m).`,
    );
  }
  const cells: RateCell[] = [];
  await table.forEachRow((row) => {
    const age = writtenAt(row, ages.index);
    // The last age is often written as 110+.
    const value = /^\d+\+$/.test(age.text) ? Number.parseInt(age.text, 10) : age.value;
    cells.push({ place: `row ${row.line}`, age: { ...age, value }, duration: null, rate: writtenAt(row, rates.index) });
    // With more rows than ages, one of them is already at fault.
    return cells.length <= OLDEST_AGE + 1;
  });
  return assembleTable(path, basename(path), cells);
}

/** Reads XTbML, the SOA's CSV export, or a table of age and q, in which `column` picks one of several columns. */
export async function readLifeTable(path: string, column?: string): Promise<LifeTable> {
  const table = (await isXml(path)) ? await readXtbml(path) : await readSoaExport(path, await openRows(path));
  if (table && column !== undefined) {
    throw new InputError(`${path}: is one of the SOA's tables, with no columns to choose. Leave out mortality.column.`);
  }
  return table ?? readPlain(path, column);
}
