import { BLOCK_PATHS } from "../../kernels/inner.js";
import type { PathBlock } from "../../kernels/policy/paths.js";
import type { BookMarket } from "../../markets/book-market.js";
import { type MarketPath, modelBonds, pathFrom } from "../../markets/market-path.js";

/** One of a block's risk-neutral paths, undiscounted, for the plain step. It starts from `curve`, which is ln P(0, s). */
export function pathInBlock(
  block: PathBlock,
  path: number,
  months: number,
  market: BookMarket,
  curve = market.curve,
): MarketPath {
  const factors = new Float64Array(months);
  for (let month = 0; month < months; month++) factors[month] = block.rateFactors[(month + 1) * BLOCK_PATHS + path];
  const made = pathFrom(new Float64Array(block.indices * months), months, modelBonds(market, curve, factors));
  const { growth, discounts } = made;
  for (let index = 0; index < block.indices; index++) {
    for (let month = 0; month < months; month++)
      growth[index * months + month] =
        (block.growth[block.place(index, month + 1, path)] * discounts[month]) / discounts[month + 1];
  }
  return made;
}
