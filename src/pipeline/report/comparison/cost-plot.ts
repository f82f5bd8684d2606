// How much of the tail each procedure finds, against the time that it takes.
import { type Axis, figure, panelFigure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { type Key, palette } from "../../../report/palette.js";
import { lines, type Series } from "../../../report/plots/lines.js";
import { extent } from "../../../report/plots/marks.js";
import { formatShare } from "../../../text/format.js";
import { formatSetting, type Setting } from "./results.js";

/** One procedure at one margin. */
export interface CostPoint extends Pick<Setting, "values"> {
  readonly key: Key;
  readonly seconds: number;
  readonly tailMatch: number;
}

/** Beyond this many lines, each setting gets a panel. */
const MOST_LINES = 9;

function groupBy<Item>(items: readonly Item[], nameOf: (item: Item) => string): [string, Item[]][] {
  return Array.from(new Set(items.map(nameOf)), (name) => [name, items.filter((item) => nameOf(item) === name)]);
}

function lineThrough(key: Key, points: readonly CostPoint[]): Series {
  const sorted = points.toSorted((a, b) => a.seconds - b.seconds);
  return { ...key, points: sorted.map(({ seconds, tailMatch }) => ({ x: seconds, y: tailMatch })), dots: true };
}

/** `method` says how the times were taken. */
export function costFigure(points: readonly CostPoint[], method: string): Content {
  if (points.length === 0) return null;
  const [least, most] = extent(points.map(({ seconds }) => seconds));
  const x: Axis =
    least > 0 && most > 20 * least
      ? { label: "Seconds (log scale)", type: "log", domain: [least / 1.3, most * 1.3] }
      : { label: "Seconds", domain: [0, 1.05 * most] };
  const domain = extent(
    points.map(({ tailMatch }) => tailMatch),
    0.04,
  );
  const y: Axis = { label: "True tail found", tickFormat: formatShare, domain };
  const caption = `Each dot is a procedure at one margin. Higher and further left is better. ${method}`;
  const text = { id: "cost", title: "Tail found against cost", caption };

  const settings = groupBy(points, ({ values }) => formatSetting(values));
  const named = groupBy(points, ({ key, values }) => [key.label, formatSetting(values)].filter(Boolean).join(" with "));
  if (settings.length === 1 || named.length <= MOST_LINES) {
    const penOf = palette(named.map(([name]) => name));
    const series = named.map(([label, own]) =>
      lineThrough(settings.length > 1 ? penOf(label) : { ...own[0].key, label }, own),
    );
    return figure(text, lines(series, { x, y }));
  }
  const panels = settings.map(([title, own]) => {
    const series = groupBy(own, ({ key }) => key.label).map(([, line]) => lineThrough(line[0].key, line));
    return { title, ...lines(series, { x, y }) };
  });
  return panelFigure(text, panels);
}
