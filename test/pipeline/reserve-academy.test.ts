import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadPipeline } from "../../src/pipeline/spec/load.js";
import { hasPublicData, PUBLIC_DATA } from "../io/sample-files.js";
import { tempFolder } from "../support/cli.js";
import { runBook } from "../support/hedged-books.js";

const FUNDS = { large: "US", small: "SMALL", international: "INT", bonds: "INTGOV", money: "MONEY" };

test.skipIf(!hasPublicData)("Gan and Valdez's 971 policies run to a report on the Academy's funds", async () => {
  const { book, market, reserve: terms } = await loadPipeline("book-reserve");
  const file = join(PUBLIC_DATA, "gan-valdez/policies.csv");
  const files = Object.entries(FUNDS).map(([index, name]) => [index, join(PUBLIC_DATA, `scenarios/airg_${name}.csv`)]);
  const { reserve, scenarios, ...results } = await runBook(tempFolder(), {
    ...{ book: { file, conventions: "gan-valdez", funds: book.funds }, market, reserve: terms },
    ...{ scenarios: { files: Object.fromEntries(files) }, hedge: { everyMonths: 60 }, proxies: ["labels"] },
    ...{ stageOne: { policies: 4 }, stageTwo: { policies: 8 } },
  });
  const [header, ...rows] = readFileSync(file, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const amounts = rows.flatMap((row) => row.filter((_, at) => header[at].startsWith("FundValue")).map(Number));
  expect([rows.length, scenarios]).toEqual([971, 200]);
  expect(reserve.accountValue).toBeCloseTo(
    amounts.reduce((sum, amount) => sum + amount),
    2,
  );
  expect(reserve.adjusted).toBeGreaterThan(reserve.cashValue);
  // The set is too small for CTE 98, whose tail holds four scenarios.
  expect(reserve.doubted).toEqual(expect.arrayContaining(["cte98", "cte98Adjusted"]));
  const page = readFileSync(results.files.report, "utf8");
  expect(page).toMatch(/971 policies.*airg_US\.csv/s);
  expect(page).not.toContain("NaN");
});
