import { mean, variance } from "./moments.js";
import { DesignRow, degreesOfFreedom, emptySums, fitSpline, type Spline } from "./spline.js";

/** The weights of the roughness penalty among which generalised cross-validation chooses. */
const ROUGHNESSES = [1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1, 10, 1000];

/**
 * Fits a cubic spline in `xs`, plus a straight line in each of `linear`, to `ys`, which are the values at the points
 * that `known` lists. Gives the fit at every point.
 */
export function smooth(
  xs: Float64Array,
  linear: readonly Float64Array[],
  known: Int32Array,
  ys: Float64Array,
  basisFunctions: number,
): Float64Array {
  const terms = linear
    .map((term) => ({ term, centre: mean(term), sd: Math.sqrt(variance(term)) }))
    .filter(({ centre, sd }) => sd > 1e-9 * Math.abs(centre));
  const spline: Spline = {
    degree: 3,
    low: xs.reduce((least, x) => Math.min(least, x)),
    high: xs.reduce((most, x) => Math.max(most, x)),
    yKnots: [0],
    terms: terms.length,
    coefficients: new Float64Array(basisFunctions + terms.length),
  };
  const row = new DesignRow();
  const scaled = new Float64Array(terms.length);
  function locate(point: number): DesignRow {
    for (let k = 0; k < terms.length; k++) scaled[k] = (terms[k].term[point] - terms[k].centre) / terms[k].sd;
    return row.locate(spline, xs[point], 0, scaled);
  }

  const centre = mean(ys);
  const sums = emptySums(spline);
  for (let place = 0; place < known.length; place++) locate(known[place]).addTo(spline, sums, ys[place] - centre);
  const scores = ROUGHNESSES.map((roughness) => {
    fitSpline(spline, sums, { roughness });
    const squares = known.reduce(
      (sum, point, place) => sum + (ys[place] - centre - locate(point).valueOn(spline)) ** 2,
      0,
    );
    return squares / (known.length - degreesOfFreedom(spline, sums, { roughness })) ** 2;
  });
  const best = scores.reduce((least, score, at) => (score < scores[least] ? at : least), 0);
  fitSpline(spline, sums, { roughness: ROUGHNESSES[best] });
  return xs.map((_, point) => centre + locate(point).valueOn(spline));
}
