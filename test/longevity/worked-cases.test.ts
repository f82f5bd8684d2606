import { describe, expect, test } from "vitest";
import { distributionOf } from "../../src/longevity/distribution.js";
import { exactValues, makeProblem } from "../../src/longevity/problem.js";
import { estimateByAll } from "../../src/longevity/repeats.js";
import { studyBudget } from "../../src/longevity/study.js";
import { problemOf, settingsOf, workers } from "./problems.js";

const average = (values) => values.reduce((a, b) => a + b) / values.length;

test("the scenarios 1 to 10 are a whole distribution, with a variance of (10² − 1) / 12", () => {
  const values = Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
  const expected = { mean: 5.5, sd: expect.closeTo(Math.sqrt(99 / 12), 12), var: 8, cvar: 9.5 };
  expect(distributionOf({ values, leftOut: null, exact: values }, 0.8)).toMatchObject(expected);
});

test.each(["standard", "taylor", "green"])(
  "%s estimates without each of four equal groups average to the whole",
  (name) => {
    const plan = { budget: 400, groups: 4, stream: [1] };
    const { values } = estimateByAll(problemOf(["k-call"], { scenarios: 10 }), plan)[name];
    const whole = [...values().net];
    const averages = whole.map((_, scenario) => average([0, 1, 2, 3].map((group) => values(group).net[scenario])));
    expect(averages).toEqual(whole.map((value) => expect.closeTo(value, 9)));
  },
);

describe("with death rates of 0.5 at 60 and 0.1 at 61 that κ does not move", () => {
  const model = {
    firstAge: 60,
    alpha: [0.5, 0.1].map(Math.log),
    beta: [1e-12, 1e-12],
    kappa: 0,
    drift: 0,
    volatility: 1,
  };
  const priceOf = (instrument, horizon) =>
    exactValues(problemOf([instrument], { model, horizon, scenarios: 10 })).net[0];

  test("a q-call-spread pays q's place in its layer, discounted from maturity to the horizon", () => {
    const spread = { type: "q-call-spread", age: 60, maturity: 8, attachment: 0.3, exhaustion: 0.5 };
    expect(priceOf(spread, 5)).toBeCloseTo((Math.exp(-0.03 * 3) * (1 - Math.exp(-0.5) - 0.3)) / 0.2, 7);
  });

  test("an annuitant who is 60 today is 61 at a horizon of one year", () => {
    expect(priceOf({ type: "annuity", age: 60, term: 2 }, 1)).toBeCloseTo(Math.exp(-0.03 - 0.1), 7);
  });
});

test("a study of a forward on κ, with one path a scenario, finds the errors of a normal variable", async () => {
  // A call this deep in the money is a forward. Four years of σ = 0.5 with no interest leave it an error of sd 1.
  const model = { firstAge: 60, alpha: [-4], beta: [1], kappa: 0, drift: 0, volatility: 0.5 };
  const [scenarios, repeats] = [200, 200];
  const call = { type: "k-call", maturity: 9, strike: -20 };
  const settings = settingsOf([call], { model, interestRate: 0, scenarios });
  const exact = exactValues(makeProblem(settings)).net;
  const rows = await studyBudget(workers, settings, exact, { seed: 1, budget: scenarios, repeats });
  const { imse, standardError, squaredBias, band } = rows.find(({ method }) => method === "standard");

  const error = Math.sqrt(2 / (scenarios * repeats));
  expect(Math.abs(imse - 1)).toBeLessThan(4 * error);
  expect(Math.abs(standardError / error - 1)).toBeLessThan(4 / Math.sqrt(2 * repeats));
  // The square of a mean error is 1 / repeats by noise alone, which is no bias.
  expect(squaredBias).toBeLessThan((4 * Math.sqrt(2 / scenarios)) / repeats);
  // The sd of a sample's 97.5th percentile is √(0.025 × 0.975 / n) / φ(1.96).
  const reach = (4 * Math.sqrt((0.025 * 0.975) / (repeats * band.length))) / 0.0584;
  expect(Math.abs(average(band.map((point) => point.high - point.exact)) - 1.96)).toBeLessThan(reach);
  expect(Math.abs(average(band.map((point) => point.exact - point.low)) - 1.96)).toBeLessThan(reach);
});

test("ten scenarios lie at κ's 5th, 15th and so on to its 95th percentile", () => {
  // Four years ahead, κ has a mean of 3 − 4 and a standard deviation of 2 × 0.5.
  const model = { firstAge: 60, alpha: [-4], beta: [1], kappa: 3, drift: -1, volatility: 0.5 };
  const { kappas } = problemOf(["k-call"], { model, horizon: 4, scenarios: 10 });
  expect([kappas[0], kappas[1], kappas[9]]).toEqual(
    [-1.644854, -1.036433, 1.644854].map((z) => expect.closeTo(z - 1, 5)),
  );
});
