// The market as a book sees it: named indices and a yield curve. A market of one index is a case of that.
import { z } from "zod";
import { InputError } from "../input/error.js";
import { oneOf } from "../input/fields.js";
import type { ShockModel } from "../kernels/policy/paths.js";
import { lowerRoot } from "../math/cholesky.js";
import { type Curve, type CurveSettings, curveFileOf, loadCurve, logDiscounts } from "./curve.js";
import { drawScenarios } from "./draw.js";
import { garchSchema } from "./garch.js";
import { gbmSchema } from "./gbm.js";
import { CURVE_MONTHS, hullWhite, type RateModel } from "./hull-white.js";
import { drawIndices, monthly, regimeFilter } from "./indices/scenarios.js";
import { indicesSchema, type LoadedIndices, loadedIndicesSchema, shockCorrelations } from "./indices/schema.js";
import { type MarketSettings, makeMarket, marketSchema } from "./kinds.js";
import { hasRegimes } from "./market.js";
import { rslnSchema, stationaryChance } from "./rsln.js";
import type { Scenario, Scenarios } from "./scenarios.js";

export const bookMarketSchema = oneOf("type", [rslnSchema, gbmSchema, garchSchema, indicesSchema], "rsln");

export type BookMarketSettings = z.output<typeof bookMarketSchema>;

/** The settings with any file read, as a job takes them. */
export const loadedMarketSchema = z.union([loadedIndicesSchema, marketSchema]);

export type LoadedMarket = z.output<typeof loadedMarketSchema>;

/** `today` is the first curve of scenarios that have yields, which replaces the market's own. */
export async function loadMarket(settings: BookMarketSettings, today?: Curve): Promise<LoadedMarket> {
  if (settings.type !== "indices") return settings;
  const curve = today ?? settings.rates.curve;
  if (curve === undefined)
    throw new InputError(
      "market.rates.curve is missing. Give one rate such as 0.03, zero rates by tenor such as { 1: 0.028, 10: 0.035 }, or scenarios.yields.",
    );
  return { ...settings, rates: { ...settings.rates, curve: today ?? (await loadCurve(curve as CurveSettings)) } };
}

export function marketFiles(settings: BookMarketSettings): string[] {
  const curve = settings.type === "indices" && curveFileOf(settings.rates.curve);
  return curve ? [curve.file] : [];
}

export function indexNames(settings: BookMarketSettings | LoadedMarket): string[] {
  return settings.type === "indices" ? Object.keys(settings.indices) : ["index"];
}

/** Real-world scenarios need every index's mean. */
export function requireMeans(settings: BookMarketSettings | LoadedMarket): void {
  const lacking = Object.entries(settings.type === "indices" ? settings.indices : {}).filter(
    ([, { annualMean }]) => annualMean === undefined,
  );
  if (lacking.length === 0) return;
  throw new InputError(
    `market.indices has no annualMean for ${lacking.map(([name]) => name).join(", ")}, and real-world scenarios cannot be drawn without it.`,
  );
}

export interface BookMarket {
  readonly indices: readonly string[];
  readonly hasRegimes: boolean;
  /** Today's state: the chance of the volatile regime, or the coming month's variance. */
  readonly firstState: number;
  readonly shocks: ShockModel;
  readonly rates: RateModel;
  /** ln P(0, s) */
  readonly curve: Float64Array;
  /** Real-world scenarios number `first` and on. */
  draw(request: { months: number; seed: number; first: number; count: number }): Scenarios;
  /** Fills in the state at each date, from what is known by then. */
  readStates(scenario: Scenario, states: Float64Array): void;
}

function severalIndices(settings: LoadedIndices): BookMarket {
  const { switchProbability } = settings;
  const [leaveCalm, leaveVolatile] = switchProbability ?? [0, 1];
  const rates = hullWhite(settings.rates.annualVolatility, settings.rates.meanReversion);
  const filter = regimeFilter(settings);
  return {
    indices: indexNames(settings),
    hasRegimes: switchProbability !== undefined,
    firstState: stationaryChance([leaveCalm, leaveVolatile]),
    shocks: {
      root: lowerRoot(shockCorrelations(settings)) as number[][],
      volatility: { byRegime: monthly(settings, "annualVolatility"), volatileNext: [leaveCalm, 1 - leaveVolatile] },
    },
    rates,
    curve: logDiscounts(settings.rates.curve, CURVE_MONTHS),
    draw: (request) => drawIndices(settings, rates, request),
    readStates({ returns, regimes }, states) {
      if (!switchProbability) states.fill(0);
      else if (regimes) states.set(regimes);
      else filter(returns, states);
    },
  };
}

function oneIndex(settings: MarketSettings): BookMarket {
  const market = makeMarket(settings);
  const indices = indexNames(settings);
  const first = new Float64Array(1);
  market.readStates({ returns: new Float32Array(1), regimes: null }, first);
  const { volatility: [calm, volatile = calm] = [], transition = [] } = market.lognormal ?? {};
  const volatileNext = [transition[0]?.[1] ?? 0, transition[1]?.[1] ?? 0] as const;
  return {
    indices,
    hasRegimes: hasRegimes(market),
    firstState: first[0],
    shocks: {
      root: [
        [1, 0],
        [0, 1],
      ],
      volatility: settings.type === "garch" ? settings : { byRegime: [[calm], [volatile]], volatileNext },
    },
    rates: hullWhite(0, 0),
    curve: logDiscounts(12 * market.riskFreeRate, CURVE_MONTHS),
    draw: ({ months, seed, first, count }) => ({ ...drawScenarios(market, months, seed, first, count), indices }),
    readStates: market.readStates,
  };
}

/** Job after job asks for the same market. */
let latest: { readonly key: string; readonly market: BookMarket } | undefined;

export function makeBookMarket(settings: LoadedMarket): BookMarket {
  const key = JSON.stringify(settings);
  if (latest?.key !== key)
    latest = { key, market: settings.type === "indices" ? severalIndices(settings) : oneIndex(settings) };
  return latest.market;
}
