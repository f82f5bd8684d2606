import { describe, expect, test } from "vitest";
import { calibrateFile, calibrateReturns } from "../../src/calibration/calibrate.js";
import type { Fit } from "../../src/calibration/fit.js";
import { makeMarket, marketSchema } from "../../src/markets/kinds.js";
import { RandomStream } from "../../src/math/random.js";
import { hasPublicData, logReturns, PUBLIC_DATA, refusal, save } from "../io/sample-files.js";

function simulate(market: object, months: number): Float64Array {
  const scenario = { returns: new Float32Array(months), regimes: null };
  makeMarket(marketSchema.parse(market)).draw(new RandomStream(["history"]), scenario);
  return Float64Array.from(scenario.returns);
}

/** Holds each parameter to the last digit of a printed figure. */
function expectFigures({ parameters }: Fit, figures: readonly string[]): void {
  expect(parameters.map(({ value }, at) => value.toFixed(figures[at].split(".")[1].length))).toEqual(figures);
}

test("the GBM fit, its standard errors and its criteria match their formulas", async () => {
  const fit = await calibrateFile(save("0.03\n-0.01\n0.03\n-0.01\n"), { model: "gbm", values: "log-returns" });
  const logLikelihood = -2 * (Math.log(2 * Math.PI * 0.02 ** 2) + 1);
  const near = (value: number): number => expect.closeTo(value, 7);
  expect(fit).toMatchObject({
    observations: 4,
    market: { type: "gbm", mean: near(0.01), volatility: near(0.02) },
    parameters: [{ standardError: near(0.02 / Math.sqrt(4)) }, { standardError: near(0.02 / Math.sqrt(8)) }],
    logLikelihood: near(logLikelihood),
    aic: near(4 - 2 * logLikelihood),
    bic: near(2 * Math.log(4) - 2 * logLikelihood),
  });
});

test.each([
  ["rsln", { mean: [0.01, -0.02], volatility: [0.03, 0.08], switchProbability: [0.04, 0.2] }],
  ["garch", { mean: 0.005, omega: 0.0002, alpha: 0.12, beta: 0.78 }],
] as const)("a simulated %s history gives back its parameters within four standard errors", (type, truth) => {
  const fit = calibrateReturns(simulate({ type, ...truth }, 2000), type);
  for (const [at, value] of Object.values(truth).flat().entries()) {
    expect(Math.abs(fit.parameters[at].value - value)).toBeLessThan(4 * (fit.parameters[at].standardError ?? 0));
  }
  expect(marketSchema.parse(fit.market)).toMatchObject(fit.market);
});

test("the GARCH market starts from the last month of the history", () => {
  const returns = simulate({ type: "garch", alpha: 0.15, beta: 0.7 }, 600);
  const { market } = calibrateReturns(returns, "garch");
  if (market.type !== "garch") throw new Error("not GARCH");
  const { mean, omega, alpha, beta, initialVolatility, initialShock } = market;
  // After 600 months the recursion has forgotten its start.
  const next = returns.reduce((variance, value) => omega + alpha * (value - mean) ** 2 + beta * variance, 0);
  expect(omega + alpha * (initialVolatility * initialShock) ** 2 + beta * initialVolatility ** 2).toBeCloseTo(next, 12);
});

test.each(["rsln", "garch"] as const)(
  "on plain normal returns, %s gives a usable market that fits no worse than GBM",
  (model) => {
    for (const path of logReturns(6, 100)) {
      const returns = Float64Array.from(path);
      const fit = calibrateReturns(returns, model);
      expect(fit.logLikelihood).toBeGreaterThan(calibrateReturns(returns, "gbm").logLikelihood - 1e-3);
      expect(marketSchema.safeParse(fit.market).success).toBe(true);
      expect(fit.parameters.every(({ standardError }) => standardError === null || standardError > 0)).toBe(true);
    }
  },
);

test("a history that is too short or never varies is refused", async () => {
  expect(await refusal(calibrateFile(save("100\n101\n99\n"), { model: "rsln" }))).toMatch(
    /2 monthly returns.*at least 24/,
  );
  expect(await refusal(calibrateFile(save("100\n".repeat(30)), { model: "gbm" }))).toMatch(/no volatility/);
});

describe.skipIf(!hasPublicData)("public histories in ../shared/data, against fits by separate programs", () => {
  test("two regimes fit the S&P 500 from 1956 to 2003", async () => {
    const options = { model: "rsln", column: "CRSP_SPvw", values: "returns", from: "1956-01", to: "2003-12" } as const;
    const fit = await calibrateFile(`${PUBLIC_DATA}index/goyal_welch_2005.csv`, options);
    expect([fit.observations, fit.logLikelihood.toFixed(3)]).toEqual([576, "1022.929"]);
    expectFigures(fit, ["0.01278", "-0.00894", "0.03432", "0.06313", "0.0452", "0.181"]);
  });

  test("GARCH fits Tsay's excess returns", async () => {
    const fit = await calibrateFile(`${PUBLIC_DATA}index/tsay_sp500.dat`, { model: "garch", values: "log-returns" });
    expect([fit.observations, fit.logLikelihood.toFixed(3)]).toEqual([792, "1269.455"]);
    expectFigures(fit, ["0.0074497", "0.000080615", "0.12198", "0.85436"]);
  });
});

test.each(["rsln", "indices"] as const)("a fit of %s that is not to be relied on is a warning", async (model) => {
  // A fit prefers any sound maximum. With most returns equal, there is none.
  const returns = simulate({ type: "gbm" }, 120).map((value, month) => (month < 90 ? 0.001 : value));
  const { warnings } = await calibrateFile(save(returns.join("\n")), { model, values: "log-returns" });
  expect(warnings).toContainEqual(expect.stringMatching(/shrunk onto a few equal returns, so the fit may be unsound/));
});
