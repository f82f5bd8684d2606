// Drawn rates as a scenario set would give them: zero rates at a few tenors.
import { type RowReader, type RowSource, selectRows } from "../../math/rows.js";
import { type LoadedMarket, makeBookMarket } from "../book-market.js";
import { modelBonds } from "../market-path.js";

/** The Academy's tenors, and one month, whose rate does all the discounting. */
const TENORS = [0.083333, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30];

/** By tenor, the zero rates at months 0 to T that a market gives to rows of its rate factor. */
export function drawnYields(
  settings: LoadedMarket,
  factors: RowSource<Float32Array>,
  months: number,
): Map<number, RowReader<Float32Array>> {
  const market = makeBookMarket(settings);
  const select = (term: number, rows: ArrayLike<number>): Float32Array => {
    const paths = selectRows(factors, months, rows);
    const rates = new Float32Array(rows.length * (months + 1));
    for (let row = 0; row < rows.length; row++) {
      const logBond = modelBonds(market, market.curve, paths.subarray(row * months));
      for (let date = 0; date <= months; date++) rates[row * (months + 1) + date] = (-12 * logBond(date, term)) / term;
    }
    return rates;
  };
  return new Map(TENORS.map((tenor) => [tenor, { select: (rows) => select(Math.round(12 * tenor), rows) }]));
}
