/** A count with thousands separators. */
export function grouped(count: number): string {
  return count.toLocaleString("en-US");
}

/** A count and its noun, such as "1 row" or "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A value from a file, in quotes, on one line and short enough for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** The first `most` items, and how many more there are. */
export function listed(items: readonly string[], most = 10): string {
  const more = items.length > most ? ` and ${grouped(items.length - most)} more` : "";
  return items.slice(0, most).join(", ") + more;
}
