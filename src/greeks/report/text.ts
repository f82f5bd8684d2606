import { formatTable } from "../../text/format.js";
import { estimateRows, type GreeksResults, subjectOf } from "./results.js";

export function formatGreeks(results: GreeksResults): string {
  const rows = estimateRows(results.estimates).map(({ label, method, value, standardError, meaning }) => [
    label,
    method,
    value,
    `(${standardError})`,
    meaning,
  ]);
  const table = formatTable([["", "Method", "Estimate", "(std. error)", ""], ...rows], [0, 1, 3, 4]);
  return `${results.name}: ${subjectOf(results).replace(". ", ".\n")}\n\n${table}\n\nReport: ${results.files.report}`;
}
