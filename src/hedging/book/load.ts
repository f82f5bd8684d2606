// From a pipeline's keys to a book that is ready to be simulated.

import { type Book, loadBook, rowsInForce } from "../../contracts/book/load.js";
import { type BookSettings, bookFiles } from "../../contracts/book/schema.js";
import { initialState } from "../../contracts/book/step.js";
import { InputError } from "../../input/error.js";
import { suggest } from "../../input/fields.js";
import { type Pin, pinOf } from "../../io/pins.js";
import { type BookMarketSettings, indexNames, loadMarket } from "../../markets/book-market.js";
import type { Curve } from "../../markets/curve.js";
import { type HedgeSettings, RATES, type ReserveSettings } from "../schema.js";
import { digestRoll } from "./digest.js";
import { surrenderCharge } from "./projection.js";
import { type Roll, rollOf } from "./sampling.js";
import type { Setup } from "./setup.js";

export interface BookRequest {
  readonly book: BookSettings;
  readonly market: BookMarketSettings;
  readonly hedge: HedgeSettings;
  readonly horizonMonths?: number;
  readonly reserve?: ReserveSettings;
  /** Where the outer scenarios are the user's own: what their first so many months say of rates. */
  givenRates?(months: number): Promise<OuterRates>;
}

interface OuterRates {
  /** Today's curve, where the scenarios bring yields of their own. */
  readonly yields?: Curve;
  readonly ratesMove: boolean;
}

export interface LoadedBook extends BookRequest, OuterRates {
  readonly contents: Book;
  readonly roll: Roll;
  readonly setup: Setup;
  readonly indices: readonly string[];
  /** The names of the hedge's instruments. */
  readonly instruments: readonly string[];
  /** The month in which the last policy ends. */
  readonly lastMonth: number;
  /** Today's account, by product. */
  readonly accounts: readonly number[];
  /** Of the policies as they were read, with their rates of death. */
  readonly digest: string;
}

function hasMovingRates(market: BookMarketSettings): boolean {
  return market.type === "indices" && market.rates.annualVolatility > 0;
}

/** These faults show before the book is read, which may take a while. */
function requireKnownInstruments({ instruments = [] }: HedgeSettings, indices: readonly string[]): void {
  const known = [...indices, RATES];
  const unknown = instruments.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `hedge.instruments has ${unknown}, which is no index of the market. ${suggest(unknown, known)}`,
    );
  const repeated = instruments.find((name, at) => instruments.indexOf(name) < at);
  if (repeated !== undefined) throw new InputError(`hedge.instruments has ${repeated} twice.`);
}

function instrumentsOf(
  { hedge, market }: BookRequest,
  { ratesMove }: OuterRates,
  indices: readonly string[],
): string[] {
  const names = hedge.instruments ?? [...indices, ...(ratesMove ? [RATES] : [])];
  if (indices.includes(RATES) && (ratesMove || names.includes(RATES)))
    throw new InputError(
      `the market has an index named ${RATES}, which is what a hedge calls its bond. Give the index another name.`,
    );
  if (names.includes(RATES) && !ratesMove && !hasMovingRates(market))
    throw new InputError(
      `hedge.instruments has ${RATES}, but rates do not move here. Leave it out, or give the market indices a rates.annualVolatility, or the scenarios yields.`,
    );
  if (names.includes(RATES) && Math.round(12 * hedge.bondYears) < hedge.everyMonths)
    throw new InputError(
      `hedge.bondYears is ${hedge.bondYears}, so the bond would mature before the next trade, ${hedge.everyMonths} months later.`,
    );
  return [...indices, RATES].filter((name) => names.includes(name));
}

type Policies = Pick<LoadedBook, "contents" | "roll" | "digest">;

/** A comparison asks for one book again and again. A file has the same pin only within a command, and so the same bytes. */
let latest: { readonly key: string; readonly pins: readonly Pin[]; readonly book: WeakRef<Policies> } | undefined;

async function readRoll(book: BookSettings, indices: readonly string[]): Promise<Policies> {
  const contents = await loadBook(book, indices);
  const roll = rollOf(rowsInForce(contents).filter(({ policy }) => policy.count > 0));
  return { contents, roll, digest: digestRoll(roll) };
}

export async function loadHedgedBook(request: BookRequest): Promise<LoadedBook> {
  const { hedge, horizonMonths, reserve } = request;
  const indices = indexNames(request.market);
  requireKnownInstruments(hedge, indices);
  const [key, pins] = [JSON.stringify([request.book, indices]), bookFiles(request.book).map(pinOf)];
  const known =
    latest?.key === key && latest.pins.every((pin, at) => pin === pins[at]) ? latest.book.deref() : undefined;
  const { contents, roll, digest } = known ?? (await readRoll(request.book, indices));
  const { basis } = contents;
  const lastMonth = roll.policies.reduce((last, { end }) => Math.max(last, end), 0);
  const months = Math.min(lastMonth, horizonMonths ?? lastMonth);
  const rates = (await request.givenRates?.(months)) ?? { ratesMove: hasMovingRates(request.market) };
  const instruments = instrumentsOf(request, rates, indices);
  const market = await loadMarket(request.market, rates.yields);
  const accounts = roll.productNames.map(() => 0);
  let cashValue = 0;
  roll.policies.forEach((policy, row) => {
    const account = policy.count * initialState(policy, basis).account;
    accounts[roll.products[row]] += account;
    cashValue += account * (1 - (reserve ? surrenderCharge(reserve, policy, basis, 0) : 0));
  });
  const { errorFactor: _, ...terms } = reserve ?? {};
  const setup: Setup = {
    ...{ market, basis, months, products: roll.productNames.length },
    hedge: {
      instruments: instruments.map((name) => (indices.includes(name) ? indices.indexOf(name) : indices.length)),
      ...{ everyMonths: hedge.everyMonths, cost: hedge.cost, bondMonths: Math.round(12 * hedge.bondYears) },
    },
    reserve: reserve
      ? { ...(terms as ReserveSettings), accountValue: accounts.reduce((sum, own) => sum + own), cashValue }
      : null,
  };
  const loaded = { ...request, ...rates, contents, roll, setup, indices, instruments, lastMonth, accounts, digest };
  latest = { key, pins, book: new WeakRef(loaded) };
  return loaded;
}
