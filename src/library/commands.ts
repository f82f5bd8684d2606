// The commands other than a pipeline's stages. Each loads its code when it is first called.
import { z } from "zod";
import type { MortalityFit } from "../calibration/lee-carter/results.js";
import type { GreeksResults } from "../greeks/report/results.js";
import { InputError } from "../input/error.js";
import { whole, word } from "../input/fields.js";
import { VALUE_KINDS } from "../input/value-kinds.js";
import type { LongevityResults } from "../longevity/report/results.js";
import type { Comparison } from "../pipeline/report/comparison/results.js";
import type { PortfolioResult } from "../portfolio/report/result.js";
import type { BookResult } from "../value/book/result.js";
import type { ValueResult } from "../value/report/result.js";
import type { ValueOptions as ValueChoices } from "../value/run.js";
import { Call, optionalFlag, optionalPath, type RunOptions, runKeys } from "./call.js";
import type { MarketChoices, MarketFit, MortalityChoices } from "./routes/calibrate.js";
import { CALIBRATION_MODELS, MOST_REPEATS, POPULATIONS } from "./routes/choices.js";
import type { CompareChoices } from "./routes/compare.js";
import type { GreeksChoices } from "./routes/greeks.js";
import type { LongevityChoices } from "./routes/longevity.js";
import type { PortfolioChoices } from "./routes/portfolio.js";
import type { GreeksSpec, LongevitySpec, PortfolioSpec, ValueSpec } from "./spec-types.js";
import type { PipelineSource } from "./stages.js";

export interface ValueOptions extends RunOptions, ValueChoices {}
export interface GreeksOptions extends RunOptions, GreeksChoices {}
export interface LongevityOptions extends RunOptions, LongevityChoices {}

export interface PortfolioOptions extends RunOptions, PortfolioChoices {
  /** A file's path, or an object with its keys. */
  readonly settings?: string | PortfolioSpec;
}

export interface CompareOptions extends RunOptions, Omit<CompareChoices, "vary"> {
  /** Lists of values by key: `{ "stageOne.innerPaths": [1, 10, 100] }`. Several keys make a grid. */
  readonly vary?: Readonly<Record<string, readonly unknown[]>>;
}

export interface MarketFitOptions extends MarketChoices, Pick<RunOptions, "onNote"> {}
export interface MortalityFitOptions extends MortalityChoices, Pick<RunOptions, "onNote"> {}

/** Only a book's has `products`. */
export type ValueResults = ValueResult | BookResult;

/** An option that stands for a key of the spec is checked with the spec. */
const specKey = z.unknown().optional();
const TEXT = "must be text or a number.";
const text = z.union([z.string(), z.number()], { error: TEXT }).transform(String).optional();

function requirePath(path: unknown, noun: string): void {
  if (typeof path !== "string" || path === "") throw new InputError(`the ${noun} must be the path of a file.`);
}

/** Values a book or one guarantee today. Gives the document that `tailnest value --json` prints. */
export function value(spec: ValueSpec & Required<Pick<ValueSpec, "book">>, options?: ValueOptions): Promise<BookResult>;
export function value(spec: string | ValueSpec, options?: ValueOptions): Promise<ValueResults>;
export function value(spec: string | ValueSpec, options: ValueOptions = {}): Promise<ValueResults> {
  return Call.start("value", options, { ...runKeys, fairFee: optionalFlag, trace: text }, async (call, checked) => {
    const source = call.sourceOf(spec, "spec", { name: "value" });
    return (await import("./routes/value.js")).valueRoute(source, checked, call);
  });
}

/** The distribution of a book's liability a year ahead. `policies` is the path of a table with a row for each. */
export function portfolio(policies: string, options: PortfolioOptions = {}): Promise<PortfolioResult> {
  const own = { settings: specKey, method: specKey, sample: specKey, check: specKey, dateOrder: specKey, sheet: text };
  return Call.start("portfolio", options, { ...runKeys, ...own }, async (call, checked) => {
    requirePath(policies, "policies");
    const settings = call.sourceOf(checked.settings ?? {}, "settings");
    return (await import("./routes/portfolio.js")).portfolioRoute(policies, { ...checked, settings }, call);
  });
}

/** Values a GMWB and its Greeks, with stochastic volatility and rates. */
export function greeks(spec: string | GreeksSpec, options: GreeksOptions = {}): Promise<GreeksResults> {
  return Call.start("greeks", options, { ...runKeys, methods: specKey }, async (call, checked) => {
    const source = call.sourceOf(spec, "spec", { name: "greeks" });
    return (await import("./routes/greeks.js")).greeksRoute(source, checked, call);
  });
}

/** The distribution of a mortality-linked value, years ahead. */
export function longevity(spec: string | LongevitySpec, options: LongevityOptions = {}): Promise<LongevityResults> {
  return Call.start("longevity", options, { ...runKeys, study: optionalFlag }, async (call, checked) => {
    const source = call.sourceOf(spec, "spec", { name: "longevity" });
    return (await import("./routes/longevity.js")).longevityRoute(source, checked, call);
  });
}

/** Runs a pipeline over the values of some keys, or many times, or both. */
export function compare(pipeline: PipelineSource, options: CompareOptions = {}): Promise<Comparison> {
  const error = 'must give lists of plain values by key, such as { "stageOne.innerPaths": [1, 10] }.';
  const own = {
    vary: z.record(z.string(), z.array(z.custom(isJson, { error }), { error }), { error }).optional(),
    repeat: whole(2, MOST_REPEATS).optional(),
    redraw: optionalFlag,
  };
  return Call.start("compare", options, { ...runKeys, ...own }, async (call, checked) => {
    const source = call.sourceOf(pipeline, "pipeline", { name: "pipeline" });
    // Without the space, 1 and 500 would look like 1,500.
    const axes = Object.entries(checked.vary ?? {}).map(
      ([key, values]) => `${key}=${values.map((item) => JSON.stringify(item)).join(", ")}`,
    );
    const vary = axes.length > 0 ? axes : undefined;
    return (await import("./routes/compare.js")).compareRoute(source, { ...checked, vary }, call);
  });
}

function isJson(item: unknown): boolean {
  return z.json().safeParse(item).success;
}

/** Fits a market to a file of monthly history, or a Lee-Carter model to a file of deaths. */
export function calibrate(file: string, options: MarketFitOptions): Promise<MarketFit>;
export function calibrate(file: string, options: MortalityFitOptions): Promise<MortalityFit>;
export function calibrate(
  file: string,
  options: MarketFitOptions | MortalityFitOptions,
): Promise<MarketFit | MortalityFit> {
  const keys = {
    model: word(CALIBRATION_MODELS),
    ...{ from: text, to: text, sheet: text, onNote: runKeys.onNote },
    ...{ values: word(VALUE_KINDS).optional(), column: text, allowImplausible: optionalFlag, save: optionalPath },
    ...{ columns: text, regimes: whole(1, 2).optional() },
    ...{ exposures: optionalPath, exposuresSheet: text, sex: word(POPULATIONS).optional(), ages: text },
    ...{ name: text, out: runKeys.out },
  };
  return Call.start("calibrate", options, keys, async (call, checked) => {
    requirePath(file, "history");
    return (await import("./routes/calibrate.js")).calibrateRoute(file, checked, call);
  });
}
