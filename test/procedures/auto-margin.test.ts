import { expect, test } from "vitest";
import { searchMargin } from "../../src/procedures/auto-margin.js";

const RANKING = Int32Array.from({ length: 10_240 }, (_, row) => row);

function search(level, settings, lossOf = (row) => -row) {
  const simulate = async (rows) => ({ losses: Float64Array.from(rows, lossOf), jackknife: null });
  return searchMargin(
    RANKING,
    level,
    { bound: "normal", initialMargin: 0.2, maxMargin: 0.5, ...settings },
    1,
    simulate,
  );
}

// The tail is 2,048 scenarios and the first round has 4,096. Under a perfect proxy the probe's rank has a mean of 2,048
// and a standard deviation of √(4096 / 4 + 4096² / 12 / ∛4096) = 297.33.
test.each([
  ["normal", 1.645],
  ["cantelli", Math.sqrt(0.95 / 0.05)],
])("the %s bound widens the second round by %f standard deviations", async (bound, width) => {
  const { rounds, adequate } = await search(0.8, { bound });
  expect(rounds.slice(0, 2)).toEqual([4096, 4096 + Math.ceil(width * 297.33)]);
  expect(adequate).toBe(true);
});

test("a search that reaches its largest margin before its bound is inadequate, however well the ranks agree", async () => {
  expect(await search(0.8, { maxMargin: 0.225 })).toEqual({ adequate: false, spearman: 1, rounds: [4096, 4352] });
});

test("a proxy that ranks backwards is inadequate, though its first round meets the bound", async () => {
  expect(await search(0.9875, {}, (row) => row)).toEqual({ adequate: false, spearman: -1, rounds: [2176] });
});
