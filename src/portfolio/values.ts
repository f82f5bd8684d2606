import type { Workers } from "../compute/batches.js";
import { range } from "../math/moments.js";
import { type Summary, summarise, Total } from "./distribution.js";
import type { MethodRun, PortfolioMethod } from "./methods.js";
import { drawSample, pilotLiabilities, type Sampled } from "./sample.js";
import type { Portfolio } from "./simulate.js";

export interface BookPlan {
  /** Each member's product. */
  readonly products: readonly string[];
  /** The members to value, or null for all. */
  readonly sample: ReadonlyMap<number, Sampled> | null;
  readonly level: number;
  /** The members whose liabilities in every scenario are kept. */
  readonly shown: readonly number[];
}

export interface PortfolioValues extends MethodRun {
  readonly total: Total;
  readonly byProduct: ReadonlyMap<string, Total>;
  readonly byMember: ReadonlyMap<number, Summary>;
  readonly curves: ReadonlyMap<number, Float64Array>;
}

/** A stratified sample of `count` members, and the path-steps that it took to rank them. */
export async function sampleBook(
  workers: Workers,
  book: Portfolio,
  products: readonly string[],
  count: number,
): Promise<{ sample: Map<number, Sampled>; pathSteps: number }> {
  const { pilot, pathSteps } = await pilotLiabilities(workers, book);
  const all = range(0, products.length);
  const members = [...new Set(products)].map((name) => all.filter((member) => products[member] === name));
  // A liability moves with the scenario by a share of the account, and is misjudged by a share of itself.
  const sizes = pilot.map((liability, member) => {
    const { account, count: inForce } = book.members[member].policy;
    return Math.abs(liability) + 0.1 * account * inForce;
  });
  return { sample: drawSample(members, pilot, sizes, count, book.seed), pathSteps };
}

export async function valuePortfolio(
  workers: Workers,
  book: Portfolio,
  method: PortfolioMethod,
  { products, sample, level, shown }: BookPlan,
): Promise<PortfolioValues> {
  const newTotal = (): Total => new Total(book.outer.states.length, sample !== null);
  const total = newTotal();
  const byProduct = new Map([...new Set(products)].map((product) => [product, newTotal()]));
  const byMember = new Map<number, Summary>();
  const curves = new Map<number, Float64Array>();
  const chosen = sample ? Int32Array.from(sample.keys()) : range(0, products.length);
  const run = await method(workers, book, chosen, (member, liabilities) => {
    for (const sum of [total, byProduct.get(products[member])]) sum?.add(liabilities, sample?.get(member));
    byMember.set(member, summarise(liabilities, level));
    if (shown.includes(member)) curves.set(member, liabilities);
  });
  return { ...run, total, byProduct, byMember, curves };
}
