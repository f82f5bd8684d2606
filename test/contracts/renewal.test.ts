import { expect, test } from "vitest";
import { contractSchema } from "../../src/contracts/kinds.js";
import { mapPaths } from "../../src/hedging/contract/path.js";
import { modelOf } from "../support/models.js";

// The index goes 1000, 900, 600, 1200, 1200, 240. The loss is the top-up at the renewal, plus that at the end.
test.each([
  [1, 100 + (1000 - (1000 * 240) / 900)],
  [3, 0 + (1200 - 240)],
  [undefined, 400 + (1000 - (1000 * 240) / 600)],
])("a five-month GMAB with a renewalMonth of %s, which is by default 2, loses %f", (renewalMonth, loss) => {
  const contract = { type: "gmab", months: 5, renewalMonth, grossFee: 0, netFee: 0 };
  const returns = Float32Array.of(0.9, 2 / 3, 2, 1, 0.2).map(Math.log);
  const model = modelOf(contract, { type: "gbm", riskFreeRate: 0 });
  const [unhedged] = mapPaths(model, { count: 1, months: 5, returns, regimes: null }, (path) => path.unhedgedLoss);
  expect(unhedged).toBeCloseTo(loss, 3);
});

test("a one-month GMAB is refused for its term, and not for a renewalMonth that nobody gave", () => {
  const { error } = contractSchema.safeParse({ type: "gmab", months: 1 });
  expect(error.issues).toMatchObject([{ path: ["months"], message: expect.stringContaining("at least 2") }]);
});
