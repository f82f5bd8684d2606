import { expect, test } from "vitest";
import { persistence, persistenceSlope, staticInForce } from "../../src/contracts/lapse.js";

// Dang (2021), equations 3.4 and 3.5: 0.417% a month for seven years and 0.833% after them, times a multiplier of
// 1 − 1.25 (G/F − 1.1) that is kept between 0.5 and 1.

test("the base lapse rate steps from 0.417% to 0.833% after 84 months", () => {
  const inForce = staticInForce("static", 120);
  expect(inForce[84]).toBeCloseTo(0.99583 ** 84, 12);
  expect(inForce[85]).toBeCloseTo(0.99583 ** 84 * 0.99167, 12);
  expect(inForce[120]).toBeCloseTo(0.99583 ** 84 * 0.99167 ** 36, 12);
  expect(staticInForce("none", 120)[120]).toBe(1);
});

test.each([
  [0.8, 1, 0],
  [1.09, 1, 0],
  [1.12, 0.975, 1.25],
  [1.3, 0.75, 1.25],
  [1.48, 0.525, 1.25],
  [1.51, 0.5, 0],
  [3, 0.5, 0],
])("at G/F = %f dynamic lapses are %f of the base rate, and fall by %f of it per unit", (ratio, multiplier, fall) => {
  for (const [month, base] of [
    [83, 0.00417],
    [84, 0.00833],
  ]) {
    expect(persistence("dynamic", month, 200 * ratio, 200)).toBeCloseTo(1 - multiplier * base, 12);
    expect(persistenceSlope("dynamic", month, 200 * ratio, 200)).toBeCloseTo(fall * base, 12);
    expect(persistence("static", month, 200 * ratio, 200)).toBeCloseTo(1 - base, 12);
    expect(persistenceSlope("static", month, 200 * ratio, 200)).toBe(0);
  }
});
