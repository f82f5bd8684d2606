import { expect, test } from "vitest";
import { MixturePool } from "../../src/math/mixture.js";
import { logRatios } from "../../src/math/mixture-ratio.js";
import { columnMoments, variance } from "../../src/math/moments.js";
import { smooth } from "../../src/math/smooth.js";
import { BilinearSeries, DesignRow, emptySums, fitSpline } from "../../src/math/spline.js";

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test("the sample variance of 1, 2 and 6 is (4 + 1 + 9) / 2", () => {
  expect(variance([1, 2, 6])).toBe(7);
});

test("a column's mean and population standard deviation come from the given rows alone", () => {
  const { mean, sd } = columnMoments(Float64Array.of(1, 5, 99, 99, 2, 5, 6, 5), 2, Int32Array.of(0, 2, 3));
  expect([...mean, ...sd]).toEqual(near([3, 5, Math.sqrt(14 / 3), 0], 12));
});

test("a spline carries a straight line on past its last known point, as a line has no roughness", () => {
  const xs = Float64Array.from({ length: 41 }, (_, x) => x);
  const known = Int32Array.from({ length: 21 }, (_, point) => point);
  const line = xs.map((x) => 3 + 0.5 * x);
  const fit = smooth(xs, [], known, line.slice(0, 21), 10);
  expect([...fit]).toEqual(near([...line], 2));
});

test("a likelihood ratio weighs each regime's normal density by its chance and by its move to the next regime", () => {
  const transition = [
    [0.9, 0.1],
    [0.3, 0.7],
  ];
  const sources = [
    { position: 0, chance: 0, samples: 2 },
    { position: 1, chance: 0.5, samples: 3 },
  ];
  // The sample is at 2, in regime 1. The common factor 1 / √(2π) cancels.
  const first = 0.1 * Math.exp(-(2 ** 2) / 2);
  const second = 0.5 * 0.1 * Math.exp(-(1 ** 2) / 2) + (0.5 * 0.7 * Math.exp(-(0.5 ** 2) / 2)) / 4;
  const mixture = 2 * first + 3 * second;
  const ratios = logRatios({ means: [0, -1], sds: [1, 4], transition }, sources, 2, 1).map(Math.exp);
  expect([...ratios]).toEqual(near([first / mixture, second / mixture], 12));
});

test("a sample far beyond the bins, one of a lone source's four, has a weight of 1/4 and a squared weight of 1/16", () => {
  const pool = new MixturePool({ means: [0], sds: [1], transition: [[1]] }, 0, 0, 1);
  pool.add(50, 0, 0, Float64Array.of(1));
  const totals = [];
  pool.reweight([{ position: 0, chance: 0, samples: 4 }], [0], (_, sums) => totals.push(...sums));
  expect(totals).toEqual(near([1 / 4, 1 / 16], 9));
});

test("a roughness of 1 flattens the peak 0, 7, 0 to 2, 3, 2", () => {
  // By symmetry the fit is a, b, a, and 2a² + (b − 7)² + (2a − 2b)² is least at a = 2 and b = 3.
  const spline = { degree: 1, low: 0, high: 2, yKnots: [0], terms: 0, coefficients: new Float64Array(3) };
  const sums = emptySums(spline);
  for (const [x, value] of [0, 7, 0].entries()) new DesignRow().locate(spline, x, 0).addTo(spline, sums, value);
  fitSpline(spline, sums, { roughness: 1 });
  expect([...spline.coefficients]).toEqual(near([2, 3, 2], 7));
});

test("the shortcut for a spline of degree 1 gives its design row's value, to the last bit", () => {
  for (const [yKnots, high] of [
    [[0], 2],
    [[0, 1, 5], 2],
    [[0, 1], -1],
  ]) {
    const coefficients = new Float64Array(8 * yKnots.length).map((_, at) => Math.sin(at + 1));
    const spline = { degree: 1, low: -1, high, yKnots, terms: 0, coefficients };
    const splines = [spline, { ...spline, low: -2, coefficients: coefficients.map(Math.cos) }];
    for (const x of [-3, -1, -0.37, 0.5, 1.99, 2, 7]) {
      for (const y of [-1, 0, 0.3, 1, 2.2, 9]) {
        const values = Float64Array.of(x, x);
        new BilinearSeries(splines).evaluate(values, Float64Array.of(y, y));
        expect([...values]).toEqual(splines.map((own) => new DesignRow().locate(own, x, y).valueOn(own)));
      }
    }
  }
});

test("a spline is straight between its knots in y, and flat beyond them", () => {
  const coefficients = Float64Array.of(10, 20, 60, 10, 20, 60);
  const spline = { degree: 1, low: 0, high: 1, yKnots: [0, 1, 5], terms: 0, coefficients };
  const values = [-1, 0.5, 2, 9].map((y) => new DesignRow().locate(spline, 0.5, y).valueOn(spline));
  expect(values).toEqual([10, 15, 30, 60]);
});
