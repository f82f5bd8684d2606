// Plots with one row for each thing compared. A row's name stands above it, so long names fit a narrow screen.
import { dot, type Markish, rect, ruleX, ruleY, text } from "@observablehq/plot";
import type { Axis, Chart } from "../figure.js";
import type { Key } from "../palette.js";
import type { Sample } from "./histogram.js";
import { extent, quantile, type Reference, referenceMarks } from "./marks.js";

export interface RowOptions {
  readonly x: Axis;
  /** Upright lines, such as the true value. */
  readonly references?: readonly Reference[];
}

export interface ErrorBar extends Key {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

const ROW_HEIGHT = 48;
const HALF_BOX = 0.17;

function rowChart(keys: readonly Key[], values: number[], marks: Markish, { x, references = [] }: RowOptions): Chart {
  const names = text(keys, {
    text: "label",
    y: (_, row) => row - 0.43,
    frameAnchor: "left",
    textOverflow: "ellipsis-middle",
    lineWidth: 30,
    fill: "currentColor",
    stroke: "white",
    strokeWidth: 4,
  });
  const domain = x.type === "log" ? undefined : extent([...values, ...references.map(({ value }) => value)], 0.04);
  return {
    options: {
      height: 70 + ROW_HEIGHT * keys.length,
      marginLeft: 26,
      x: { domain, grid: true, ...x },
      y: { domain: [keys.length - 0.6, -0.6], axis: null, grid: false },
      marks: [referenceMarks("x", references), marks, names],
    },
    legend: references,
  };
}

function boxOf({ values, color }: Sample, row: number): Markish {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  if (sorted.length === 0) return null;
  const [x1, median, x2] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const isNear = (value: number): boolean => Math.max(x1 - value, value - x2) <= 1.5 * (x2 - x1);
  const near = sorted.filter(isNear);
  const outliers = Array.from(sorted.filter((value) => !isNear(value)));
  const across = { y1: row - HALF_BOX, y2: row + HALF_BOX, stroke: color };
  return [
    ruleY([row], { x1: near[0], x2: x1, stroke: color, strokeWidth: 1.5 }),
    ruleY([row], { x1: x2, x2: near[near.length - 1], stroke: color, strokeWidth: 1.5 }),
    rect([row], { x1, x2, ...across, fill: color, fillOpacity: 0.25 }),
    ruleX([median], { ...across, strokeWidth: 3 }),
    dot(outliers, { x: (value) => value, y: row, r: 2.5, stroke: color }),
  ];
}

/** Tukey's boxes: the quartiles and median, whiskers out to 1.5 box widths, and a ring for each value beyond. */
export function boxPlots(samples: readonly Sample[], options: RowOptions): Chart {
  const values = samples.flatMap((sample) => Array.from(sample.values));
  return rowChart(samples, values, samples.map(boxOf), options);
}

/** Estimates, each with its interval. */
export function errorBars(bars: readonly ErrorBar[], options: RowOptions): Chart {
  const y = (_: unknown, row: number): number => row;
  const color = { value: "color", scale: null };
  const marks = [
    ruleY(bars, { y, x1: "low", x2: "high", stroke: color, strokeWidth: 2 }),
    dot(bars, { y, x: "value", r: 4.5, fill: color }),
  ];
  const values = bars.flatMap(({ value, low, high }) => [value, low, high]);
  return rowChart(bars, values, marks, options);
}
