// A market in yearly units. Rates are usually quoted by the year, so they are easily given so where a month is meant.
import { looksYearly, perYear } from "../input/yearly.js";
import { formatShare } from "../text/format.js";
import type { MarketSettings } from "./kinds.js";

/** By the year, these are 12%, 30% and 35%. */
const UNUSUAL = { riskFreeRate: 0.01, mean: 0.025, volatility: 0.1 };

function longRunVolatility({ omega, alpha, beta }: Extract<MarketSettings, { type: "garch" }>): number {
  return Math.sqrt(omega / (1 - alpha - beta));
}

export function marketUnitWarnings(market: MarketSettings): string[] {
  const warnings: string[] = [];
  if (market.riskFreeRate >= UNUSUAL.riskFreeRate)
    warnings.push(looksYearly("market.riskFreeRate", market.riskFreeRate));
  if ([market.mean].flat().some((mean) => mean > UNUSUAL.mean)) warnings.push(looksYearly("market.mean", market.mean));
  if (market.type !== "garch") {
    if ([market.volatility].flat().every((volatility) => volatility > UNUSUAL.volatility))
      warnings.push(looksYearly("market.volatility", market.volatility));
  } else if (longRunVolatility(market) > UNUSUAL.volatility) {
    const monthly = longRunVolatility(market);
    warnings.push(
      `market.omega gives a long-run volatility of ${formatShare(monthly)} a month, which is ${perYear(monthly, "volatility")} a year. If it is a year's, divide it by 12.`,
    );
  }
  return warnings;
}

function indexWords(market: MarketSettings): string {
  const moves = (mean: number, volatility: number): string =>
    `a mean log return of ${perYear(mean)} and a volatility of ${perYear(volatility, "volatility")} a year`;
  if (market.type === "gbm") return `One lognormal index, with ${moves(market.mean, market.volatility)}.`;
  if (market.type === "garch") {
    return `One GARCH(1,1) index, with ${moves(market.mean, longRunVolatility(market))} in the long run. Volatility starts at ${perYear(market.initialVolatility, "volatility")}, and its monthly weights are α = ${market.alpha} and β = ${market.beta}.`;
  }
  const [calm, volatile] = [0, 1].map(
    (regime) =>
      `${moves(market.mean[regime], market.volatility[regime])}, and a chance of ${formatShare(market.switchProbability[regime])} of ending in each month`,
  );
  return `One index with two lognormal regimes. The calm one has ${calm}. The volatile one has ${volatile}.`;
}

export function marketWords(market: MarketSettings, hasYields = false): string {
  if (hasYields)
    return `${indexWords(market)} Rates are the scenarios' yields, and inner paths follow each date's forward rates.`;
  return `${indexWords(market)} The risk-free rate is a constant ${perYear(market.riskFreeRate)} a year, continuously compounded.`;
}
