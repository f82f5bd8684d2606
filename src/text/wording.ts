import { formatCount } from "./format.js";

/** A count and its noun, such as "1 row" or "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A value as it would be typed, on one line and short enough for a message. */
export function quoted(value: unknown): string {
  const cut = (text: string): string => (text.length > 60 ? `${text.slice(0, 57)}…` : text);
  if (typeof value === "string") return JSON.stringify(cut(value));
  return cut(typeof value === "number" ? String(value) : (JSON.stringify(value) ?? "missing"));
}

/** The first `most` items, and how many more there are. */
export function listed(items: readonly string[], most = 10): string {
  const more = items.length > most ? ` and ${formatCount(items.length - most)} more` : "";
  return items.slice(0, most).join(", ") + more;
}

/** The text on lines of at most `width` characters, unless a word is longer. */
export function wrapped(text: string, width: number): string {
  return text.replaceAll(new RegExp(`(.{1,${width}}|\\S+)(?: |$)`, "g"), "$1\n").trimEnd();
}

/** The flag for an option, such as "--date-order" for dateOrder. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
