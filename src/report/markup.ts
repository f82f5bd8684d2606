/** Markup that is safe to put in a page as it is. Make it with `html`, unless its text is already escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

/** What a page can hold. A string is always text, and null, undefined and false leave nothing. */
export type Content = Html | string | number | null | undefined | false | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content == null || content === false) return "";
  if (typeof content === "object") return content.map(markupOf).join("");
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes every value in it, for an element's text or a quoted attribute. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Html {
  return new Html(parts.map((part, index) => part + markupOf(values[index])).join(""));
}
