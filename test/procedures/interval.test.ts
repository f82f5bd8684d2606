import { expect, test } from "vitest";
import { estimateTail } from "../../src/procedures/estimate.js";

// At 60% of these ten losses, VaR is 5 and CVaR is 10, with a variance of (50 / 3 + 0.6 × 5²) / 4.
const LOSSES = Float64Array.of(3, 16, 1, 7, 5, 0, 9, 2, 8, 4);
const REACH = 1.959964 * Math.sqrt((50 / 3 + 0.6 * 25) / 4);
/** The top allows for the skew of a tail of 4. */
const UP = (REACH * (1.959964 + 2.5 / 2)) / 1.959964;

/** Leaving out any of four equal groups adds `lift` to every loss, so the bias is (4 − 1) × lift. */
function estimateWith(lift, risk = {}) {
  const leftOutLosses = Float64Array.from({ length: 40 }, (_, at) => LOSSES[Math.floor(at / 4)] + lift);
  const sample = { losses: LOSSES, jackknife: { leftOutLosses, groupSizes: [2, 2, 2, 2] } };
  return estimateTail(sample, { level: 0.6, varMethod: "order-statistic", biasCorrection: "none", ...risk }, 10);
}

const near = (...values) => values.map((value) => expect.closeTo(value, 5));

test("the interval is centred on CVaR less its bias, whether or not CVaR is corrected", () => {
  const [plain, corrected] = [estimateWith(0.5), estimateWith(0.5, { biasCorrection: "jackknife" })];
  expect([plain.cvar, plain.cvarBias, corrected.cvar]).toEqual(near(10, 1.5, 8.5));
  expect(plain.cvarInterval).toEqual(near(8.5 - REACH, 8.5 + UP));
  expect(corrected.cvarInterval).toEqual(near(8.5 - REACH, 8.5 + UP));
});

test("the interval stretches to hold the reported CVaR where the bias is larger than its reach", () => {
  expect(estimateWith(4).cvarInterval).toEqual(near(-2 - REACH, 10));
  expect(estimateWith(-3).cvarInterval).toEqual(near(10, 19 + UP));
});

test("Hyndman and Fan's VaR lies (10 + 1/3) × 0.6 + 1/3 = 6 + 8/15 places up, between 5 and 7", () => {
  expect(estimateWith(0).var).toBe(5);
  expect(estimateWith(0, { varMethod: "hyndman-fan" }).var).toBeCloseTo(5 + (8 / 15) * 2, 12);
});
