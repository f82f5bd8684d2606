import { expect, test } from "vitest";
import { meanSquaredError, range } from "../../src/math/moments.js";
import { RandomStream } from "../../src/math/random.js";
import { smooth } from "../../src/math/smooth.js";

const xs = new Float64Array(400).map((_, point) => point / 399);
const known = range(0, 134).map((place) => 3 * place);
const at = (values) => Float64Array.from(known, (point) => values[point]);

test("a cubic plus a linear term is reproduced, at unknown points too", () => {
  const term = xs.map((_, point) => point % 2);
  const ys = xs.map((x, point) => 5 * x ** 3 - 2 * x + 7 * term[point]);
  expect(Math.sqrt(meanSquaredError(smooth(xs, [term], known, at(ys), 10), ys))).toBeLessThan(1e-4);
});

test("the penalty keeps many basis functions from following the noise", () => {
  const stream = new RandomStream([1]);
  const fit = smooth(xs, [], known, at(xs.map((x) => x + stream.normal())), 50);
  // Least squares would leave 50 / 134 of the noise's variance in the fit.
  expect(meanSquaredError(fit, xs)).toBeLessThan(50 / 134 / 3);
});

test("where every x is the same, the fit is the mean", () => {
  const flat = new Float64Array(4);
  for (const fitted of smooth(flat, [flat], range(0, 4), Float64Array.of(1, 2, 3, 6), 10))
    expect(fitted).toBeCloseTo(3, 6);
});
