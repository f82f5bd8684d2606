import { type Resources, Work } from "../compute/work.js";
import { loadBook } from "../contracts/book/load.js";
import { InputError } from "../input/error.js";
import { portfolioFiles, writePortfolioFiles } from "./files.js";
import { nestedMethod, type PortfolioMethod, predictorsOf, surrogateMethod } from "./methods.js";
import { loadOrigin } from "./origin.js";
import { absenceOf, resultOf } from "./outcome.js";
import { indexReturns, outerScenarios } from "./outer.js";
import type { PolicyCurve, PortfolioResult } from "./report/result.js";
import type { PortfolioSettings } from "./schema.js";
import { type PortfolioValues, sampleBook, valuePortfolio } from "./values.js";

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
  const { seed, horizonMonths, sample: sampleSize = Number.POSITIVE_INFINITY } = settings;
  const origin = await loadOrigin(settings, resources.observer);
  const { loaded, market } = origin;
  const file = await loadBook({ ...settings, file: path }, market.indices, {
    after: horizonMonths,
    dateOption: "--date-order",
    sheetOption: "--sheet",
  });
  const members = file.rows.filter((row) => absenceOf(row, horizonMonths) === null);
  if (members.length === 0)
    throw new InputError(
      `${path}: no policy is in force in ${horizonMonths} months, so there is nothing to value. Check its dates.`,
    );
  const { basis } = file;
  const outer = outerScenarios(market, basis, origin.scenarios);
  const returns = indexReturns(
    outer,
    basis,
    members.map(({ policy }) => policy),
  );
  const book = { members, basis, market: loaded, seed, outer, returns };
  const products = members.map(({ product }) => product);

  const work = new Work(settings.name, resources);
  return work.exclusively(async () => {
    const drawn =
      sampleSize < members.length
        ? await work.step("sample", (workers) => sampleBook(workers, book, products, sampleSize))
        : null;
    const shown = membersToShow([...(drawn?.sample ?? members).keys()], products);
    const plan = { products, sample: drawn?.sample ?? null, level: settings.risk.level, shown };
    const valueBy = (name: string, method: PortfolioMethod): Promise<PortfolioValues> =>
      work.step(name, (workers) => valuePortfolio(workers, book, method, plan));
    const surrogate =
      settings.method === "surrogate" ? await valueBy("surrogate", surrogateMethod(settings.surrogate)) : null;
    const nested =
      !surrogate || settings.check ? await valueBy("full simulation", nestedMethod(settings.nested)) : null;

    const curves = shown.map(
      (member): PolicyCurve => ({
        id: members[member].id,
        product: products[member],
        accounts: predictorsOf(book, member).accounts,
        surrogate: surrogate?.curves.get(member) ?? null,
        nested: nested?.curves.get(member) ?? null,
      }),
    );
    const values = surrogate ?? (nested as PortfolioValues);
    const outcome = {
      settings,
      file,
      origin,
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
