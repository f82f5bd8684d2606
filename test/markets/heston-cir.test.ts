import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { HestonCirKernel } from "../../src/kernels/heston-cir.js";
import { LANES } from "../../src/kernels/inner.js";
import { hestonCirSchema, steppingOf } from "../../src/markets/heston-cir.js";
import { OuterSampler } from "../../src/markets/heston-cir-paths.js";
import { plainIntegrals, quadraticExponential } from "../../src/markets/heston-cir-plain.js";
import { mean, variance } from "../../src/math/moments.js";
import { normalCdf } from "../../src/math/normal.js";

const WILD = { variance: { reversion: 1, volatility: 0.3 }, rate: { reversion: 0.75, volatility: 0.2, initial: 0.02 } };
const TIGHT = { ...WILD, correlation: { indexVariance: -0.9 } };

function expectMean(values, expected) {
  expect(Math.abs(mean(values) - expected)).toBeLessThan(4 * Math.sqrt(variance(values) / values.length));
}

/** For each of `count` outer paths, what `measure` gives. */
function overPaths(market, years, count, measure) {
  const sampler = new OuterSampler(market, years, 20);
  return Array.from({ length: count / LANES }, (_, block) => {
    sampler.sample(["test", block], false, null);
    return sampler.block.map(({ base }) => measure(base));
  }).flat();
}

/** Given an outer path, the index is lognormal at the end. */
function atMaturity({ drift, spread, discount }) {
  const spreadSquared = spread.reduce((sum, value) => sum + value ** 2, 0);
  const forward = Math.exp(drift.reduce((sum, value) => sum + value) + spreadSquared / 2);
  return { forward, deviation: Math.sqrt(spreadSquared), discount: discount.at(-1) };
}

function cirBond({ initial, mean: level, reversion, volatility }, years) {
  const root = Math.sqrt(reversion ** 2 + 2 * volatility ** 2);
  const denominator = (root + reversion) * Math.expm1(root * years) + 2 * root;
  const base = (2 * root * Math.exp(((reversion + root) * years) / 2)) / denominator;
  const exposure = (2 * Math.expm1(root * years)) / denominator;
  return base ** ((2 * reversion * level) / volatility ** 2) * Math.exp(-exposure * (initial ?? level));
}

/** Heston's put on an index of 1, by Lewis's integral of the characteristic function along u − i/2. */
function hestonPut({ variance: process, rate, correlation }, strike, years) {
  const { mean: level, reversion, volatility, initial = level } = process;
  const plus = ([a, b], [c, d], times = 1) => [a + times * c, b + times * d];
  const by = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const over = (z, [c, d]) => by(z, [c / (c * c + d * d), -d / (c * c + d * d)]);
  const exp = ([a, b]) => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
  const log = ([a, b]) => [Math.log(Math.hypot(a, b)), Math.atan2(b, a)];
  const oneLess = (z) => plus([1, 0], z, -1);
  const discounted = strike * Math.exp(-rate.mean * years);
  const skew = correlation.indexVariance * volatility;
  const width = 0.02;
  let integral = 0;
  for (let u = width / 2; u < 100; u += width) {
    const xi = [reversion - skew / 2, -skew * u];
    const d = exp(by([0.5, 0], log(plus(by(xi, xi), [volatility ** 2 * (u * u + 0.25), 0]))));
    const gap = plus(xi, d, -1);
    const g = over(gap, plus(xi, d));
    const decay = exp(by([-years, 0], d));
    const fromMean = plus(by([years, 0], gap), log(over(oneLess(by(g, decay)), oneLess(g))), -2);
    const fromStart = by(gap, over(oneLess(decay), oneLess(by(g, decay))));
    const phase = plus([0, -u * Math.log(discounted)], fromMean, (reversion * level) / volatility ** 2);
    integral += (width * exp(plus(phase, fromStart, initial / volatility ** 2))[0]) / (u * u + 0.25);
  }
  return discounted - (Math.sqrt(discounted) * integral) / Math.PI;
}

test("the quadratic-exponential draw has mean λ and variance 2λ", () => {
  const moments = (intensity) => {
    const sums = [0, 0];
    // Three Gauss-Hermite points are exact for the normal. The uniform is e^(−t), by the midpoint rule.
    for (const normal of [-Math.sqrt(3), 0, Math.sqrt(3)]) {
      for (let t = 0.002; t < 30; t += 0.004) {
        const weight = (normal === 0 ? 2 / 3 : 1 / 6) * 0.004 * Math.exp(-t);
        const offset = quadraticExponential(intensity, normal, Math.exp(-t)) - intensity;
        sums[0] += weight * offset;
        sums[1] += weight * offset ** 2;
      }
    }
    return sums;
  };
  const property = fc.property(fc.integer({ min: -500, max: 700 }), (power) => {
    const intensity = Math.exp(power / 100);
    const [bias, spread] = moments(intensity);
    expect(bias / intensity).toBeCloseTo(0, 4);
    expect(spread / intensity).toBeCloseTo(2, 4);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("the quadratic-exponential draw does not jump where its square starts", () => {
  expect(quadraticExponential(0.5 + 1e-9, 2, 0.1)).toBeCloseTo(quadraticExponential(0.5 - 1e-9, 2, 0.1), 7);
});

test.each([0.8, 0.4, 0.15, 0.001])(
  "at volatility %f, the kernel's gamma draws have three right moments",
  (volatility) => {
    const stepping = steppingOf(hestonCirSchema.parse({ variance: { volatility } }), 100, 250);
    const { shape } = stepping.VARIANCE;
    const kernel = new HestonCirKernel();
    kernel.draw(stepping, ["gamma"]);
    const offsets = Float64Array.from(kernel.drawsOf("VARIANCE", 25_000).gammas, (draw) => draw - shape);
    for (const [index, expected] of [0, shape, 2 * shape].entries()) {
      expectMean(
        offsets.map((offset) => offset ** (index + 1)),
        expected,
      );
    }
  },
);

test.each([
  ["GQE", WILD],
  ["GQE near zero", { variance: { initial: 0.0005, reversion: 1, volatility: 0.38 }, rate: { initial: 0.0001 } }],
  ["GL", { ...WILD, scheme: "gl" }],
  ["a rate that is not random", { rate: { volatility: 0, initial: 0.01 } }],
])("with %s, the kernel gives its twin's integrals, and slopes that are their finite differences", (_, settings) => {
  const market = hestonCirSchema.parse(settings);
  const stepping = steppingOf(market, 3, 15);
  const initial = { VARIANCE: market.variance.initial ?? 0.04, RATE: market.rate.initial };
  const kernel = new HestonCirKernel();
  for (let block = 0; block < 5; block++) {
    kernel.draw(stepping, ["twin", block]);
    for (const process of ["VARIANCE", "RATE"]) kernel.walk(stepping, process, initial[process], true);
    kernel.integrate(stepping, true);
    const draws = { VARIANCE: kernel.drawsOf("VARIANCE", 45), RATE: kernel.drawsOf("RATE", 45) };
    for (let lane = 0; lane < LANES; lane++) {
      const twin = (process = "RATE", shift = 0) =>
        plainIntegrals(stepping, { ...initial, [process]: initial[process] + shift }, draws, lane);
      for (const [year, sums] of twin().entries()) {
        for (const [row, name] of ["variance", "rate", "explained"].entries()) {
          expect(kernel.integrals[(3 * year + row) * LANES + lane]).toBeCloseTo(sums[name], 4);
        }
        for (const [row, name] of ["variance", "rate", "explained", "explained"].entries()) {
          const process = row % 2 === 0 ? "VARIANCE" : "RATE";
          const expected = (twin(process, 1e-10)[year][name] - sums[name]) / 1e-10;
          const slope = kernel.integralSlopes[(4 * year + row) * LANES + lane] / stepping[process].scale;
          expect(Math.abs(slope - expected)).toBeLessThan(1e-3 * (1 + Math.abs(expected)));
        }
      }
    }
  }
});

describe.each(["gqe", "gl"])("under %s", (scheme) => {
  test.each([
    ["calm", {}],
    ["wild", TIGHT],
  ])("in a %s market, the discounted index is a martingale and the bond has its closed form", (_, settings) => {
    const market = hestonCirSchema.parse({ ...settings, scheme });
    const ends = overPaths(market, 10, 20_000, atMaturity);
    const [indices, bonds] = [ends.map((end) => end.forward * end.discount), ends.map((end) => end.discount)];
    expectMean(indices, 1);
    expectMean(bonds, cirBond(market.rate, 10));
  });

  test("with constant rates, puts have Heston's prices", () => {
    const variance = { ...WILD.variance, initial: 0.06 };
    const market = hestonCirSchema.parse({ variance, rate: { volatility: 0 }, scheme });
    const ends = overPaths(market, 3, 40_000, atMaturity);
    for (const strike of [0.7, 1, 1.4]) {
      const puts = ends.map(({ forward, deviation, discount }) => {
        const edge = Math.log(strike / forward) / deviation + deviation / 2;
        return discount * (strike * normalCdf(edge) - forward * normalCdf(edge - deviation));
      });
      expectMean(puts, hestonPut(market, strike, 3));
    }
  });
});

test("the index and the rate have the covariance that their correlation implies", () => {
  // With V constant and √r nearly so, Cov(∫√V dW, ∫r) over a year is ρσ√(Vθ) × (1 − (1 − e^(−κ))/κ)/κ.
  const market = hestonCirSchema.parse({ variance: { volatility: 0 }, rate: { volatility: 0.01 } });
  const products = overPaths(market, 1, 20_000, ({ drift, discount }) => {
    const interest = -Math.log(discount[0]);
    return (drift[0] - interest + 0.02) * (interest - 0.04);
  });
  expectMean(products, (-0.3 * 0.01 * 0.04 * (1 + Math.expm1(-1.5) / 1.5)) / 1.5);
});
