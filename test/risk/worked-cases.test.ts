import { expect, test } from "vitest";
import { concomitantRank } from "../../src/risk/concomitant.js";
import { tailMeasures } from "../../src/risk/tail.js";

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
