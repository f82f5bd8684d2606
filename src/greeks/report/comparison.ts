import { type Panel, panelFigure } from "../../report/figure.js";
import type { Html } from "../../report/markup.js";
import { palette } from "../../report/palette.js";
import { errorBars } from "../../report/plots/rows.js";
import { NORMAL_975 } from "../../risk/estimate.js";
import type { GreekEstimate } from "../estimate.js";
import { GREEKS } from "../estimators.js";
import { QUANTITIES } from "./results.js";

/** A panel for each Greek, with every method's estimate and interval. */
export function comparisonFigure(estimates: readonly GreekEstimate[]): Html {
  const keyOf = palette(["pathwise", "likelihood-ratio", "mixed", "mixed-reversed", "bump"]);
  const panels = GREEKS.flatMap((greek): Panel[] => {
    const bars = estimates
      .filter(({ quantity }) => quantity === greek)
      .map(({ method, value, standardError }) => ({
        ...keyOf(method),
        value,
        low: value - NORMAL_975 * standardError,
        high: value + NORMAL_975 * standardError,
      }));
    const { label } = QUANTITIES[greek];
    return bars.length > 1 ? [{ title: label, ...errorBars(bars, { x: { label } }) }] : [];
  });
  const caption =
    "Each method's estimate and 95% interval, all from the same paths. The shorter the line, the fewer paths the method needs.";
  return panelFigure({ id: "estimators", title: "The estimators compared", caption }, panels);
}
