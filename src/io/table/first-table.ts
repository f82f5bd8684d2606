import { doubt } from "../../input/remarks.js";
import { quoted } from "../../text/wording.js";
import { LIMITS } from "./limits.js";
import { cellTexts, filledLength, hasNumber, isNumberAt, type RowSource } from "./row.js";

/** The rows above a second table, which an empty row, a title and a header of the same width announce. */
export async function firstTableOf(source: RowSource): Promise<RowSource> {
  if (source.names) return source;
  let [dataRows, width, lastData] = [0, 0, 0];
  let title: { line: number; text: string } | undefined;
  let isFound = false;
  await source.scan((row) => {
    const length = filledLength(row);
    if (length > 1 && hasNumber(row) && isNumberAt(row, length - 1)) {
      [dataRows, width, lastData, title] = [length === width ? dataRows + 1 : 1, length, row.line, undefined];
    } else if (length > 0 && dataRows > 2) {
      isFound = title !== undefined && length === width && !hasNumber(row);
      if (length < width && row.line > lastData + 1)
        title ??= { line: row.line, text: cellTexts(row).join(" ").trim() };
    }
    return !isFound && row.line < LIMITS.times;
  });
  if (!isFound || !title) return source;
  const { line, text } = title;
  source.notes.add(doubt(`Read only the first table. Another starts in row ${line}, ${quoted(text)}.`));
  return { ...source, scan: (visit) => source.scan((row) => row.line < line && visit(row)) };
}
