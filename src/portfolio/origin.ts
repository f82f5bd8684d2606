// The market, and its scenarios to the horizon: drawn, or the user's own.

import type { Observer } from "../compute/work.js";
import {
  type BookMarket,
  indexNames,
  type LoadedMarket,
  loadMarket,
  makeBookMarket,
  requireMeans,
} from "../markets/book-market.js";
import { firstCurveOf } from "../markets/scenario-set/first-curve.js";
import { marketGapWarnings } from "../markets/scenario-set/market-gap.js";
import { remarksOn } from "../markets/scenario-set/read.js";
import { summarise } from "../markets/scenario-set/summary.js";
import { type Scenarios, selectScenarios } from "../markets/scenarios.js";
import { range } from "../math/moments.js";
import { isDrawn } from "../pipeline/spec/pipeline.js";
import { openGivenScenarios } from "../pipeline/store/given-scenarios.js";
import { type PortfolioSettings, requireCount } from "./schema.js";

export interface Origin {
  readonly loaded: LoadedMarket;
  readonly market: BookMarket;
  /** They run to a month past the horizon. */
  readonly scenarios: Scenarios;
  readonly ids: readonly string[] | null;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Rows of `width` values, each with its last value once more. */
function repeatLast(table: Float32Array, width: number): Float32Array {
  return Float32Array.from({ length: (table.length / width) * (width + 1) }, (_, at) => {
    const [row, place] = [Math.floor(at / (width + 1)), at % (width + 1)];
    return table[row * width + Math.min(place, width - 1)];
  });
}

/** Adds the month after the horizon. Its values are never read: the state that governs it follows from those before. */
function withSpareMonth({ months, returns, rateFactors, curves, ...rest }: Scenarios): Scenarios {
  return {
    ...rest,
    months: months + 1,
    returns: repeatLast(returns, months),
    regimes: null,
    ...(rateFactors && { rateFactors: repeatLast(rateFactors, months) }),
    ...(curves && { curves: { ...curves, rates: repeatLast(curves.rates, months + 1) } }),
  };
}

async function readOrigin(settings: PortfolioSettings, observer: Observer): Promise<Origin> {
  const { horizonMonths } = settings;
  const options = {
    indices: indexNames(settings.market),
    shortAdvice: "Supply longer scenarios, or lower horizonMonths.",
  };
  const open = (months: number) => openGivenScenarios(settings.scenarios, { ...options, months });
  const given = await open(horizonMonths);
  const { count } = given.scenarios;
  requireCount(settings, count);
  if (given.description) observer.note(given.description);
  const loaded = await loadMarket(settings.market, firstCurveOf(given.scenarios));
  const market = makeBookMarket(loaded);
  // Only tailnest's own files have regimes, and the one that counts is that of the month after the horizon.
  const hasRegime = market.hasRegimes && given.scenarios.regimes !== null && given.monthsInFile > horizonMonths;
  const read = selectScenarios((hasRegime ? await open(horizonMonths + 1) : given).scenarios, range(0, count));
  const { notes, warnings } = remarksOn(given);
  warnings.push(...(await marketGapWarnings(summarise(given.scenarios), settings.market, "valuation")));
  return { loaded, market, scenarios: hasRegime ? read : withSpareMonth(read), ids: given.ids, notes, warnings };
}

export async function loadOrigin(settings: PortfolioSettings, observer: Observer): Promise<Origin> {
  if (!isDrawn(settings)) return readOrigin(settings, observer);
  requireMeans(settings.market);
  const loaded = await loadMarket(settings.market);
  const market = makeBookMarket(loaded);
  const {
    seed,
    horizonMonths,
    scenarios: { count = 0 },
  } = settings;
  const scenarios = market.draw({ months: horizonMonths + 1, seed, first: 0, count });
  return { loaded, market, scenarios, ids: null, notes: [], warnings: [] };
}
