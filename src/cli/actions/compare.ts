import { type CompareChoices, compareRoute } from "../../library/routes/compare.js";
import { formatComparisonAnswers, formatComparisonDetails } from "../../pipeline/report/comparison/text.js";
import { callerOf, print } from "../context.js";
import type { SpecFlags } from "../flags.js";

export async function compareAction(source: string, flags: SpecFlags & CompareChoices): Promise<void> {
  const comparison = await compareRoute(source, flags, callerOf(flags));
  print(flags, comparison, formatComparisonDetails, formatComparisonAnswers(comparison));
}
