import { type Resources, Work } from "../compute/work.js";
import { readPolicyFile } from "../contracts/policy-file/read.js";
import { InputError } from "../input/error.js";
import { makeMarket } from "../markets/kinds.js";
import { portfolioFiles, writePortfolioFiles } from "./files.js";
import { membersOf } from "./members.js";
import { nestedMethod, type PortfolioMethod, predictorsOf, surrogateMethod } from "./methods.js";
import { resultOf } from "./outcome.js";
import { drawOuter } from "./outer.js";
import type { Curve, PortfolioResult } from "./report/result.js";
import type { PortfolioSettings } from "./schema.js";
import { type BookValues, sampleBook, valueBook } from "./value-book.js";

const MOST_SHOWN = 6;

/** The first valued member of each of a few products, or every member of a small book. */
function membersToShow(valued: readonly number[], products: readonly string[]): number[] {
  if (valued.length <= MOST_SHOWN) return [...valued];
  const firsts = [...new Map(valued.toReversed().map((member) => [products[member], member])).values()].sort(
    (a, b) => a - b,
  );
  const count = Math.min(MOST_SHOWN, firsts.length);
  return Array.from({ length: count }, (_, place) => firsts[Math.floor((place * firsts.length) / count)]);
}

/** The distribution of the liability of the book in the file at `path`, at the horizon. */
export async function runPortfolio(
  path: string,
  settings: PortfolioSettings,
  resources: Resources,
): Promise<PortfolioResult> {
  const { market, seed, horizonMonths, sample: sampleSize = Number.POSITIVE_INFINITY } = settings;
  const file = await readPolicyFile(path, settings);
  const members = await membersOf(path, file, settings);
  if (members.length === 0) {
    throw new InputError(
      `${path}: no supported policy is in force in ${horizonMonths} months, so there is nothing to value. Check its dates.`,
    );
  }
  const book = {
    members,
    market,
    seed,
    outer: drawOuter(makeMarket(market), horizonMonths, settings.scenarios.count, seed),
  };
  const products = members.map(({ row }) => row.product);

  const work = new Work(settings.name, resources);
  return work.exclusively(async () => {
    const drawn =
      sampleSize < members.length
        ? await work.step("sample", (workers) => sampleBook(workers, book, products, sampleSize))
        : null;
    const shown = membersToShow([...(drawn?.sample ?? members).keys()], products);
    const plan = { products, sample: drawn?.sample ?? null, level: settings.risk.level, shown };
    const valueBy = (name: string, method: PortfolioMethod): Promise<BookValues> =>
      work.step(name, (workers) => valueBook(workers, book, method, plan));
    const surrogate =
      settings.method === "surrogate" ? await valueBy("surrogate", surrogateMethod(settings.surrogate)) : null;
    const nested =
      !surrogate || settings.check ? await valueBy("full simulation", nestedMethod(settings.nested)) : null;

    const curves = shown.map(
      (member): Curve => ({
        id: members[member].row.id,
        product: products[member],
        accounts: predictorsOf(members[member].policy, book.outer).accounts,
        surrogate: surrogate?.curves.get(member) ?? null,
        nested: nested?.curves.get(member) ?? null,
      }),
    );
    const values = surrogate ?? (nested as BookValues);
    const outcome = {
      settings,
      file,
      book,
      plan,
      values,
      checked: surrogate && nested,
      pilotPathSteps: drawn?.pathSteps ?? 0,
      curves,
    };
    const result = resultOf(outcome, portfolioFiles(work.workspace.reports));
    await writePortfolioFiles(path, outcome, result);
    return result;
  });
}
