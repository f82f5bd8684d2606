// The methods that only the paper's contracts offer, and why a book does not.
import type { ModelOutline } from "../model.js";

export function bookOutline(settings: ModelOutline["settings"]): ModelOutline {
  return {
    settings,
    exact: { obstacle: "a grid holds one moneyness, and a book has the funds and bases of every policy" },
    formula: { obstacle: "a book is no single put, so it has no such formula. Try the proxy delta" },
    pooled: { obstacle: "it reweights paths by one moneyness, and a book has the funds and bases of every policy" },
  };
}
