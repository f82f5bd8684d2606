import { InputError } from "../../input/error.js";
import { doubt } from "../../input/remarks.js";
import {
  cellError,
  choose,
  columnLabel,
  detached,
  findColumn,
  holdsNumbers,
  idAt,
  noteUnread,
  numberAt,
} from "../../io/table/columns.js";
import { LIMITS } from "../../io/table/limits.js";
import { ID_KEYS, ROW_LABEL_KEYS } from "../../io/table/names.js";
import type { SheetChoice } from "../../io/table/row.js";
import { type Column, openTable, type Table } from "../../io/table/table.js";
import { requireEqualWeights, WEIGHT_KEY, weightColumns } from "../../io/table/weights.js";
import { formatCount } from "../../text/format.js";
import { counted, listed, quoted } from "../../text/wording.js";

/** Losses from the user's own model, in the file's order. */
export interface LossFile {
  readonly ids: string[];
  readonly losses: Float64Array;
  /** Each thing that the reader decided, as a sentence. */
  readonly notes: string[];
}

const GAIN =
  /profit|gain|surplus|earning|income(?! ?(rider|benefit|guarantee))|gewinn|\b(pv)?(pnl|p ?[&/n+] ?l|pl|p and l)\b/;
const LOSS = /loss|cost|claim|liabilit|reserve|defici|shortfall|verlust|perte|^l$/;

export interface LossFileOptions extends SheetChoice {
  readonly column?: string;
  /** What the numbers are, and so the name of their column. By default, "loss". */
  readonly noun?: keyof typeof PLURALS;
}

const PLURALS = { loss: "losses", prediction: "predictions" };

function findIds(table: Table, noun: string): Column {
  const { columns, hasNames, path } = table;
  const found = findColumn(table, [...ID_KEYS, ...ROW_LABEL_KEYS]);
  if (found) return found;
  if (columns.length > 1 && (!hasNames || (columns.length === 2 && columns[1].key === noun))) return columns[0];
  const names = hasNames ? `Its columns are ${listed(columns.map(({ name }) => quoted(name)))}` : "It has one column";
  throw new InputError(`${path}: needs a column of scenario ids named "id" or "scenario". ${names}.`);
}

function findLosses(table: Table, ids: Column, wanted: string | undefined, noun: keyof typeof PLURALS): Column {
  const others = table.columns.filter((column) => column !== ids);
  const named = others.filter(({ key }) => key === noun || key === PLURALS[noun]);
  if (wanted !== undefined && others.length > 0) return choose(table.path, others, wanted, `the ${noun} column`);
  const isId = ({ key }: Column): boolean =>
    table.hasNames && [...ID_KEYS, ...ROW_LABEL_KEYS, WEIGHT_KEY].some((id) => id.test(key));
  const candidates = named.length > 0 ? named : others.filter((column) => !isId(column) && holdsNumbers(table, column));
  if (candidates.length === 1) return candidates[0];
  const labels = listed(candidates.map((column) => columnLabel(table, column)));
  const found =
    candidates.length === 0
      ? "has no column of numbers beside the ids"
      : `could have its ${PLURALS[noun]} in ${labels}`;
  throw new InputError(`${table.path}: ${found}. Name one column "${noun}".`);
}

/** Whether a column is a loss or a gain decides which tail is measured, so its name is held to account. */
function questionName(table: Table, column: Column): void {
  const words = column.name
    .replace(/([a-z])([A-Z][a-z])/g, "$1 $2")
    .toLowerCase()
    .replaceAll("_", " ");
  const label = columnLabel(table, column);
  const isNegated = /\b(neg|negative|minus)\b|^-/.test(words);
  // As in "Loss (gain)" and "loss net of fee income".
  const isLossFirst = /^loss/.test(column.key) && !words.startsWith("-");
  const isNegatedLoss = /^(-|(neg|negative|minus)\b)\W*loss/.test(words);
  if (isNegatedLoss || (GAIN.test(words) && !isNegated && !isLossFirst)) {
    throw new InputError(
      `${table.path}: ${label} is named as a gain, but must hold losses, of which the largest are the worst. ` +
        'Change its sign if it is one, and name it "loss".',
    );
  }
  if (isLossFirst && GAIN.test(words)) table.notes.add(doubt(`The positive numbers in ${label} count as losses.`));
  if (column.name !== "" && !LOSS.test(column.key))
    table.notes.add(
      doubt(`The largest numbers in ${label} count as the worst losses, though its name does not say so.`),
    );
}

/** Reads a table with a scenario id and a loss in each row. Other columns are listed, and weights refused. */
export async function readLossFile(file: string, options: LossFileOptions = {}): Promise<LossFile> {
  const { column, noun = "loss" } = options;
  const table = await openTable(file, options);
  const { path } = table;
  const idColumn = findIds(table, noun);
  const lossColumn = findLosses(table, idColumn, column, noun);
  if (noun === "loss") questionName(table, lossColumn);
  await requireEqualWeights(
    table,
    weightColumns(table).filter((each) => each !== lossColumn),
  );
  noteUnread(table, [idColumn, lossColumn]);
  const lines = new Map<string, number>();
  const repeats = new Map<string, number[]>();
  const losses: number[] = [];
  await table.forEachRow((row) => {
    if (losses.length === LIMITS.scenarios) {
      throw new InputError(`${path}: row ${row.line} passes the limit of ${formatCount(LIMITS.scenarios)} scenarios.`);
    }
    const id = detached(idAt(table, row, idColumn));
    const first = lines.get(id);
    if (first === undefined) lines.set(id, row.line);
    else if (!repeats.get(id)?.push(row.line)) repeats.set(id, [first, row.line]);
    const loss = numberAt(table, row, lossColumn);
    if (Math.abs(loss) > LIMITS.size) throw cellError(table, row, lossColumn, `that is too large for a ${noun}.`);
    losses.push(loss);
  });
  if (repeats.size > 0) {
    const places = [...repeats].map(([id, rows]) => `${quoted(id)} (rows ${listed(rows.map(String), 3)})`);
    throw new InputError(
      `${path}: ${columnLabel(table, idColumn)} repeats ${counted(repeats.size, "id")}: ${listed(places)}. Give each scenario one row.`,
    );
  }
  if (losses.length >= 10 && losses.every((loss) => loss === losses[0]))
    table.notes.add(doubt(`Every ${noun} is ${losses[0]}.`));
  const source = `Ids come from ${columnLabel(table, idColumn)} and ${PLURALS[noun]} from ${columnLabel(table, lossColumn)}.`;
  return { ids: [...lines.keys()], losses: Float64Array.from(losses), notes: [...table.notes, source] };
}
