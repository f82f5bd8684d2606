import { formatCount, formatPercent } from "../../text/format.js";
import type { ScenarioFile } from "./read.js";

export function describeScenarios({ count, months, values, meanLogReturn, sdLogReturn }: ScenarioFile): string {
  const [mean, volatility] = [12 * meanLogReturn, Math.sqrt(12) * sdLogReturn].map((share) => formatPercent(share, 2));
  return `${formatCount(count)} scenarios of ${months} months, read as ${values}: mean log return ${mean} and volatility ${volatility} a year.`;
}
