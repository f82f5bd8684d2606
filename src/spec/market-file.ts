// `market: fit.yaml`, or `market: { file: fit.yaml, … }` with keys that add to the file's or replace them.
import { InputError } from "../input/error.js";
import { doubt, remarks } from "../input/remarks.js";
import { twinOf } from "../input/yearly.js";
import type { Document } from "./overrides.js";

export const MARKET_FILE = /\.(ya?ml|json)$/i;
/** The markets of one index have this yearly rate by default. */
const DEFAULT_RATE = 0.024;

export function isGroup(value: unknown): value is Document {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function merged(base: Document, added: Document): Document {
  const kept = Object.entries(base).filter(([key]) => !Object.hasOwn(added, twinOf(key)));
  const entries = Object.entries(added).map(([key, value]) => [
    key,
    isGroup(value) && isGroup(base[key]) && key !== "curve" ? merged(base[key], value) : value,
  ]);
  return Object.fromEntries([...kept, ...entries]);
}

/** Puts the keys of the file that `market` names, if it names one, in its place. Gives that file. */
export async function includeMarket(
  document: Document,
  read: (path: string) => Promise<unknown>,
): Promise<string | undefined> {
  const { market } = document;
  const { file, ...added } = isGroup(market) ? market : { file: MARKET_FILE.test(String(market)) ? market : undefined };
  if (typeof file !== "string") return undefined;
  const saved = await read(file);
  const block = isGroup(saved) ? (saved.market ?? saved) : saved;
  if (!isGroup(block) || block.type === undefined)
    throw new InputError(`${file}: holds no market with a type. "tailnest calibrate --save" writes such a file.`);
  document.market = merged(block, added);
  return file;
}

/** `--set market.file` replaces the market that was there, all but its rates. */
export function keepOnlyRates(document: Document): void {
  const keys = Object.entries(isGroup(document.market) ? document.market : {});
  document.market = Object.fromEntries(
    keys.filter(([key]) => ["rates", "riskFreeRate", "annualRiskFreeRate"].includes(key)),
  );
}

/**
 * A fit says nothing of interest rates, so where the spec has neither rates nor yields, it gets the default with a warning.
 * A dataset may hold yields, so beside one, the market `indices` is left to ask for a curve if it proves to need one.
 */
export function completeRates({ market, scenarios }: Document, file: string): void {
  if (!isGroup(market)) return;
  const { yields, file: dataset } = Object(scenarios);
  const rates = market.riskFreeRate ?? market.annualRiskFreeRate ?? Object(market.rates).curve;
  if ((rates ?? yields) !== undefined || (market.type === "indices" && dataset !== undefined)) return;
  const example = market.type === "indices" ? "rates: { curve: 0.03 }" : "annualRiskFreeRate: 0.03";
  if (market.type === "indices") market.rates = { curve: DEFAULT_RATE, ...Object(market.rates) };
  remarks.publish(
    doubt(
      `${file}: has no interest rate, so the default of 2.4% a year is used. Give yours as market: { file: ${file}, ${example} }.`,
    ),
  );
}
