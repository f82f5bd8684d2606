import { frame, line, type Markish } from "@observablehq/plot";
import type { Interval } from "../../risk/intervals.js";
import type { Axis, Chart } from "../figure.js";
import { COLORS, type Key } from "../palette.js";
import { extent, type Reference, referenceMarks, strokeOf } from "./marks.js";

export interface AgreementOptions {
  readonly x: Axis;
  readonly y: Axis;
  /** Upright lines. */
  readonly references?: readonly Reference[];
  /** Whether lone pairs are paler than crowded ones. By default, they are. */
  readonly shaded?: boolean;
}

type Point = readonly [x: number, y: number];

/** Cells along each side of a plot. One dot stands for all the pairs in its cell. */
const CELLS = 72;
const OPACITIES = [0.3, 0.6, 1];
const EQUALITY: Key = { label: "perfect agreement", color: COLORS.black };

/** One range for both axes, that holds every complete pair. */
function commonDomain(xs: Float64Array, ys: Float64Array): Interval {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let index = 0; index < xs.length; index++) {
    if (!Number.isFinite(xs[index] + ys[index])) continue;
    low = Math.min(low, xs[index], ys[index]);
    high = Math.max(high, xs[index], ys[index]);
  }
  return extent([low, high], 0.03);
}

/** The first pair in each cell, sorted into one list for each opacity by how crowded the cell is. */
function thin(xs: Float64Array, ys: Float64Array, [low, high]: Interval): Point[][] {
  const counts = new Int32Array(CELLS * CELLS);
  const firsts = new Map<number, Point>();
  const scale = CELLS / (high - low);
  for (let index = 0; index < xs.length; index++) {
    const cell = Math.floor((xs[index] - low) * scale) * CELLS + Math.floor((ys[index] - low) * scale);
    if (Number.isFinite(cell) && counts[cell]++ === 0) firsts.set(cell, [xs[index], ys[index]]);
  }
  const most = Math.max(...counts);
  const layers = OPACITIES.map((): Point[] => []);
  for (const [cell, point] of firsts) {
    const crowding = most < 10 ? 1 : Math.log(counts[cell]) / Math.log(most);
    layers[Math.min(layers.length - 1, Math.floor(crowding * (layers.length + 1)))].push(point);
  }
  return layers;
}

/** Dots as the round ends of empty strokes in one path, which takes a third of the bytes of circles. */
function dots(points: readonly Point[], color: string, strokeOpacity: number): Markish {
  const nothing = (): void => {};
  return line(points, {
    stroke: color,
    strokeOpacity,
    strokeWidth: 3.5,
    strokeLinecap: "round",
    curve: (path: Pick<CanvasPath, "moveTo" | "closePath">) => ({
      areaStart: nothing,
      areaEnd: nothing,
      lineStart: nothing,
      lineEnd: nothing,
      point(x: number, y: number) {
        path.moveTo(x, y);
        path.closePath();
      },
    }),
  });
}

/** Any number of pairs that ought to be equal, with the diagonal on which they would be. Pairs with a NaN are left out. */
export function agreement(
  xs: Float64Array,
  ys: Float64Array,
  color: string,
  { x, y, references = [], shaded = true }: AgreementOptions,
): Chart {
  const domain = commonDomain(xs, ys);
  const diagonal = domain.map((end) => [end, end]);
  return {
    options: {
      x: { domain, ...x },
      y: { domain, grid: false, ...y },
      marks: [
        frame({ strokeOpacity: 0.2 }),
        thin(xs, ys, domain).map((points, layer) => dots(points, color, shaded ? OPACITIES[layer] : 1)),
        line(diagonal, strokeOf(EQUALITY, 0.75)),
        referenceMarks("x", references),
      ],
    },
    legend: [EQUALITY, ...references],
  };
}
