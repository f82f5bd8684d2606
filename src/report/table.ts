import { type Content, type Html, html } from "./markup.js";

export interface Column<Row> {
  readonly header: string;
  readonly cell: (row: Row) => Content;
  /** Words are aligned left, and figures right. */
  readonly text?: boolean;
}

function isBlank(content: Content): boolean {
  return content == null || content === false || content === "" || content === "-";
}

/** A key such as stageOne.innerPaths may break after its dots. */
function breakable(header: string): Content {
  return header.split(/(?<=\w\w\.)(?=[a-z])/).map((part, at) => [at > 0 && html`<wbr>`, part]);
}

/** A table without the columns that are blank or a dash in every row. It scrolls sideways on a narrow screen. */
export function table<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  isMarked: (row: Row) => boolean = () => false,
): Html {
  const shown = columns.filter(({ cell }) => !rows.every((row) => isBlank(cell(row))));
  const headers = shown.map(
    ({ header, text }) => html`<th scope="col"${text && html` class="text"`}>${breakable(header)}</th>`,
  );
  const lines = rows.map((row) => {
    const cells = shown.map(({ cell, text }) => html`<td${text && html` class="text"`}>${cell(row)}</td>`);
    return html`<tr${isMarked(row) && html` class="marked"`}>${cells}</tr>\n`;
  });
  return html`<div class="scroll"><table><thead><tr>${headers}</tr></thead><tbody>${lines}</tbody></table></div>\n`;
}

/** A user's name for something, in a cell. It stays on one line unless it is long, and then breaks anywhere. */
export function nameCell(...name: readonly Content[]): Html {
  return html`<span class="name">${name}</span>`;
}

/** A figure with spaces in it, such as "1 min 5 s", that must stay on one line. */
export function unbroken(text: string): string {
  return text.replaceAll(" ", "\u00a0");
}

/** Text that must not be missed, such as a failed check. */
export function alarm(text: string): Html {
  return html`<span class="alarm">${text}</span>`;
}
