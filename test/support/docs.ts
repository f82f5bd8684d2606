// The README and the pages of the manual.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, ROOT } from "./cli.js";

export const MANUAL = filesUnder(join(ROOT, "docs")).flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : []));
export const PAGES = ["README.md", ...MANUAL];

export function readPage(page: string): string {
  return readFileSync(join(ROOT, page), "utf8");
}

export function withoutBlocks(text: string): string {
  return text.replace(/^```.*?^```/gms, "");
}

/** What stands between single backticks. */
export function codeSpans(text: string): string[] {
  return Array.from(withoutBlocks(text).matchAll(/`([^`]+)`/g), ([, span]) => span);
}
