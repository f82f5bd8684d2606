import { expect, test } from "vitest";
import { concomitantRank } from "../../src/risk/concomitant.js";
import { tailMeasures, varStandardError } from "../../src/risk/tail.js";
import { addDraw, addTally, emptyTally, meanOf, ratioOf } from "../../src/risk/tally.js";

test("CVaR's variance is (the tail's variance + α (CVaR − VaR)²) / the tail's size", () => {
  // At 60% of ten losses the tail is 7, 8, 9 and 16, with a mean of 10 and a variance of (9 + 4 + 1 + 36) / 3.
  const measures = tailMeasures(Float64Array.of(3, 16, 1, 7, 5, 0, 9, 2, 8, 4), 0.6);
  expect(measures).toMatchObject({ var: 5, cvar: 10 });
  expect(measures.cvarStandardError ** 2).toBeCloseTo((50 / 3 + 0.6 * (10 - 5) ** 2) / 4, 12);
});

test("each loss keeps its own weight when the losses are ranked", () => {
  // The worst five of 20 are 30 once, 20 three times, and one of the six at 10.
  const measures = tailMeasures(Float64Array.of(10, 0, 30, 20), 0.75, 20, Float64Array.of(6, 10, 1, 3));
  expect(measures.var).toBe(10);
  expect(measures.cvar).toBeCloseTo((30 + 3 * 20 + 10) / 5, 12);
});

test("under a perfect proxy, the concomitant's rank has the kernel's own centre and width", () => {
  const losses = Float64Array.from({ length: 4096 }, (_, place) => -place);
  // The median's own variance is 4096 / 4. Scott's rule adds that of a uniform rank, 4096² / 12, over ∛4096 = 16.
  expect(concomitantRank(losses, 2048)).toEqual({
    mean: expect.closeTo(2048, 4),
    sd: expect.closeTo(Math.sqrt(4096 / 4 + 4096 ** 2 / 12 / 16), 4),
  });
});

test("of 100 losses 3 apart, VaR's standard error at 64% is 3 × √(100 × 0.64 × 0.36)", () => {
  const losses = Float64Array.from({ length: 100 }, (_, row) => -3 * row);
  expect(varStandardError(losses, 0.64)).toBeCloseTo(3 * 4.8, 12);
});

test("tallies of two draws and of one merge into the mean and the ratio of all three", () => {
  const [total, part] = [emptyTally(3), emptyTally(3)];
  addDraw(total, [1, -1, 1 - 1]);
  addDraw(total, [2, -3, 2 - 3]);
  addDraw(part, [6, -2, 6 - 2]);
  addTally(total, part);
  expect(meanOf(total, 0)).toEqual({ value: 3, standardError: expect.closeTo(Math.sqrt(7 / 3), 12) });
  // The ratio is 3 / −2. It leaves residuals of 1 − 1.5, 2 − 4.5 and 6 − 3, whose squares add up to 15.5.
  const standardError = expect.closeTo(Math.sqrt(15.5 / 2 / 3) / 2, 12);
  expect(ratioOf(total, 0, 1, 2)).toEqual({ value: -1.5, standardError });
});
