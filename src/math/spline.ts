// Penalised B-splines on equally spaced knots (Eilers and Marx, 1996).
import { factorBanded, solveFactored } from "./banded.js";

/** A spline in x, which is linear between knots in y and flat beyond the knots, plus a straight line in other terms. */
export interface Spline {
  readonly degree: 1 | 3;
  readonly low: number;
  readonly high: number;
  /** A single knot leaves y out. */
  readonly yKnots: readonly number[];
  /** How many linear terms there are. */
  readonly terms: number;
  /** By basis function in x and then knot in y, and last, one for each linear term. */
  readonly coefficients: Float64Array;
}

const MOST_ENTRIES = 64;

/** A point's row of the design: the coefficients that it touches, in rising order, and the weight of each. */
export class DesignRow {
  length = 0;
  readonly places = new Int32Array(MOST_ENTRIES);
  readonly weights = new Float64Array(MOST_ENTRIES);

  private push(place: number, weight: number): void {
    this.places[this.length] = place;
    this.weights[this.length++] = weight;
  }

  private pushBasis(place: number, weight: number, up: number): void {
    if (up < 1) this.push(place, (1 - up) * weight);
    if (up > 0) this.push(place + 1, up * weight);
  }

  locate(spline: Spline, x: number, y: number, linear?: ArrayLike<number>): this {
    const { degree, low, high, yKnots, terms } = spline;
    const rows = yKnots.length;
    const size = spline.coefficients.length - terms;
    const pieces = size / rows - degree;
    const position = high > low ? Math.min(Math.max(((x - low) / (high - low)) * pieces, 0), pieces) : 0;
    const piece = Math.min(Math.floor(position), pieces - 1);
    let row = 0;
    while (row + 2 < rows && y > yKnots[row + 1]) row++;
    const up = rows > 1 ? Math.min(Math.max((y - yKnots[row]) / (yKnots[row + 1] - yKnots[row]), 0), 1) : 0;
    const first = piece * rows + row;
    const t = position - piece;
    const s = 1 - t;
    this.length = 0;
    if (degree === 1) {
      this.pushBasis(first, s, up);
      this.pushBasis(first + rows, t, up);
    } else {
      this.pushBasis(first, (s * s * s) / 6, up);
      this.pushBasis(first + rows, 2 / 3 - t * t * (1 - t / 2), up);
      this.pushBasis(first + 2 * rows, 2 / 3 - s * s * (1 - s / 2), up);
      this.pushBasis(first + 3 * rows, (t * t * t) / 6, up);
    }
    for (let term = 0; linear && term < terms; term++) this.push(size + term, linear[term]);
    return this;
  }

  /** The spline's value at the point. */
  valueOn({ coefficients }: Spline): number {
    let sum = 0;
    for (let at = 0; at < this.length; at++) sum += this.weights[at] * coefficients[this.places[at]];
    return sum;
  }

  /** Adds the point, with its `value`, to the sums of a least-squares fit. */
  addTo(spline: Spline, sums: Float64Array, value: number): void {
    const { length, places, weights } = this;
    const width = bandWidth(spline);
    const side = spline.coefficients.length * width;
    for (let a = 0; a < length; a++) {
      for (let b = a; b < length; b++) sums[places[a] * (width - 1) + places[b]] += weights[a] * weights[b];
      sums[side + places[a]] += weights[a] * value;
    }
  }
}

/** Splines of degree 1 with no linear terms, of one size and with the same knots in y, packed to be read in a row. */
export class BilinearSeries {
  private readonly lows: Float64Array;
  private readonly widths: Float64Array;
  private readonly yKnots: Float64Array;
  private readonly heights: Float64Array;
  private readonly size: number;

  constructor(splines: readonly Spline[]) {
    this.lows = Float64Array.from(splines, ({ low }) => low);
    this.widths = Float64Array.from(splines, ({ low, high }) => high - low);
    this.yKnots = Float64Array.from(splines[0].yKnots);
    this.size = splines[0].coefficients.length;
    this.heights = new Float64Array(splines.length * this.size);
    for (const [at, { coefficients }] of splines.entries()) this.heights.set(coefficients, at * this.size);
  }

  /** Replaces each of `xs` by its own spline's value there, as a `DesignRow` would give it. */
  evaluate(xs: Float64Array, ys: Float64Array): void {
    const { lows, widths, yKnots, heights, size } = this;
    const rows = yKnots.length;
    const pieces = (size / rows - 1) | 0;
    for (let at = 0; at < xs.length; at++) {
      const reach = ((xs[at] - lows[at]) / widths[at]) * pieces;
      const position = widths[at] > 0 && reach > 0 ? Math.min(reach, pieces) : 0;
      const piece = position < pieces ? position | 0 : pieces - 1;
      const t = position - piece;
      const y = ys[at];
      let row = 0;
      while (row + 1 < rows && y >= yKnots[row + 1]) row++;
      const near = at * size + piece * rows + row;
      const far = near + rows;
      if (row + 1 === rows || y <= yKnots[row]) {
        xs[at] = (1 - t) * heights[near] + t * heights[far];
        continue;
      }
      const up = (y - yKnots[row]) / (yKnots[row + 1] - yKnots[row]);
      xs[at] =
        (1 - up) * (1 - t) * heights[near] +
        up * (1 - t) * heights[near + 1] +
        (1 - up) * t * heights[far] +
        up * t * heights[far + 1];
    }
  }
}

/** The diagonals of the normal equations. The roughness penalty joins basis functions two apart. */
function bandWidth({ degree, yKnots, terms, coefficients }: Spline): number {
  return terms > 0 ? coefficients.length : (degree + 1) * yKnots.length + 1;
}

/** Zeroed sums for a least-squares fit: the band of the normal equations, and then their right side. Sums add up. */
export function emptySums(spline: Spline): Float64Array {
  return new Float64Array(spline.coefficients.length * (bandWidth(spline) + 1));
}

/** Weights of squared differences between neighbouring coefficients, in points' worth. */
export interface Penalty {
  /** Of second differences in x. */
  readonly roughness: number;
  /** Of first differences. Weak ones settle the knots that no point comes near. */
  readonly pullInX?: number;
  readonly pullInY?: number;
}

/** Keeps the equations solvable where the points leave a coefficient open. */
const RIDGE = 1e-9;

function penalisedFactor(
  spline: Spline,
  sums: Float64Array,
  { roughness, pullInX = 0, pullInY = 0 }: Penalty,
): Float64Array {
  const { length } = spline.coefficients;
  const width = bandWidth(spline);
  const rows = spline.yKnots.length;
  const band = sums.slice(0, length * width);
  function penalise(first: number, stride: number, stencil: readonly number[], weight: number): void {
    if (first + stride * (stencil.length - 1) >= length - spline.terms) return;
    for (let i = 0; i < stencil.length; i++) {
      for (let j = i; j < stencil.length; j++) {
        band[(first + i * stride) * width + (j - i) * stride] += weight * stencil[i] * stencil[j];
      }
    }
  }
  for (let place = 0; place < length; place++) {
    penalise(place, rows, [1, -2, 1], roughness);
    penalise(place, rows, [1, -1], pullInX);
    if ((place + 1) % rows > 0) penalise(place, 1, [1, -1], pullInY);
    band[place * width] += RIDGE;
  }
  return factorBanded(band, width);
}

/** Sets the coefficients by penalised least squares. */
export function fitSpline(spline: Spline, sums: Float64Array, penalty: Penalty): void {
  const { coefficients } = spline;
  coefficients.set(
    solveFactored(penalisedFactor(spline, sums, penalty), bandWidth(spline), sums.slice(-coefficients.length)),
  );
}

/** The trace of that fit's hat matrix. */
export function degreesOfFreedom(spline: Spline, sums: Float64Array, penalty: Penalty): number {
  const width = bandWidth(spline);
  const factor = penalisedFactor(spline, sums, penalty);
  const column = new Float64Array(spline.coefficients.length);
  let trace = 0;
  for (let j = 0; j < column.length; j++) {
    for (let i = 0; i < column.length; i++) {
      const offset = Math.abs(i - j);
      column[i] = offset < width ? sums[Math.min(i, j) * width + offset] : 0;
    }
    trace += solveFactored(factor, width, column)[j];
  }
  return trace;
}
