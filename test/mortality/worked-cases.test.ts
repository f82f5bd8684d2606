import { expect, test } from "vitest";
import { deathProbabilities } from "../../src/mortality/life-table.js";

test("mortality that worsens by a fifth a year stops at a q of 1", () => {
  const table = { name: "flat", ultimate: [0.8, 0.8, 0.8], select: [] };
  expect([...deathProbabilities({ table, improvement: -0.2 }, 0, 3)]).toEqual([0.8, expect.closeTo(0.96, 12), 1]);
});
