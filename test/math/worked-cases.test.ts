import { expect, test } from "vitest";
import { logRatios } from "../../src/math/mixture-ratio.js";
import { columnMoments, variance } from "../../src/math/moments.js";
import { smooth } from "../../src/math/smooth.js";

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
