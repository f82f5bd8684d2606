// Each proxy's results against the values of the varied keys.

import { type Axis, type FigureText, figure, panelFigure } from "../../../report/figure.js";
import type { Content } from "../../../report/markup.js";
import { type Key, STANDARD, TRUTH } from "../../../report/palette.js";
import { lines, type Series } from "../../../report/plots/lines.js";
import { extent } from "../../../report/plots/marks.js";
import { errorBars } from "../../../report/plots/rows.js";
import { formatShare } from "../../../text/format.js";
import { type MarginResult, type ProxyResult, shownErrors } from "../results.js";
import { formatSetting, formatValue, type VariedRun, valuesTaken } from "./results.js";

export interface Study {
  readonly keys: readonly string[];
  readonly runs: readonly VariedRun[];
  readonly keyOf: (name: string) => Key;
}

type Figure = number | null | undefined;

/** One line of a plot, as what it takes from a run. */
interface Line {
  readonly key: Key;
  readonly isReference?: boolean;
  of(run: VariedRun): Figure;
}

/** Lines that belong in one plot, such as those of a margin. */
interface Group {
  readonly title?: string;
  readonly lines: readonly Line[];
}

/** The characters that fit along the axis of a whole figure, and of a panel. */
const ROOM = { figure: 44, panel: 20 };
/** Values up to this long may be named at every few ticks. */
const SHORT_VALUE = 9;

/** The key with the most values runs along the plots. The others tell the panels apart. */
function axisKey({ keys, runs }: Study): string {
  return keys.toSorted((a, b) => valuesTaken(runs, b).length - valuesTaken(runs, a).length)[0];
}

/** The values are evenly spaced in the order given, since they need not be numbers. Null if they do not fit. */
function valueAxis(key: string, values: readonly string[], room: number): Axis | null {
  const longest = Math.max(...values.map(({ length }) => length));
  const stride = Math.ceil((values.length * (1 + longest)) / room);
  if (stride > 1 && longest > SHORT_VALUE) return null;
  return {
    label: key,
    domain: [-0.4, values.length - 0.6],
    ticks: values.flatMap((_, index) => (index % stride === 0 ? index : [])),
    tickFormat: (index: number) => values[index],
  };
}

function figuresIn(groups: readonly Group[], runs: readonly VariedRun[]): number[] {
  return groups.flatMap((group) => group.lines.flatMap((line) => runs.flatMap((run) => line.of(run) ?? [])));
}

function seriesOf({ lines }: Group, runs: readonly VariedRun[]): Series[] {
  return lines.flatMap(({ key, isReference, of }) => {
    const points = runs.flatMap((run, x) => {
      const y = of(run);
      return y == null ? [] : { x, y };
    });
    return points.length > 0 ? { ...key, points, dots: !isReference } : [];
  });
}

/** For values that are too long for an axis: a row for each, under its name. */
function rowFigure({ runs }: Study, text: FigureText, x: Axis, groups: readonly Group[]): Content {
  const rows = runs.flatMap((run) =>
    groups.flatMap(({ title, lines }) =>
      lines.flatMap(({ key, of }) => {
        const value = of(run);
        const label = [key.label, ...Object.values(run.values).map(formatValue), ...(title ? [title] : [])].join(", ");
        return value == null ? [] : { ...key, label, value, low: value, high: value };
      }),
    ),
  );
  return figure(text, errorBars(rows, { x }));
}

/** A plot for each group and each setting of the other keys, all on one scale. */
function studyFigure(study: Study, text: FigureText, y: Axis, groups: readonly Group[]): Content {
  const key = axisKey(study);
  const slices = new Map<string, VariedRun[]>();
  for (const run of study.runs) {
    const { [key]: _, ...others } = run.values;
    const setting = formatSetting(others);
    slices.set(setting, [...(slices.get(setting) ?? []), run]);
  }
  const isSingle = slices.size * groups.length === 1;
  const x = valueAxis(key, valuesTaken(study.runs, key), isSingle ? ROOM.figure : ROOM.panel);
  const titled = { ...text, title: `${text.title} against ${study.keys.join(" and ")}` };
  if (!x) return rowFigure(study, titled, y, groups);
  if (isSingle) return figure(titled, lines(seriesOf(groups[0], study.runs), { x, y }));
  const domain = extent([...figuresIn(groups, study.runs), ...(y.zero ? [0] : [])], 0.04);
  const panels = [...slices].flatMap(([setting, runs]) =>
    groups.map((group) => ({
      title: [setting, group.title].filter(Boolean).join(", "),
      ...lines(seriesOf(group, runs), { x, y: { domain, ...y } }),
    })),
  );
  return panelFigure(titled, panels);
}

function byProxy({ runs, keyOf }: Study, figureOf: (proxy: ProxyResult) => Figure): Line[] {
  const names = new Set(runs.flatMap(({ proxies }) => proxies.map(({ name }) => name)));
  return Array.from(names, (name) => ({
    key: keyOf(name),
    of({ proxies }) {
      const proxy = proxies.find((other) => other.name === name);
      return proxy && figureOf(proxy);
    },
  }));
}

export function errorFigure(study: Study): Content {
  const isExact = study.runs.some(({ proxies }) => proxies.some(({ errors }) => errors?.trueRmse != null));
  const groups = [{ lines: byProxy(study, (proxy) => shownErrors(proxy)[isExact ? "trueRmse" : "test"]) }];
  const errors = figuresIn(groups, study.runs);
  if (errors.length === 0) return null;
  const [label, caption] = isExact
    ? ["True RMSE", "The root mean square gap between a proxy's losses and the true ones, in money. Lower is better."]
    : [
        "Test error",
        "There are no true losses, so this is the error against held-out labels, over their variance. It includes the labels' own noise.",
      ];
  const [least, most] = extent(errors);
  const y: Axis =
    least > 0 && most > 20 * least
      ? { label: `${label} (log scale)`, type: "log", domain: [least / 1.3, most * 1.3] }
      : { label, zero: true };
  return studyFigure(study, { id: "error", title: label, caption }, y, groups);
}

/** The margins, if every proxy of every run has the same ones. */
function commonMargins({ runs }: Study): number[] | null {
  const lists = runs.flatMap(({ proxies }) => proxies.map(({ margins }) => margins.map(({ margin }) => margin)));
  return lists.length > 0 && lists.every((list) => list.join() === lists[0].join()) ? lists[0] : null;
}

/** A plot for each margin. Where the margins differ, one of each proxy's widest. */
function marginFigure(
  study: Study,
  text: FigureText,
  y: Axis,
  figureOf: (result: MarginResult) => Figure,
  references: readonly Line[] = [],
): Content {
  const margins = commonMargins(study) ?? [];
  const widest = ({ margins: results }: ProxyResult): Figure =>
    results.toSorted((a, b) => b.margin - a.margin).map(figureOf)[0];
  const groups: Group[] =
    margins.length < 2
      ? [{ lines: byProxy(study, widest) }]
      : margins.map((margin, index) => ({
          title: `Margin ${formatShare(margin)}`,
          lines: byProxy(study, (proxy) => figureOf(proxy.margins[index])),
        }));
  if (figuresIn(groups, study.runs).length === 0) return null;
  const where = [" Each proxy is at its widest margin.", ` The margin is ${formatShare(margins[0] ?? 0)}.`][
    margins.length
  ];
  const whole = groups.map((group) => ({ ...group, lines: [...group.lines, ...references] }));
  return studyFigure(study, { ...text, caption: [text.caption, where] }, y, whole);
}

export function tailFoundFigure(study: Study): Content {
  const caption = "The share of the true tail among the scenarios that a proxy sends to stage two. Higher is better.";
  const text = { id: "tail-found", title: "Tail found", caption };
  return marginFigure(study, text, { label: "True tail found", tickFormat: formatShare }, ({ tailMatch }) => tailMatch);
}

export function cvarFigure(study: Study): Content {
  const references: Line[] = [
    { key: { ...TRUTH, label: "true CVaR" }, isReference: true, of: ({ truth }) => truth?.cvar },
    { key: { ...STANDARD, label: "standard procedure" }, isReference: true, of: ({ standard }) => standard?.cvar },
  ];
  const caption =
    "Stage two's estimate. Missed tail scenarios pull it down, and noise in the inner paths lifts it a little.";
  return marginFigure(study, { id: "cvar", title: "CVaR", caption }, { label: "CVaR" }, ({ cvar }) => cvar, references);
}
