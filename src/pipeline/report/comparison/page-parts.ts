import type { Content } from "../../../report/markup.js";

/** What goes before a comparison's basis, and what goes after it. */
export interface PageParts {
  readonly answer: Content;
  readonly details: Content;
}
