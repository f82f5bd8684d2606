import { figure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { COLORS } from "../../../report/palette.js";
import { type LinePoint, lines, type Series } from "../../../report/plots/lines.js";
import { chosenCount, rankDescending } from "../../../risk/tail.js";
import { formatShare } from "../../../text/format.js";
import { type Losses, measurable, type RunView, type Yardstick } from "./view.js";

const STEPS = 80;

const CAVEATS: Readonly<Record<Yardstick["source"], string>> = {
  true: "",
  standard: "This run has no true losses, so the tail here is the standard procedure's. ",
  "stage-two":
    "This run has no true losses, so the tail here is the worst of the losses that stage two simulated. That flatters the proxies: a scenario that all of them missed is not counted. ",
  "stage-one":
    "This run has no true or stage-two losses, so the tail here is that of the stage-one labels. Their noise keeps even a perfect proxy below 100%. ",
};

/** The start of `rankDescending`, without the cost of ranking the rest. */
function worstRows({ losses, sorted }: Losses, count: number): Int32Array {
  const cut = sorted[Math.max(0, sorted.length - count)];
  const rows: number[] = [];
  for (let row = 0; row < losses.length; row++) if (losses[row] >= cut) rows.push(row);
  const order = rankDescending(rows.map((row) => losses[row]));
  return order.subarray(0, count).map((place) => rows[place]);
}

/** Makes curves of the share of the yardstick's tail that a ranking finds, at margins up to `widest`. */
export function tailFoundCurves(
  yardstick: Losses,
  level: number,
  widest: number,
): (ranker: Losses) => (margin: number) => number {
  const total = yardstick.losses.length;
  const tail = worstRows(yardstick, chosenCount(level, 0, total));
  const inTail = new Uint8Array(total);
  for (const row of tail) inTail[row] = 1;
  return (ranker) => {
    let found = 0;
    const foundSoFar = worstRows(ranker, chosenCount(level, widest, total)).map((row) => {
      found += inTail[row];
      return found;
    });
    return (margin) => (foundSoFar[chosenCount(level, margin, total) - 1] ?? found) / tail.length;
  };
}

export function tailFoundFigure(view: RunView): Content {
  const { best, stageOne, results } = view;
  if (!best) return null;
  const { level } = results;
  const proxies = measurable(view, best);
  if (proxies.length === 0) return null;
  const run = proxies.flatMap(({ margins }) => margins.map(({ margin }) => margin));
  const widest = Math.min(level, Math.max(2 * (1 - level), ...run));
  const curveOf = tailFoundCurves(best, level, widest);
  // The curves bend most near a margin of 0, so the steps are finest there.
  const steps = Array.from({ length: STEPS + 1 }, (_, step) => widest * (step / STEPS) ** 1.5);

  function traced(ranker: Losses, marked: readonly number[]): Pick<Series, "points" | "dots"> {
    const curve = curveOf(ranker);
    const pointAt = (margin: number): LinePoint => ({ x: Math.min(margin, widest), y: curve(margin) });
    return { points: [...steps, ...marked].sort((a, b) => a - b).map(pointAt), dots: marked.map(pointAt) };
  }

  const series: Series[] = proxies.map((proxy) => ({
    ...proxy.key,
    label: proxy.type === "labels" ? `${proxy.name} (baseline)` : proxy.name,
    ...traced(
      proxy,
      proxy.margins.map(({ margin }) => margin),
    ),
  }));
  const hasBaseline = stageOne !== null && best.source !== "stage-one";
  if (hasBaseline && !proxies.some(({ type }) => type === "labels"))
    series.unshift({ label: "stage-one labels (baseline)", color: COLORS.grey, ...traced(stageOne, []) });

  const lowest = Math.min(0.95, ...series.map(({ points }) => points[0].y));
  const caption = [
    CAVEATS[best.source],
    "Each curve is the share of the tail among the scenarios that a proxy sends to stage two. The sooner it reaches 100%, the less simulation is needed. Dots mark this run's margins. ",
    hasBaseline &&
      "The grey baseline ranks by the stage-one labels alone: a trained proxy is worth having only above it.",
  ];
  const tailName = best.source === "true" ? "True tail" : "Simulated tail";
  const chart = lines(series, {
    x: { label: "Safety margin (share of all scenarios)", tickFormat: formatShare, domain: [0, widest] },
    y: { label: `${tailName} found`, tickFormat: formatShare, domain: [Math.floor(20 * lowest) / 20, 1] },
  });
  return figure({ id: "tail-found", title: "Tail found against margin", caption }, chart);
}
