import { areaY, dot, line, type Markish } from "@observablehq/plot";
import type { Axis, Chart } from "../figure.js";
import type { Key } from "../palette.js";
import { type Reference, referenceMarks, strokeOf } from "./marks.js";

export interface LinePoint {
  /** Words need `type: "point"` on the axis. */
  readonly x: number | string;
  readonly y: number;
  /** The edges of a shaded band. */
  readonly low?: number;
  readonly high?: number;
}

export interface Series extends Key {
  readonly points: readonly LinePoint[];
  /** The points to mark with a dot: true for all, or others of your choice. A lone point always has one. */
  readonly dots?: boolean | readonly LinePoint[];
}

export interface LineOptions {
  readonly x: Axis;
  readonly y: Axis;
  /** Level lines. */
  readonly references?: readonly Reference[];
  /** Whether to cut the lines off at the edge of the axes' domains. */
  readonly clip?: boolean;
}

function bandOf({ points, color }: Series): Markish {
  if (!points.some(({ low }) => low !== undefined)) return null;
  return areaY(points, { x: "x", y1: "low", y2: "high", fill: color, fillOpacity: 0.16 });
}

function dotsOf({ points, dots, color }: Series): Markish {
  const marked = typeof dots === "object" ? dots : dots || points.length === 1 ? points : [];
  return marked.length > 0 ? dot(marked, { x: "x", y: "y", r: 4, fill: color, stroke: "white", strokeWidth: 1 }) : null;
}

/** Lines through the points in the order given. Thin a line of more than a few hundred points first. */
export function lines(series: readonly Series[], { x, y, references = [], clip }: LineOptions): Chart {
  const strokes = series.map((one) => line(one.points, { x: "x", y: "y", ...strokeOf(one), strokeLinecap: "butt" }));
  return {
    options: {
      x,
      clip,
      y: { nice: y.domain === undefined && y.type !== "log", ...y },
      marks: [series.map(bandOf), referenceMarks("y", references), strokes, series.map(dotsOf)],
    },
    legend: [...series, ...references],
  };
}
