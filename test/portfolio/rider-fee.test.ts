import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sets, tempFolder } from "../support/cli.js";
import { commandOutput } from "../support/in-process.js";

test("a book's rider fee is paid by those alive at the start of each month, as a geometric series", async () => {
  // A guarantee of 1 on an account of 1,000 never pays, so the liability is the fees alone.
  const folder = tempFolder();
  writeFileSync(
    join(folder, "book.csv"),
    "id,product,sex,birthDate,issueDate,maturityDate,valuationDate,accountValue,fee,riderFee,livingBase\n" +
      "a,GMMB,F,1960-01-01,2020-07-01,2028-07-01,2025-01-01,1000,0.06,0.024,1\n",
  );
  const settings = sets({
    market: { type: "gbm", riskFreeRate: 0.003, mean: 0.01, volatility: 1e-7 },
    "mortality.makeham": { a: 0.24, b: 0 },
    "scenarios.count": 20,
    "nested.innerPaths": 8,
  });
  const output = await commandOutput(folder, ["portfolio", "book.csv", "--method", "nested", "--json", ...settings]);

  // Each month e^−0.02 of the holders survive, the account keeps 0.995, and 0.002 of it pays for the rider. After the
  // horizon the account grows at the rate that discounts it, for the 30 months that are left.
  const ratio = Math.exp(-0.02) * 0.995;
  const atHorizon = 1000 * Math.exp(12 * 0.01) * ratio ** 12;
  const fees = (0.002 * atHorizon * (1 - ratio ** 30)) / (1 - ratio);
  expect(JSON.parse(output).total.mean).toBeCloseTo(-fees, 3);
});
