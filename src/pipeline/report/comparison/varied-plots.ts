// Each proxy's results against the value of the varied key.

import { type Axis, type FigureText, figure, panelFigure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { type Key, STANDARD, TRUTH } from "../../../report/palette.js";
import { lines, type Series } from "../../../report/plots/lines.js";
import { extent } from "../../../report/plots/marks.js";
import { formatShare } from "../../../text/format.js";
import type { MarginResult, ProxyResult } from "../results.js";
import { formatValue, type VariedRun } from "./results.js";

export interface Study {
  readonly key: string;
  readonly runs: readonly VariedRun[];
  readonly keyOf: (name: string) => Key;
}

type Figure = number | null | undefined;

/** The characters that fit along the axis of a whole figure, and of a panel. */
const ROOM = { figure: 44, panel: 20 };

/** Whether the axes name the values themselves. Otherwise they give the runs' numbers in the table. */
function valuesFit({ runs }: Study, room = ROOM.figure): boolean {
  return runs.length * (1 + Math.max(...runs.map(({ value }) => formatValue(value).length))) <= room;
}

/** The values are evenly spaced in the order given, since they need not be numbers. */
function valueAxis(study: Study, room = ROOM.figure): Axis {
  const { key, runs } = study;
  const named = valuesFit(study, room);
  const stride = named ? 1 : Math.ceil((3 * runs.length) / room);
  return {
    label: named ? key : "Run (see the table)",
    domain: [-0.4, runs.length - 0.6],
    ticks: runs.flatMap((_, index) => (index % stride === 0 ? index : [])),
    tickFormat: (index: number) => (named ? formatValue(runs[index].value) : String(index + 1)),
  };
}

function seriesOf({ runs }: Study, key: Key, figureOf: (run: VariedRun) => Figure): Series[] {
  const points = runs.flatMap((run, x) => {
    const y = figureOf(run);
    return y == null ? [] : { x, y };
  });
  return points.length > 0 ? [{ ...key, points, dots: true }] : [];
}

function byProxy(study: Study, figureOf: (proxy: ProxyResult) => Figure): Series[] {
  const names = new Set(study.runs.flatMap(({ proxies }) => proxies.map(({ name }) => name)));
  return [...names].flatMap((name) =>
    seriesOf(study, study.keyOf(name), ({ proxies }) => {
      const proxy = proxies.find((other) => other.name === name);
      return proxy && figureOf(proxy);
    }),
  );
}

function valuesOf(series: readonly Series[]): number[] {
  return series.flatMap(({ points }) => points.map(({ y }) => y));
}

export function errorFigure(study: Study): Content {
  const exact = byProxy(study, ({ errors }) => errors?.trueRmse);
  const series = exact.length > 0 ? exact : byProxy(study, ({ errors }) => errors?.test);
  if (series.length === 0) return null;
  const [label, caption] =
    exact.length > 0
      ? ["True RMSE", "The root mean square gap between a proxy's losses and the true ones, in money. Lower is better."]
      : [
          "Test error",
          "There are no true losses, so this is the error against held-out labels, over their variance. It includes the labels' own noise.",
        ];
  const [least, most] = extent(valuesOf(series));
  const y: Axis =
    least > 0 && most > 20 * least
      ? { label: `${label} (log scale)`, type: "log", domain: [least / 1.3, most * 1.3] }
      : { label, zero: true };
  const chart = lines(series, { x: valueAxis(study), y });
  return figure({ id: "error", title: `${label} against ${study.key}`, caption }, chart);
}

/** The margins, if every proxy of every run has the same ones. */
function commonMargins({ runs }: Study): number[] | null {
  const lists = runs.flatMap(({ proxies }) => proxies.map(({ margins }) => margins.map(({ margin }) => margin)));
  return lists.length > 0 && lists.every((list) => list.join() === lists[0].join()) ? lists[0] : null;
}

/** A panel for each margin, on one scale. Where the margins differ, one plot of each proxy's widest. */
function marginFigure(
  study: Study,
  text: FigureText,
  y: Axis,
  figureOf: (result: MarginResult) => Figure,
  references: readonly Series[] = [],
): Content {
  const margins = commonMargins(study) ?? [];
  const pick = (results: readonly MarginResult[]): Figure =>
    results.toSorted((a, b) => b.margin - a.margin).map(figureOf)[0];
  if (margins.length < 2) {
    const series = byProxy(study, (proxy) => pick(proxy.margins));
    const where =
      margins.length === 1 ? `The margin is ${formatShare(margins[0])}.` : "Each proxy is at its widest margin.";
    const chart = lines([...series, ...references], { x: valueAxis(study), y });
    return series.length > 0 && figure({ ...text, caption: [text.caption, " ", where] }, chart);
  }
  const groups = margins.map((_, index) => byProxy(study, (proxy) => figureOf(proxy.margins[index])));
  if (groups.flat().length === 0) return null;
  const domain = extent(valuesOf([...groups.flat(), ...references]), 0.04);
  const x = valueAxis(study, ROOM.panel);
  const panels = groups.map((series, index) => ({
    title: `Margin ${formatShare(margins[index])}`,
    ...lines([...series, ...references], { x, y: { domain, ...y } }),
  }));
  return panelFigure(text, panels);
}

export function tailFoundFigure(study: Study): Content {
  const caption = "The share of the true tail among the scenarios that a proxy sends to stage two. Higher is better.";
  const text = { id: "tail-found", title: `Tail found against ${study.key}`, caption };
  return marginFigure(study, text, { label: "True tail found", tickFormat: formatShare }, ({ tailMatch }) => tailMatch);
}

export function cvarFigure(study: Study): Content {
  const references = [
    ...seriesOf(study, { ...TRUTH, label: "true CVaR" }, ({ truth }) => truth?.cvar),
    ...seriesOf(study, { ...STANDARD, label: "standard procedure" }, ({ standard }) => standard?.cvar),
  ].map((series) => ({ ...series, dots: false }));
  const caption =
    "Stage two's estimate. Missed tail scenarios pull it down, and noise in the inner paths lifts it a little.";
  const text = { id: "cvar", title: `CVaR against ${study.key}`, caption };
  return marginFigure(study, text, { label: "CVaR" }, ({ cvar }) => cvar, references);
}
