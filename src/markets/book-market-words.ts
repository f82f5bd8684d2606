// A book's market in words, and doubts about it.
import { formatPercent, formatShare } from "../text/format.js";
import type { BookMarket, BookMarketSettings } from "./book-market.js";
import { curveFileOf } from "./curve.js";
import { convexity } from "./hull-white.js";
import type { IndicesSettings } from "./indices/schema.js";
import { marketUnitWarnings, marketWords } from "./units.js";

const SHOWN_YEARS = [1, 10, 30];

function indexWords({ indices, switchProbability }: IndicesSettings): string {
  const shares = (value: number | readonly number[]): string => [value].flat().map(formatShare).join(" and ");
  const each = Object.entries(indices).map(
    ([name, { annualMean, annualVolatility }]) =>
      `${name}, ${shares(annualVolatility)}${annualMean === undefined ? "" : ` (mean log return ${shares(annualMean)})`}`,
  );
  const regimes = switchProbability
    ? ` Pairs are for the calm and the volatile regime, which end with chances of ${shares(switchProbability)} a month.`
    : "";
  return `Lognormal indices, with these volatilities a year: ${each.join("; ")}.${regimes}`;
}

/** With `hasYields`, the market's curve is the first of the user's scenarios. */
export function curveWords(settings: BookMarketSettings, { curve }: BookMarket, hasYields: boolean): string {
  const file = hasYields
    ? "the scenarios' yields"
    : settings.type === "indices" && curveFileOf(settings.rates.curve)?.file;
  const zeros = SHOWN_YEARS.map((years) => formatPercent(-curve[12 * years] / years, 2)).join(", ");
  return `Today's curve${file ? `, from ${file},` : ""} has continuous zero rates of ${zeros} at ${SHOWN_YEARS.join(", ")} years.`;
}

function moveWords({ rates }: IndicesSettings): string {
  return rates.annualVolatility === 0
    ? "Rates follow its forward rates."
    : `Rates follow Hull and White's model, with a volatility of ${formatShare(rates.annualVolatility)} and a mean reversion of ${rates.meanReversion} a year.`;
}

export function bookMarketWords(settings: BookMarketSettings, market: BookMarket, hasYields = false): string {
  return settings.type === "indices"
    ? `${indexWords(settings)} ${curveWords(settings, market, hasYields)} ${moveWords(settings)}`
    : marketWords(settings, hasYields);
}

/** Beyond this, thirty years' discounts are so spread out that the volatility is likelier a percentage. */
const HIGHEST_USUAL_CONVEXITY = 1;
/** A low rate typed in percent, such as 0.28, is within the limits of a fraction. */
const HIGHEST_USUAL_RATE = 0.15;

export function bookMarketWarnings(settings: BookMarketSettings, { rates, indices, curve }: BookMarket): string[] {
  if (settings.type !== "indices") return marketUnitWarnings(settings);
  const warnings: string[] = [];
  if (!settings.correlation && indices.length > 1)
    warnings.push(
      "market.correlation is not given, so the indices are taken as independent, which understates the risk of a mix of them.",
    );
  const highest = Math.max(...Array.from({ length: 360 }, (_, before) => (-12 * curve[before + 1]) / (before + 1)));
  if (highest > HIGHEST_USUAL_RATE)
    warnings.push(
      `market.rates.curve reaches ${formatPercent(highest, 1)} a year. Its rates are fractions, so 1% is 0.01.`,
    );
  if (convexity(rates, 180, 180) > HIGHEST_USUAL_CONVEXITY)
    warnings.push(
      `market.rates.annualVolatility is ${formatShare(settings.rates.annualVolatility)} a year, where about 1% is usual. It is a fraction, and of the rate itself.`,
    );
  return warnings;
}
