import { formatCount, formatTable } from "../../text/format.js";
import type { LongevityResults } from "./results.js";
import {
  hedgeSentence,
  holdingsTable,
  imseTable,
  measuresTable,
  methodSentence,
  quantilesTable,
  valueTitle,
} from "./tables.js";

export function formatLongevity(results: LongevityResults): string {
  const { name, model, effectiveSampleSize, leastEffectiveSampleSize, repeats, files } = results;
  const [measures, quantiles] = [measuresTable(results), quantilesTable(results)];
  const quantileRows = quantiles.slice(1).map(([level, ...cells]) => [`quantile ${level}`, ...cells]);
  return [
    `${name}: ${valueTitle(results).toLowerCase()}\n${methodSentence(results)}\nMortality: ${model}.`,
    formatTable(holdingsTable(results), [0, 1]),
    formatTable([...measures, [], ...quantileRows]),
    hedgeSentence(results),
    effectiveSampleSize !== null &&
      `Effective sample size: ${formatCount(effectiveSampleSize)} paths a scenario on average, and ${formatCount(leastEffectiveSampleSize)} at the least.`,
    results.results &&
      `IMSE by budget, over ${formatCount(repeats)} repeats, ± its standard error\n${formatTable(imseTable(results.results))}`,
    formatTable(Object.entries(files), [0, 1]),
  ]
    .filter(Boolean)
    .join("\n\n");
}
