// The readers' notes on a set, which would otherwise repeat for each of its many series.
import { isDoubt } from "../../input/remarks.js";
import { counted } from "../../text/wording.js";
import type { SetSeries } from "./tables.js";

/** By file. A plain note that several tables share stands once, under the first of them and the count of the others. */
export function notesOn(series: readonly SetSeries[]): Map<string, string[]> {
  const tables = [...new Set(series.map(({ table }) => table))];
  const notes = new Map<string, string[]>();
  for (const table of tables) {
    for (const note of table.notes) {
      const sharing = isDoubt(note) ? [table] : tables.filter((other) => other.notes.has(note));
      if (sharing[0] !== table) continue;
      const label =
        sharing.length === 1 ? table.path : `${table.path} and ${counted(sharing.length - 1, "other table")}`;
      notes.set(label, [...(notes.get(label) ?? []), note]);
    }
  }
  return notes;
}
