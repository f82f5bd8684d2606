import { expect, test } from "vitest";
import { fitLikelihood } from "../../src/calibration/fit.js";
import { fitLeeCarter } from "../../src/calibration/lee-carter/fit.js";
import { rslnLikelihood } from "../../src/calibration/rsln.js";

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

function fitOf(likelihood) {
  const plain = { parameters: (point) => [...point], scales: (values) => values.map(() => 0.5), market: () => null };
  return fitLikelihood({ ...plain, ...likelihood }, 1).parameters;
}

test("standard errors come from the whole inverse of the information matrix", () => {
  // The information is [[2, −1, 0], [−1, 2, −1], [0, −1, 2]], whose inverse has the diagonal 3/4, 1, 3/4.
  const logLikelihood = ([x, y, z]) => -(x * x + y * y + z * z - x * y - y * z);
  const parameters = fitOf({ names: ["x", "y", "z"], starts: [[1, 2, 3]], logLikelihood });
  expect(parameters.map(({ standardError }) => standardError ** 2)).toEqual(near([0.75, 1, 0.75], 6));
});

test("of several maxima, the highest that is not spurious is kept", () => {
  // Peaks at 0, 10 and 20, of heights 0, 1 and 2.
  const logLikelihood = ([x]) => Math.max(-(x ** 2), 1 - (x - 10) ** 2, 2 - (x - 20) ** 2);
  const [{ value }] = fitOf({ names: ["x"], starts: [[1], [11], [21]], logLikelihood, isSpurious: ([x]) => x > 15 });
  expect(value).toBeCloseTo(10, 6);
});

test("a search that ends with the volatile regime first reports the calm one first", () => {
  const { parameters } = rslnLikelihood({ returns: Float64Array.of(-1, 1), mean: 0, sd: 1 });
  // Volatilities are searched as the log of their excess over 0.05, and chances as log odds.
  const point = [-2, 3, Math.log(1.95), Math.log(0.45), Math.log(1 / 4), Math.log(1 / 9)];
  expect(parameters(point)).toEqual(near([3, -2, 0.5, 2, 0.1, 0.2], 12));
});

function leeCarterFit(deaths, scale = 1) {
  return fitLeeCarter({
    firstAge: 60,
    firstYear: 2000,
    deaths: deaths.map((row) => Float64Array.from(row, (count) => scale * count)),
    exposures: deaths.map((row) => Float64Array.from(row, () => scale * 1e5)),
  });
}

test("four yearly changes in κ give the drift an error of σ / √4, and σ one of σ / √6", () => {
  // With one age, κ is the log death rate. Its changes are −0.1, −0.4, 0 and −0.3, with a variance of 0.1 / 3.
  const fit = leeCarterFit([[0, -0.1, -0.5, -0.5, -0.8].map((log) => 1000 * Math.exp(log))]);
  const sd = Math.sqrt(0.1 / 3);
  const { drift, volatility } = fit.standardErrors;
  expect([fit.drift, fit.volatility, drift, volatility]).toEqual(near([-0.2, sd, sd / 2, sd / Math.sqrt(6)], 8));
});

test("overdispersed deaths have errors that counting every death four times does not shrink", () => {
  const deaths = [
    [1000, 950, 700, 720],
    [2000, 1500, 1600, 1200],
    [3000, 2900, 2300, 2400],
  ];
  const [once, fourfold] = [leeCarterFit(deaths), leeCarterFit(deaths, 4)];
  // Twelve cells, less 3 + 3 + 4 parameters under two constraints.
  expect(once.dispersion).toBeCloseTo(once.deviance / 4, 10);
  expect(once.dispersion).toBeGreaterThan(1);
  for (const name of ["alpha", "beta", "kappa"])
    expect(fourfold.standardErrors[name]).toEqual(near(once.standardErrors[name], 8));
});
