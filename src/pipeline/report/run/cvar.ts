import { figure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { STANDARD, TRUTH } from "../../../report/palette.js";
import { lines, type Series } from "../../../report/plots/lines.js";
import { extent, type Reference } from "../../../report/plots/marks.js";
import { errorBars } from "../../../report/plots/rows.js";
import { formatShare } from "../../../text/format.js";
import type { RunView } from "./view.js";

/** How many standard errors below the answer the plot reaches. An estimate lower than that is plainly wrong. */
const REACH = 4;

function referencesOf({ results: { truth, standard }, money }: RunView): Reference[] {
  return [
    ...(truth ? [{ ...TRUTH, label: `true CVaR ${money(truth.cvar)}`, value: truth.cvar }] : []),
    ...(standard ? [{ ...STANDARD, label: `standard procedure ${money(standard.cvar)}`, value: standard.cvar }] : []),
  ];
}

function intervalsFigure(view: RunView): Content {
  const bars = view.proxies.flatMap(({ key, name, margins }) =>
    margins.flatMap((result) => {
      const { margin, cvar, cvarInterval } = result;
      if (cvar === null || !cvarInterval) return [];
      const [low, high] = cvarInterval;
      return {
        ...key,
        label: `${name}, margin ${formatShare(margin)}`,
        value: cvar,
        low,
        high,
        trusted: result.reliable,
      };
    }),
  );
  const references = referencesOf(view);
  // The interval of an estimate that failed its audit can be many times wider than all the others.
  const framed = bars.some(({ trusted }) => trusted) ? bars.filter(({ trusted }) => trusted) : bars;
  const values = [...bars, ...references].map(({ value }) => value);
  const domain = extent([...values, ...framed.flatMap(({ low, high }) => [low, high])], 0.06);
  const caption = [
    "Each proxy has one margin in this run. A dot is its estimate, and the bar is the 95% interval. ",
    bars.some(({ low, high }) => low < domain[0] || high > domain[1]) &&
      "A bar that reaches the edge is cut off there: its estimate failed a check.",
  ];
  return figure(
    { id: "cvar", title: "CVaR at each proxy's margin", caption },
    errorBars(bars, { x: { label: "CVaR", domain, clamp: true }, references }),
  );
}

export function cvarFigure(view: RunView): Content {
  const { answer, proxies, money } = view;
  if (!answer) return null;
  if (proxies.every(({ margins }) => margins.length < 2)) return intervalsFigure(view);

  const references = referencesOf(view);
  const series = proxies.map(({ key, margins }): Series => {
    const points = margins.flatMap(({ margin, cvar }) => (cvar === null ? [] : { x: margin, y: cvar }));
    return { ...key, points: points.sort((a, b) => a.x - b.x), dots: true };
  });
  const floor = answer.estimate.cvar - REACH * answer.estimate.cvarStandardError;
  const estimates = series.flatMap(({ points }) => points.map(({ y }) => y));
  const domain = extent([...estimates.filter((y) => y >= floor), ...references.map(({ value }) => value)], 0.08);
  const offScale = series.flatMap(({ label, points }) => {
    const lowest = Math.min(...points.map(({ y }) => y));
    return lowest < domain[0] ? `${label} (down to ${money(lowest)})` : [];
  });
  const named = series.map((one) =>
    one.points.every(({ y }) => y < domain[0]) ? { ...one, label: `${one.label} (below the scale)` } : one,
  );
  const chart = lines(named, {
    x: { label: "Safety margin (share of all scenarios)", tickFormat: formatShare, inset: 8 },
    y: { label: "CVaR", domain },
    references,
    clip: true,
  });
  const caption = [
    "An estimate rises with the margin as missed scenarios come in, and levels off once the whole tail is found. Under a fixed budget it also rises because each scenario gets fewer inner paths. ",
    view.results.truth && "It may level off a little away from the true line, because stage two has noise of its own. ",
    offScale.length > 0 && `Some estimates are too low for this scale: ${offScale.join(", ")}.`,
  ];
  return figure({ id: "cvar", title: "CVaR against margin", caption }, chart);
}
