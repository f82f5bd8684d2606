import type { Trace } from "../../../hedging/model.js";
import { type Axis, panelFigure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { section } from "../../../report/page.js";
import { COLORS, DASHED, type Key, NEUTRALS, palette } from "../../../report/palette.js";
import { lines, type Series } from "../../../report/plots/lines.js";
import { formatShare } from "../../../text/format.js";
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

/** A line has at most about this many points. */
const MOST_POINTS = 240;

/** A book's indices, short rate and positions, each as a row of panels. An instrument has its index's colour. */
function bookFigures({ data: { worstPaths }, money, results }: RunView): Content {
  const names = [...new Set([...Object.keys(worstPaths[0].series), ...Object.keys(worstPaths[0].positions ?? {})])];
  const keyOf = palette(names);
  // A lifetime benefit runs on for decades after nearly all of the book has gone.
  const lastMonths = worstPaths.map(({ series, positions = {} }) => {
    const held = Object.values(positions);
    const largest = Math.max(0, ...held.map((amounts) => Math.max(...amounts.map(Math.abs))));
    const ends = held.map((amounts) => amounts.findLastIndex((amount) => Math.abs(amount) > largest / 200));
    return Math.min(
      Object.values(series)[0].length - 1,
      largest > 0 ? 12 * Math.ceil((Math.max(...ends) + 1) / 12) : Number.POSITIVE_INFINITY,
    );
  });
  const months = Math.max(...lastMonths);
  const step = Math.ceil(months / MOST_POINTS);
  function row(
    id: string,
    title: string,
    caption: string,
    y: Axis,
    pick: (path: WorstPath) => Trace["series"] | undefined,
  ): Content {
    if (Object.keys(pick(worstPaths[0]) ?? {}).length === 0) return null;
    const panels = worstPaths.map((path) => ({
      title: `Scenario ${path.label}: ${results.reserve === undefined ? "loss" : "reserve"} ${money(path.loss)}`,
      ...lines(
        Object.entries(pick(path) ?? {}).map(([name, values]) => ({
          ...(names.includes(name) ? keyOf(name) : { label: name, color: NEUTRALS.slate }),
          points: Array.from(values.subarray(0, months + 1), (y, x) => ({ x, y })).filter(({ x }) => x % step === 0),
        })),
        { x: { label: "Month", ticks: [...new Set([0, Math.floor(months / 2), months])] }, y },
      ),
    }));
    return panelFigure({ id, title, caption }, panels);
  }
  return [
    row(
      "worst-paths",
      "Their indices",
      "Each starts at 1, on a log scale. A hedged loss comes mostly from large moves between one trade and the next, so these need not be the scenarios in which the indices end lowest.",
      { label: "Index", type: "log", ticks: 3 },
      ({ series }) => series,
    ),
    row(
      "worst-rates",
      "Their short rates",
      "The rate for the coming month, by the year.",
      { label: "Rate", tickFormat: formatShare },
      ({ rates }) => rates && { "short rate": rates },
    ),
    row(
      "worst-positions",
      "Their positions",
      "The amount that the hedge holds after each trade, from a sample of policies. A negative amount is sold short. The plots end where the hedge has all but run off.",
      { label: "Amount held", zero: true },
      ({ positions }) => positions,
    ),
  ];
}

export function worstPathsSection(view: RunView): Content {
  const {
    data: { worstPaths },
    money,
  } = view;
  if (worstPaths.length === 0) return null;
  if (worstPaths[0].positions) return section("The worst scenarios", bookFigures(view));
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
