import { InputError } from "../../../input/error.js";
import { doubt, isDoubt } from "../../../input/remarks.js";
import { listed, quoted } from "../../../text/wording.js";
import { isUsualName, keyOf } from "../names.js";
import {
  cellTexts,
  filledLength,
  hasNumber,
  type RowSource,
  type RowVisitor,
  type SheetChoice,
  UNSAVED,
} from "../row.js";
import { type Archive, withArchive } from "./archive.js";
import { hasPlaceholders, scanSheet } from "./sheet.js";
import { readWorkbook, type Sheet, type Workbook } from "./workbook.js";

const ROWS_TO_COMPARE = 60;
/** So many numbers in those rows make a table, as opposed to a cover. Under a usual header, fewer do. */
const TABLE_NUMBERS = { bare: 100, headed: 10 };

function namesOf(sheets: readonly Sheet[]): string {
  return listed(
    sheets.map(({ name, isHidden }) => `${quoted(name)}${isHidden ? " (hidden)" : ""}`),
    25,
  );
}

function namedSheet(path: string, { sheets }: Workbook, wanted: string, option = "the sheet"): Sheet {
  const found =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => keyOf(name) !== "" && keyOf(name) === keyOf(wanted)) ??
    sheets[Number(wanted) - 1];
  if (found) return found;
  throw new InputError(`${path}: ${option} is ${quoted(wanted)}, but must be one of ${namesOf(sheets)}.`);
}

/** The visible sheets that hold a table. A cover or a list of settings has only a few numbers. */
async function sheetsWithTables(archive: Archive, book: Workbook): Promise<Sheet[]> {
  const visible = book.sheets.filter(({ isHidden }) => !isHidden);
  if (visible.length < 2) return visible;
  const found: { numbers: number; isHeaded: boolean }[] = [];
  for (const sheet of visible) {
    let [numbers, rows, isHeaded] = [0, 0, false];
    await scanSheet(archive, book, sheet, new Set(), (row) => {
      const texts = cellTexts(row);
      numbers += texts.filter((text, at) => text === UNSAVED || !Number.isNaN(row.numbers[at])).length;
      isHeaded ||= !hasNumber(row) && filledLength(row) > 1 && texts.some(isUsualName);
      return ++rows < ROWS_TO_COMPARE;
    });
    found.push({ numbers, isHeaded });
  }
  const enough = Math.max(...found.map(({ numbers }) => numbers)) / 4;
  return visible.filter(
    (_, at) => found[at].numbers >= Math.min(enough, TABLE_NUMBERS[found[at].isHeaded ? "headed" : "bare"]),
  );
}

async function firstSheet(
  path: string,
  archive: Archive,
  book: Workbook,
  notes: Set<string>,
  option?: string,
): Promise<Sheet> {
  const [chosen, rival] = await sheetsWithTables(archive, book);
  if (!chosen) throw new InputError(`${path}: this workbook has no visible sheet.`);
  const others = book.sheets.filter((sheet) => sheet !== chosen);
  const note = `Read the sheet ${quoted(chosen.name)}, the first with a table, and not ${namesOf(others)}.`;
  if (others.length > 0) notes.add(rival ? doubt(option ? `${note} ${option} picks a sheet.` : note) : note);
  return chosen;
}

/** The rows of one sheet of an xlsx workbook. A formula gives the value that was saved with it. */
export function openXlsx(path: string, { sheet: wanted, sheetOption }: SheetChoice): Promise<RowSource> {
  return withArchive(path, async (opened) => {
    const notes = new Set<string>();
    const book = await readWorkbook(path, opened);
    const chosen =
      wanted === undefined
        ? await firstSheet(path, opened, book, notes, sheetOption)
        : namedSheet(path, book, wanted, sheetOption);
    const sheet = { ...chosen, isZeroUnsaved: await hasPlaceholders(opened, book, chosen) };
    const scan = (visit: RowVisitor): Promise<void> =>
      withArchive(path, (archive) => scanSheet(archive, book, sheet, notes, visit));
    const sheets = {
      chosen: chosen.name,
      all: book.sheets.map(({ name }) => name),
      isOneOfSeveral: [...notes].some(isDoubt),
    };
    return { format: "xlsx", names: null, metadata: new Map(), sheets, dayOffset: book.dayOffset, notes, scan };
  });
}
