import { expect, test } from "vitest";
import { thinned } from "../../src/math/rows.js";

test("thinned rows reach from one end to the other, and few rows are all kept", () => {
  const rows = Int32Array.of(10, 11, 12, 13, 14, 15, 16, 17, 18, 19);
  expect([...thinned(rows, 4)]).toEqual([10, 12, 15, 17]);
  expect(thinned(rows, 50)).toEqual(rows);
});
