import { type Panel, panelFigure } from "../../report/figure.js";
import type { Html } from "../../report/markup.js";
import { palette } from "../../report/palette.js";
import { errorBars } from "../../report/plots/rows.js";
import type { Estimate } from "../estimate.js";
import { GREEKS } from "../estimators.js";
import { QUANTITIES } from "./results.js";

/** The normal quantile of a 95% interval. */
const REACH = 1.96;

/** A panel for each Greek, with every method's estimate and interval. */
export function comparisonFigure(estimates: readonly Estimate[]): Html {
  const keyOf = palette(["pathwise", "likelihood-ratio", "mixed", "mixed-reversed", "bump"]);
  const panels = GREEKS.flatMap((greek): Panel[] => {
    const bars = estimates
      .filter(({ quantity }) => quantity === greek)
      .map(({ method, value, standardError }) => ({
        ...keyOf(method),
        value,
        low: value - REACH * standardError,
        high: value + REACH * standardError,
      }));
    const { label } = QUANTITIES[greek];
    return bars.length > 1 ? [{ title: label, ...errorBars(bars, { x: { label } }) }] : [];
  });
  const caption =
    "Each method's estimate and 95% interval, all from the same paths. The shorter the line, the fewer paths the method needs.";
  return panelFigure({ id: "estimators", title: "The estimators compared", caption }, panels);
}
