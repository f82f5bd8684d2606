import { InputError } from "../../../input/error.js";
import { formatCount } from "../../../text/format.js";
import { withInputFile } from "../input-file.js";
import { LIMITS } from "../limits.js";
import { NumberReader } from "../numbers.js";
import type { RowSource, RowVisitor } from "../row.js";
import { decodeFile } from "./decode.js";
import { type Dialect, detectDialect, SEPARATOR_HINT } from "./dialect.js";
import { Splitter } from "./splitter.js";

const HEAD_CHARACTERS = 100_000;

/** The length of the whole lines in text. A CR at the very end may be half of a CRLF, so it waits. */
function wholeLines(text: string): number {
  return text.lastIndexOf("\n") + 1 || text.lastIndexOf("\r", text.length - 2) + 1 - Number(text === "\r");
}

function readHead(path: string): Promise<string> {
  return withInputFile(path, async (file, size) => {
    let head = "";
    for await (const piece of decodeFile(path, file, size)) {
      head += piece;
      if (head.length > HEAD_CHARACTERS && wholeLines(head) > HEAD_CHARACTERS) return head.slice(0, wholeLines(head));
      if (head.length > LIMITS.lineCharacters) return head.slice(0, wholeLines(head));
    }
    return head;
  });
}

function scan(path: string, dialect: Dialect, notes: Set<string>, visit: RowVisitor): Promise<void> {
  const splitter = new Splitter(dialect.separator, new NumberReader(dialect.mark, notes));
  let isQuoteOpen = false;
  const refuse = (): never => {
    const place = `${path}: row ${splitter.line + 1}`;
    throw new InputError(
      isQuoteOpen
        ? `${place}, column ${splitter.length} opens a quote that is never closed.`
        : `${place} is longer than the limit of ${formatCount(LIMITS.lineCharacters)} characters. Is this a table?`,
    );
  };
  /** Visits the rows that end before `end`, and returns the text left over, or null to stop. */
  const visitRows = (text: string, end: number): string | null => {
    const lines = end === text.length ? text : text.slice(0, end);
    let at = 0;
    isQuoteOpen = false;
    while (at < end) {
      const next = splitter.split(lines, at);
      isQuoteOpen = next < 0;
      if (isQuoteOpen) break;
      const isHint = splitter.line === 1 && SEPARATOR_HINT.test(lines);
      if (!isHint && visit(splitter) === false) return null;
      at = next;
    }
    return text.slice(at);
  };
  return withInputFile(path, async (file, size) => {
    let rest: string | null = "";
    for await (const piece of decodeFile(path, file, size, notes)) {
      const text: string = rest + piece;
      rest = visitRows(text, wholeLines(text));
      if (rest === null) return;
      if (rest.length > LIMITS.lineCharacters) refuse();
    }
    // Old Windows programs end a file with Ctrl-Z.
    const last = `${rest.endsWith("\x1a") ? rest.slice(0, -1) : rest}\n`;
    if (visitRows(last, last.length)) refuse();
  });
}

/** The rows of a CSV, TSV or space-separated file. */
export async function openText(path: string): Promise<RowSource> {
  const head = await readHead(path);
  const dialect = detectDialect(head);
  const notes = new Set<string>();
  if (dialect.separator === ";" && dialect.mark === null && /;-?\d+\.\d{3}\b/.test(head)) {
    notes.add("A point in a number such as 1.234 was read as a decimal point, not as a thousands separator.");
  }
  return {
    format: "text",
    separator: dialect.separator,
    names: null,
    metadata: new Map(),
    notes,
    scan: (visit) => scan(path, dialect, notes, visit),
  };
}
