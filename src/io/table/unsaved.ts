import { InputError } from "../../input/error.js";
import { cellTexts, type Row, UNSAVED } from "./row.js";

export function unsavedError(place: string): InputError {
  return new InputError(
    `${place} holds a formula with no saved value. Open the workbook in a spreadsheet, recalculate it and save it.`,
  );
}

/** Refuses rows that hold a formula with no value, in one of the `columns` or else in any. */
export function requireSaved(path: string, rows: readonly Row[], columns?: readonly { index: number }[]): void {
  for (const row of rows) {
    const at = columns
      ? (columns.find(({ index }) => row.text(index) === UNSAVED)?.index ?? -1)
      : cellTexts(row).indexOf(UNSAVED);
    if (at >= 0) throw unsavedError(`${path}: row ${row.line}, column ${at + 1}`);
  }
}
