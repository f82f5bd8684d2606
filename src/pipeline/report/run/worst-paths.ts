import { panelFigure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { section } from "../../../report/page.js";
import { COLORS, DASHED, type Key, NEUTRALS } from "../../../report/palette.js";
import { lines, type Series } from "../../../report/plots/lines.js";
import type { WorstPath } from "../run-data.js";
import type { RunView } from "./view.js";

const PENS: readonly Omit<Key, "label">[] = [
  { color: NEUTRALS.sand },
  { color: NEUTRALS.slate },
  { color: COLORS.black, dash: DASHED },
];

function seriesOf({ series }: WorstPath): Series[] {
  return Object.entries(series).map(([label, values], at) => ({
    ...PENS[at % PENS.length],
    label,
    points: Array.from(values, (y, x) => ({ x, y })),
  }));
}

export function worstPathsSection({ data: { worstPaths }, money }: RunView): Content {
  if (worstPaths.length === 0) return null;
  const hasContract = "guarantee" in worstPaths[0].series;
  const months = Object.values(worstPaths[0].series)[0].length - 1;
  const panels = worstPaths.map((path) => ({
    title: `Scenario ${path.label}: loss ${money(path.loss)}`,
    ...lines(seriesOf(path), {
      x: { label: "Month", ticks: [...new Set([0, Math.floor(months / 2), months])] },
      y: { label: hasContract ? "Value" : "Index", zero: true },
    }),
  }));
  const caption = hasContract
    ? "The scenarios with the largest losses, each on its own scale. The fund follows the market index, less fees and any withdrawals, and the guarantee is the base on which the benefit is paid. A hedged loss comes mostly from large moves between one rebalancing and the next, so these need not be the scenarios in which the index ends lowest."
    : "The market index in the scenarios with the largest losses, each on its own scale. The losses come from an outside model, so there is no fund or guarantee to show.";
  const title = hasContract ? "Index, fund and guarantee" : "The index";
  return section("The worst scenarios", panelFigure({ id: "worst-paths", title, caption }, panels));
}
